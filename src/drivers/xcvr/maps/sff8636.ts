// SFF-8636, and SFF-8436 before it: QSFP+ and QSFP28.
import { CONNECTORS, TRANSMITTERS } from '../sff8024.js';
import { alarms, CELSIUS, flag, laneFlags, limits, MILLIAMPS, MILLIWATTS, pageMap, text, VOLTS } from './common.js';

/** Four flags for each lane, with lane 1 in the top of the first byte. */
const laneAlarms = (byte: number) => ({ ...alarms(byte, 15), bytes: 2, count: 4, stride: -4 });

/** Lower page 00h: status, flags, monitors and controls. */
export const SFF8636_LOWER = pageMap(
  'sff8636-lower',
  0,
  {
    specRevision: { byte: 1 },
    flatMemory: flag(2, 2),
    dataNotReady: flag(2, 0),
    rxLosFlags: laneFlags(3, 4),
    txFaultFlags: laneFlags(4, 4),
    rxLolFlags: laneFlags(5, 4),
    temperature: { byte: 22, ...CELSIUS },
    voltage: { byte: 26, ...VOLTS },
    rxPower: { byte: 34, count: 4, ...MILLIWATTS },
    txBias: { byte: 42, count: 4, ...MILLIAMPS },
    txPower: { byte: 50, count: 4, ...MILLIWATTS },
    txDisable: laneFlags(86, 4),
    powerClass8Enabled: flag(93, 3),
    powerClass5To7Enabled: flag(93, 2),
    powerSetLow: flag(93, 1),
    powerOverride: flag(93, 0),
  },
  () => ({
    identifier: { byte: 0 },
    txLosFlags: laneFlags(3, 4, 4),
    txLolFlags: laneFlags(5, 4, 4),
    temperatureFlags: alarms(6, 7),
    voltageFlags: alarms(7, 7),
    rxPowerFlags: laneAlarms(9),
    txBiasFlags: laneAlarms(11),
    txPowerFlags: laneAlarms(13),
    pageSelect: { byte: 127 },
  }),
);

/** Upper page 00h: serial ID. */
export const SFF8636_PAGE00 = pageMap(
  'sff8636-page00',
  128,
  {
    powerClass1To4: { byte: 129, bits: '7:6', add: 1 },
    powerClass8: flag(129, 5),
    powerClass5To7: { byte: 129, bits: '1:0' },
    connector: { byte: 130, enum: CONNECTORS },
    ethernet: {
      byte: 131,
      bits: '6:0',
      fields: {
        '40GBASE-CR4': { bits: 3, type: 'bool' },
        '40GBASE-SR4': { bits: 2, type: 'bool' },
        '40GBASE-LR4': { bits: 1, type: 'bool' },
        '40G active cable': { bits: 0, type: 'bool' },
        '10GBASE-LRM': { bits: 6, type: 'bool' },
        '10GBASE-LR': { bits: 5, type: 'bool' },
        '10GBASE-SR': { bits: 4, type: 'bool' },
      },
    },
    transmitter: { byte: 147, bits: '7:4', enum: TRANSMITTERS },
    vendor: text(148, 16),
    partNumber: text(168, 16),
    baseChecksum: { byte: 191 },
    extendedCompliance: { byte: 192 },
    hasRxLol: flag(194, 4),
    hasTxDisable: flag(195, 4),
    hasTxFault: flag(195, 3),
    serial: text(196, 16),
    hasTemperature: flag(220, 5),
    hasVoltage: flag(220, 4),
    hasTxPower: flag(220, 2),
    extendedChecksum: { byte: 223 },
  },
  () => ({
    identifier: { byte: 128 },
    hasExtendedCompliance: flag(131, 7),
    signalingRate: { byte: 140, scale: 100, unit: 'MBd' },
    singleModeLength: { byte: 142, unit: 'km' },
    cableLength: { byte: 146, unit: 'm', description: 'in units of 2 m for OM4 fibre' },
    oui: { byte: 165, bytes: 3, type: 'bytes' },
    revision: text(184, 2),
    wavelength: { byte: 186, bytes: 2, scale: 0.05, unit: 'nm', description: 'attenuation in a copper cable' },
    dateCode: text(212, 8),
  }),
);

/** Upper page 03h: limits. */
export const SFF8636_PAGE03 = pageMap('sff8636-page03', 128, {
  temperatureLimits: limits(128, CELSIUS),
  voltageLimits: limits(144, VOLTS),
  rxPowerLimits: limits(176, MILLIWATTS),
  txBiasLimits: limits(184, MILLIAMPS),
  txPowerLimits: limits(192, MILLIWATTS),
});
