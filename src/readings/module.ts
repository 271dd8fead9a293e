import {
  byName,
  flag,
  gauge,
  group,
  list,
  number,
  oneOf,
  required,
  sparseList,
  type TypeOf,
  text,
} from '../schema/fields.js';
import { defineReading } from '../schema/reading.js';
import { OF_CAGE } from './subjects.js';

/** A module's own limits for one monitor, in that monitor's unit. */
export const THRESHOLDS = group({
  highAlarm: number(),
  highWarning: number(),
  lowWarning: number(),
  lowAlarm: number(),
});
export type Thresholds = TypeOf<typeof THRESHOLDS>;

/** One media lane. No light is -40 dBm, the floor of the monitors, so that every number is finite. */
export const MEDIA_LANE = group({
  rxPowerDbm: gauge('dBm', 'rx_power'),
  txPowerDbm: gauge('dBm', 'tx_power'),
  txBiasMa: gauge('mA', 'tx_bias'),
  /** Flags may be latched: they say that it happened since the last read. */
  rxLos: flag(),
  rxLol: flag(),
  txFault: flag(),
  txDisabled: flag(),
});
export type MediaLane = TypeOf<typeof MEDIA_LANE>;

/** A mode that the module advertises. */
const APPLICATION = group({
  /** The host interface or compliance code, by its SFF-8024 name. */
  name: required(text()),
  media: text(),
  /** Absent when the code is unknown or is not Ethernet. */
  speedMbps: number('Mb/s'),
  hostLanes: number(),
  mediaLanes: number(),
  /** CMIS: a bit for each lane that it may start on. */
  firstHostLanes: number(),
  firstMediaLanes: number(),
  /** The FEC that it needs of the port: `rs`, at least `fc`, or `none` where the module runs its own. */
  fec: oneOf('rs', 'fc', 'none'),
});
export type Application = TypeOf<typeof APPLICATION>;

/** A flag that the module has raised. It may be latched. */
const MODULE_ALARM = group({
  name: required(text()),
  /** From 0. Both are absent where it is about the whole module. */
  mediaLane: number(),
  hostLane: number(),
  /** The module cannot work while it holds. */
  fatal: flag(),
});
export type ModuleAlarm = TypeOf<typeof MODULE_ALARM>;

const SETUP_FAILURE = group({
  text: required(text()),
  /** Absent where nothing points further than trying again. */
  action: text(),
});
export type SetupFailure = TypeOf<typeof SETUP_FAILURE>;

export const MODULE = group({
  present: required(flag()),
  /** It is seated, but its memory cannot be read: the bus is stuck, or gives all 00 or all ff. */
  busFault: text(),
  /** Errors that the device's own daemon holds for it, in the daemon's words. */
  errors: list(text()),
  spec: oneOf('SFF-8472', 'SFF-8636', 'CMIS'),
  /** By the identifier byte, short: `QSFP28`, `QSFP-DD`, `SFP`. */
  formFactor: text(),
  /** `copper` is any cable or module without light, active or passive. */
  medium: oneOf('optical', 'copper'),
  /** An active optical cable: its fibre cannot be unplugged. */
  captiveFibre: flag(),
  vendor: text(),
  partNumber: text(),
  serial: text(),
  firmware: text(),
  /** The names of the checksums that do not match; empty when all do. */
  badChecksums: list(text()),
  powerClass: number(),
  /** It is held in low-power mode and needs more than that mode gives. */
  lowPower: flag(),
  /** An SFP of two rates, whose receiver is set to the lower. */
  lowRateSelected: flag(),
  /** CMIS: `ModuleLowPwr`, `ModulePwrUp`, `ModuleReady`, `ModulePwrDn`, `ModuleFault`. */
  moduleState: text(),
  faultCause: text(),
  /** CMIS, by host lane: `DataPathActivated`, `DataPathDeactivated`, `DataPathInit` and so on. */
  dataPathStates: sparseList(text()),
  /** By port, where the OS has not got that port's lanes running: what it says of it. */
  setupFailures: byName(SETUP_FAILURE),
  applications: list(APPLICATION),
  /** The source hides some of what it can run, and none of that is faster than this. */
  unlistedUpToMbps: number('Mb/s'),
  /** CMIS, by host lane: the application that it runs, counted from 1. */
  activeApplications: list(number()),
  /** Lanes that the module really has in its running mode. They map host lanes to media lanes in proportion. */
  hostLaneCount: number(),
  mediaLaneCount: number(),
  temperatureC: gauge('C', 'temperature'),
  voltageV: gauge('V', 'voltage'),
  lanes: list(MEDIA_LANE),
  /** Raised flags other than those of `lanes`. Empty when the flags were read and none is raised. */
  alarms: list(MODULE_ALARM),
  limits: group({
    temperatureC: THRESHOLDS,
    voltageV: THRESHOLDS,
    rxPowerDbm: THRESHOLDS,
    txPowerDbm: THRESHOLDS,
    txBiasMa: THRESHOLDS,
  }),
  /** A daemon read it at some time that is not known. */
  undated: flag(),
  /** Why parts that it should offer are missing, such as a page that could not be read. They are then UNKNOWN. */
  partial: text(),
});
export type Module = TypeOf<typeof MODULE>;

export const moduleState = defineReading({ id: 'qsfp.module', what: 'modules', of: OF_CAGE, value: MODULE });

export const NO_LIGHT_DBM = -40;

export function dbmOfMilliwatts(milliwatts: number): number {
  return Math.max(NO_LIGHT_DBM, 10 * Math.log10(Math.max(milliwatts, 0)));
}
