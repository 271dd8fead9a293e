import {
  byName,
  counter,
  flag,
  gauge,
  group,
  list,
  number,
  oneOf,
  required,
  type TypeOf,
  text,
} from '../schema/fields.js';
import { defineReading } from '../schema/reading.js';
import { COMPLAINT } from './box.js';
import { FECS } from './layout.js';
import { OF_GEARBOX, OF_LANE, OF_PORT } from './subjects.js';

const NEIGHBOUR = group({
  host: required(text()),
  port: text(),
});
export type Neighbour = TypeOf<typeof NEIGHBOUR>;

/** A port as the network OS sees it. */
const PORT_STATE = group({
  adminUp: required(flag()),
  /** Absent when the OS has the port configured but reports no state for it. */
  linkUp: flag(),
  speedMbps: number('Mb/s'),
  fec: oneOf(...FECS),
  autoneg: flag(),
  /** The speeds that this end offers, and that the far end was heard to offer. */
  offeredMbps: list(number('Mb/s')),
  partnerMbps: list(number('Mb/s')),
  /** What auto-negotiation last settled on, where the link has gone down since. */
  lastNegotiatedMbps: number('Mb/s'),
  /** The medium that the ASIC's lanes are tuned for, and the setting that says so. */
  tunedFor: group({ medium: required(oneOf('optical', 'copper')), setting: required(text()) }),
  halfDuplex: flag(),
  mtu: number('bytes'),
  description: text(),
  /** The LAG or bond that it belongs to; `active` is whether it carries that bundle's traffic. */
  lag: group({ name: required(text()), active: flag() }),
  /** Who the configuration says is at the far end. */
  expectedNeighbour: NEIGHBOUR,
  /** The OS itself finds the wrong neighbour on it. */
  miscabled: flag(),
  /** The configuration gives it a job, such as an address, so it is no spare even when its cage is empty. */
  inUse: flag(),
  /** The OS's or the firmware's own reason for a link being down. */
  downReason: text(),
  linkTraining: oneOf('off', 'trained', 'failed'),
  /** RJ45, a backplane or a virtual device: there is no module to find. */
  noModule: flag(),
  /** The OS says that its medium is copper. */
  copper: flag(),
  /** A socket with no module to find that has never had traffic and has nothing configured: as good as empty. */
  unused: flag(),
  /** Why speed, duplex or FEC are missing though the port should offer them. They are then UNKNOWN. */
  partial: text(),
});
export type PortState = TypeOf<typeof PORT_STATE>;

export const portState = defineReading({ id: 'port.state', what: 'port state', of: OF_PORT, value: PORT_STATE });

export const portComplaints = defineReading({
  id: 'port.complaints',
  what: 'the errors that it holds for a port',
  of: OF_PORT,
  value: list(COMPLAINT),
});

/** What LLDP has heard on a port. */
export const LLDP = group({
  neighbour: NEIGHBOUR,
});
export type Lldp = TypeOf<typeof LLDP>;

export const lldp = defineReading({ id: 'port.lldp', what: 'LLDP', of: OF_PORT, value: LLDP });

/** A port as the ASIC's SDK sees it (Broadcom's `ps`), to compare with the OS's view. */
const HARDWARE_PORT = group({
  /** Absent when the SDK gives only the link's state, and the link is down. */
  enabled: flag(),
  linkUp: flag(),
  speedMbps: number('Mb/s'),
  loopback: text(),
});
export type HardwarePort = TypeOf<typeof HARDWARE_PORT>;

export const hardwarePort = defineReading({
  id: 'port.asic',
  what: "the ASIC's view of a port",
  of: OF_PORT,
  value: HARDWARE_PORT,
});

/** The receiver of one SerDes lane. */
export const LANE = group({
  signalDetect: flag(),
  /** Clock recovery is locked to the incoming signal. */
  cdrLock: flag(),
  /** The lane's own PLL is locked. It does not depend on a signal. */
  pllLock: flag(),
  /** Signal or lock changed since it was last read. */
  changed: flag(),
  snrDb: gauge('dB', 'snr'),
  /** Peaking filter and gain, in the SerDes's own steps. */
  peak: gauge(),
  vga: gauge(),
  ppm: gauge('ppm'),
  /** The pair swap that is programmed. */
  polarity: group({ rx: required(flag()), tx: required(flag()) }),
});
export type Lane = TypeOf<typeof LANE>;

export const laneState = defineReading({ id: 'lane.receiver', what: 'readings of a lane', of: OF_LANE, value: LANE });

/** The coding layer of a port, on the side that faces the far end. */
export const PCS = group({
  /** FEC alignment, or block lock where there is no FEC. */
  aligned: flag(),
  /** Present now, not counted in the past. */
  localFault: flag(),
  remoteFault: flag(),
  /** The ASIC's own alarm for frames that arrive damaged. */
  highCrcRate: flag(),
  preFecBer: gauge('', 'pre_fec_ber'),
  /** Faults that have cleared, each with its lifetime count. */
  history: byName(number()),
});
export type Pcs = TypeOf<typeof PCS>;

export const pcs = defineReading({ id: 'port.pcs', what: 'the state of the coding layer', of: OF_PORT, value: PCS });

/** Lifetime totals. */
export const COUNTERS = group({
  atMs: required(number('ms')),
  rxErrors: counter(),
  /** Some drivers count these among `rxErrors`, and some only here. */
  crcErrors: counter(),
  /** The part of `rxErrors` that is frames too long or too short, or that found no room. */
  lengthErrors: counter(),
  overruns: counter(),
  txErrors: counter(),
  fecCorrected: counter(),
  fecUncorrected: counter(),
  flaps: counter(),
  /** Why the FEC counters are missing though the port should offer them. They are then UNKNOWN. */
  partial: text(),
});
export type Counters = TypeOf<typeof COUNTERS>;

export const portCounters = defineReading({
  id: 'port.counters',
  what: 'error counters',
  of: OF_PORT,
  value: COUNTERS,
});

export const FLAPS = group({
  total: number(),
  /** Changes of link state within the last ten minutes. */
  last10Min: gauge(),
  /** Epoch milliseconds. */
  lastUpMs: number('ms'),
  lastDownMs: number('ms'),
});
export type Flaps = TypeOf<typeof FLAPS>;

export const portFlaps = defineReading({ id: 'port.flaps', what: 'flaps', of: OF_PORT, value: FLAPS });

/** A port's channel through its gearbox, as programmed and as it runs. */
const GEARBOX_CHANNEL = group({
  configured: flag(),
  speedMbps: number('Mb/s'),
  systemUp: flag(),
  lineUp: flag(),
});
export type GearboxChannel = TypeOf<typeof GEARBOX_CHANNEL>;

export const gearboxChannel = defineReading({
  id: 'port.gearbox',
  what: "a gearbox's configuration",
  of: OF_PORT,
  value: GEARBOX_CHANNEL,
});

const GEARBOX_STATE = group({
  responding: required(flag()),
  firmware: text(),
  /** What was seen, when it does not respond. */
  detail: text(),
});
export type GearboxState = TypeOf<typeof GEARBOX_STATE>;

export const gearboxState = defineReading({
  id: 'xphy.state',
  what: 'the state of a gearbox',
  of: OF_GEARBOX,
  value: GEARBOX_STATE,
});
