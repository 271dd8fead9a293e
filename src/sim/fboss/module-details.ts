import { remembering } from '../../base/remember.js';
import { dataPathState, laneSignals, portsByLane } from '../module-memory.js';
import type { SimModule, SimSwitch } from '../state.js';

// What wedge_qsfp_util prints of qsfp_service's copy of a module, less the equalisers' and squelch settings.

/** FBOSS's `MediaInterfaceCode`, by the module's total Gb/s and its lanes. */
const MEDIA: Readonly<Record<string, string>> = {
  '100/4': 'CWDM4_100G',
  '200/4': 'FR4_200G',
  '400/4': 'DR4_400G',
  '800/4': 'DR4_800G',
  '800/8': 'DR4_2x400G',
  '1600/8': 'DR4_2x800G',
};
const LANE_STATES = { 1: ' DEACTIVATED ', 2: ' DATAPATHINIT', 4: ' ACTIVATED   ' };
const LANE_TITLES =
  'Lane 1       Lane 2       Lane 3       Lane 4       Lane 5       Lane 6       Lane 7       Lane 8      ';
const [SET, CLEAR] = [' 1           ', ' 0           '];

const cell = (text: string): string => ` ${text.padEnd(12)}`;
const milliwatts = (dbm: number): number => 10 ** (dbm / 10);

/** qsfp_service shows anything up to 0.01 mW as no light. */
const shownDbm = (dbm: number): number => (dbm <= -20 ? -40 : dbm);

/** From a power in dBm: its cells in mW and in dBm. */
const powerCells = remembering((dbm) => ({
  mw: cell(milliwatts(Number(dbm)).toFixed(2)),
  dbm: cell(shownDbm(Number(dbm)).toFixed(2)),
}));

function laneSections(box: SimSwitch, module: SimModule): string {
  const titles = LANE_TITLES.slice(0, module.laneCount * 13 - 1);
  const rows = { states: '', los: '', fault: '', off: '', txMw: '', txDbm: '', rxMw: '', rxDbm: '', bias: '' };
  laneSignals(box, module).forEach((signals, lane) => {
    const tx = powerCells(`${signals.txPowerDbm}`);
    const rx = powerCells(`${signals.rxPowerDbm}`);
    rows.states += LANE_STATES[dataPathState(module, lane)];
    rows.los += signals.rxLos ? SET : CLEAR;
    rows.fault += module.txFault[lane] ? SET : CLEAR;
    rows.off += module.txDisabled[lane] ? SET : CLEAR;
    rows.txMw += tx.mw;
    rows.txDbm += tx.dbm;
    rows.rxMw += rx.mw;
    rows.rxDbm += rx.dbm;
    rows.bias += cell(signals.txBiasMa.toFixed(2));
  });
  const { states, los, fault, off, txMw, txDbm, rxMw, rxDbm, bias } = rows;
  return `  Host Lane Signals:       ${titles}
    Tx LOS                ${CLEAR.repeat(module.laneCount)}${module.spec === 'CMIS' ? `\n    Lane state            ${states}` : ''}
  Media Lane Signals:      ${titles}
    Rx LOS                ${los}
    Rx LOL                ${los}
    Tx Fault              ${fault}
  Media Lane Settings:     ${titles}
    Tx Disable            ${off}
  Lane Dom Monitors:       ${titles}
    Tx Pwr (mW)           ${txMw}
    Tx Pwr (dBm)          ${txDbm}
    Rx Pwr (mW)           ${rxMw}
    Rx Pwr (dBm)          ${rxDbm}
    Tx Bias (mA)          ${bias}
  Global DOM Monitors:
    Temperature: ${module.temperatureC.toFixed(2)} C
    Supply Voltage: ${module.voltageV.toFixed(2)} V
  Vendor Info:
    Vendor: ${module.vendor}
    Vendor PN: ${module.partNumber}
    Vendor Rev: A
    Vendor SN: ${module.serial}
    Date Code: 240115`;
}

export function moduleDetails(box: SimSwitch, module: SimModule, time: string): string {
  const ports = new Set(portsByLane(box, module).map((port) => port?.wiring.name));
  ports.delete(undefined);
  const totalGbps = ((module.speedMbps / module.lanesPerPort) * module.laneCount) / 1000;
  const media = MEDIA[`${totalGbps}/${module.laneCount}`] ?? 'UNKNOWN';
  const checksum = module.badChecksum ? 'Invalid' : 'Valid';
  const heading = `Port ${module.cage.id + 1}\nLogical Ports: ${[...ports].join(', ')}`;
  if (module.spec === 'CMIS') {
    return `${heading}
  Transceiver Management Interface: CMIS
  Module State: ${module.lowPower ? 'LOW_POWER' : 'READY'}
  Module Media Interface: ${media}
  Power Control: ${module.lowPower ? 'POWER_LPMODE' : 'HIGH_POWER_OVERRIDE'}
  FW Version: ${module.firmware}
  Firmware fault: 0x0
  EEPROM Checksum: ${checksum}
${laneSections(box, module)}
  Time collected: ${time}
`;
  }
  return `${heading}
  Module Status:
    Transceiver Identifier: ${totalGbps < 100 ? 'QSFP_PLUS' : 'QSFP28'}
    Module Media Interface: ${media}
    Transceiver Management Interface: SFF
${laneSections(box, module)}
  EEPROM Checksum: ${checksum}
  Module Control:
    Power Control: ${module.lowPower ? 'POWER_LPMODE' : 'POWER_OVERRIDE'}
  Time collected: ${time}
`;
}
