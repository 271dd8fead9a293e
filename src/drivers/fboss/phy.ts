import { isRecord } from '../../base/collections.js';
import {
  fromDaemon,
  notApplicable,
  notOffered,
  type Reading,
  read,
  type Unread,
  unreadable,
  valueIn,
} from '../../base/reading.js';
import type { Gearbox, LaneSide, Layout, Port } from '../../readings/layout.js';
import type { GearboxChannel, GearboxState, HardwarePort, Lane, Pcs } from '../../readings/port.js';
import { ageText, STALE_AFTER_MS } from '../age.js';
import { readClock } from '../linux/clock.js';
import {
  isInternal,
  parseRow,
  type Rows,
  type Source,
  type Table,
  THE_AGENT,
  tableWith,
  wholeTable,
} from './fboss2.js';
import { counter, flag, type Json, number, object, optional, shown, text } from './json.js';
import { PORTS } from './port.js';

// `show interface phy`: each port's `PhyInfo` (phy.thrift), by `DataPlanePhyChipType`.

const ASIC = '1';
const GEARBOX = '2';

export const PHYS: Table = {
  id: 'fboss.show-interface-phy',
  object: 'interface',
  command: 'phy',
  entries(model) {
    const ports = object(model, 'phyInfo');
    return new Map(Object.keys(ports).map((name) => [name, object(ports, name)]));
  },
};

/** A daemon publishes an empty record for a chip that it has not read. */
function isBlank(info: unknown): boolean {
  const state = isRecord(info) ? info.state : undefined;
  return isRecord(state) && state.timeCollected === 0 && state.system === undefined;
}

/** Without the switch's own clock ours stands in, and the two may differ. */
const CLOCKS_DIFFER_BY_MS = 2 * 3_600_000;

/** The table, and the earliest that it can have been on the switch when it was read. */
export interface Phys extends Rows {
  readonly nowMs: number;
}

export function readPhys(source: Source, name: string): Promise<Reading<Phys>> {
  const table = tableWith(source, PHYS, name);
  const dated = source.runner.once('fboss dated phys', () => new Map<typeof table, Promise<Reading<Phys>>>());
  let phys = dated.get(table);
  if (!phys) {
    phys = Promise.all([table, readClock(source.runner)]).then(([rows, clock]) => {
      if (rows.status !== 'READ') return rows;
      return read({ ...rows.value, nowMs: clock?.nowMs ?? rows.value.ran.atMs - CLOCKS_DIFFER_BY_MS }, rows.evidence);
    });
    dated.set(table, phys);
  }
  return phys;
}

/** A daemon whose polling has failed keeps serving its last record. */
function outOfDate({ nowMs, ran }: Phys, info: unknown, daemon: string): Unread | undefined {
  const seconds = isRecord(info) && isRecord(info.state) ? info.state.timeCollected : undefined;
  if (typeof seconds !== 'number') return unreadable(`the record of ${daemon} has no time`, [{ command: ran.line }]);
  const age = nowMs - seconds * 1000;
  if (age <= STALE_AFTER_MS) return undefined;
  const why = `${daemon} has not read the chip for at least ${ageText(age)}, so its record is out of date`;
  return fromDaemon(daemon, unreadable(why, [{ command: ran.line }]));
}

/** Parses one chip's record, if the chip was read. */
function parseChip<T>(rows: Reading<Phys>, { name }: Port, chip: string, parse: (info: Json) => T): Reading<T> {
  if (isInternal(name)) return notApplicable('an internal port has no lanes');
  if (rows.status !== 'READ') return rows;
  const chips = rows.value.byPort.get(name);
  const info = chips?.[chip];
  const supplier = chip === ASIC ? THE_AGENT : 'qsfp_service';
  if (info !== undefined && !isBlank(info)) {
    const parsed = parseRow(rows, name, (entry) => parse(object(entry, chip)));
    return parsed.status === 'READ' ? (outOfDate(rows.value, info, supplier) ?? parsed) : parsed;
  }
  // fboss2 exits 0 when it cannot reach one of its two daemons.
  const [daemon, part] = chip === ASIC ? ['wedge_agent', 'ASIC port'] : ['qsfp_service', 'gearbox'];
  const { stderr, line } = rows.value.ran;
  const down = stderr.includes(`Cannot connect to ${daemon}`);
  const evidence = [{ command: line, text: () => shown(chips) }];
  if (down) return fromDaemon(supplier, unreadable(`fboss2 cannot connect to ${daemon}`, evidence));
  return unreadable(`${daemon} has not read the ${part}`, evidence);
}

const lanesOf = (side: Json | undefined): Json | undefined => optional(object, optional(object, side, 'pmd'), 'lanes');

/** The numbers that the ASIC's record gives to a port's lanes. */
export function asicLanesIn(chips: Json): number[] {
  const line = optional(object, optional(object, optional(object, chips, ASIC), 'state'), 'line');
  return Object.keys(lanesOf(line) ?? {}).map(Number);
}

function parseLane(info: Json, side: string, index: number, count: number): Lane | undefined {
  const states = object(object(object(object(info, 'state'), side), 'pmd'), 'lanes');
  // Some chips number a port's lanes from 0 and some by their place on the chip. Integer keys come in order.
  const keys = Object.keys(states);
  if (keys.length === 0) return undefined;
  const key = keys[index];
  if (key === undefined || keys.length !== count) throw new Error(`expected ${count} lanes, not ${keys.length}`);
  const state = object(states, key);
  const stats = optional(object, lanesOf(optional(object, object(info, 'stats'), side)), key);
  return {
    signalDetect: optional(flag, state, 'signalDetectLive'),
    cdrLock: optional(flag, state, 'cdrLockLive'),
    changed: optional(flag, state, 'signalDetectChanged') || optional(flag, state, 'cdrLockChanged'),
    snrDb: optional(number, stats, 'snr'),
    ppm: optional(number, state, 'rxFrequencyPPM'),
  };
}

export async function readLane(source: Source, port: Port, side: LaneSide, index: number): Promise<Reading<Lane>> {
  const lanes = { iphy: port.iphy.lanes, xphy_sys: port.xphy?.sysLanes, xphy_line: port.xphy?.lineLanes }[side];
  const lane = parseChip(await readPhys(source, port.name), port, side === 'iphy' ? ASIC : GEARBOX, (info) =>
    parseLane(info, side === 'xphy_sys' ? 'system' : 'line', index, lanes?.length ?? 0),
  );
  if (lane.status !== 'READ') return lane;
  return lane.value ? read(lane.value, lane.evidence) : notOffered('this chip reports no lanes', lane.evidence);
}

function isAligned(side: Json | undefined): boolean | undefined {
  const pcs = optional(object, side, 'pcs');
  const live = optional(flag, pcs, 'pcsRxStatusLive');
  const lanes = optional(object, optional(object, pcs, 'rsFecState'), 'lanes');
  if (live !== undefined || !lanes) return live;
  const locks = Object.keys(lanes).flatMap((key) => optional(flag, object(lanes, key), 'fecAlignmentLockLive') ?? []);
  return locks.length > 0 ? locks.every(Boolean) : undefined;
}

const lineOf = (info: Json, half: 'state' | 'stats'): Json => object(object(info, half), 'line');

interface FarSide {
  readonly aligned?: boolean;
  readonly fec?: { readonly preFecBer: number; readonly corrected?: number; readonly uncorrected?: number };
}

function parseLine(info: Json): FarSide {
  const fec = optional(object, optional(object, lineOf(info, 'stats'), 'pcs'), 'rsFec');
  return {
    aligned: isAligned(lineOf(info, 'state')),
    fec: fec && {
      preFecBer: number(fec, 'preFECBer'),
      corrected: counter(fec, 'correctedCodewords'),
      uncorrected: counter(fec, 'uncorrectedCodewords'),
    },
  };
}

/** Alignment and FEC towards the fibre: the gearbox's, or the ASIC's where a gearbox only passes the signal on. */
export function parseFarSide(rows: Reading<Phys>, port: Port): Reading<FarSide> {
  // On an unknown model only the record shows that there is a gearbox.
  const record = rows.status === 'READ' ? rows.value.byPort.get(port.name)?.[GEARBOX] : undefined;
  if (!port.xphy && (record === undefined || isBlank(record))) return parseChip(rows, port, ASIC, parseLine);
  const gearbox = parseChip(rows, port, GEARBOX, parseLine);
  if (gearbox.status !== 'READ' || (gearbox.value.fec && gearbox.value.aligned !== undefined)) return gearbox;
  const asic = parseChip(rows, port, ASIC, parseLine);
  if (asic.status !== 'READ') return asic;
  const { aligned = asic.value.aligned, fec = asic.value.fec } = gearbox.value;
  return read({ aligned, fec }, gearbox.evidence);
}

function parseFaults(info: Json): Pcs {
  const line = lineOf(info, 'state');
  const faults = optional(object, optional(object, line, 'rs'), 'faultStatus');
  const crcAlarms = optional(counter, faults, 'highCrcErrorRateChangedCount');
  return {
    aligned: isAligned(line),
    localFault: faults && flag(faults, 'localFault'),
    remoteFault: faults && flag(faults, 'remoteFault'),
    highCrcRate: optional(flag, faults, 'highCrcErrorRateLive'),
    history: crcAlarms ? { 'high CRC error rate': crcAlarms } : undefined,
  };
}

export async function readPcs(source: Source, port: Port): Promise<Reading<Pcs>> {
  const rows = await readPhys(source, port.name);
  const asic = parseChip(rows, port, ASIC, parseFaults);
  const far = parseFarSide(rows, port);
  if (asic.status !== 'READ') return asic;
  // Without the gearbox's error rate nothing can be called good, but what the ASIC sees as bad still is.
  if (far.status !== 'READ') return asic.value.localFault || asic.value.remoteFault ? asic : far;
  const { localFault, remoteFault, highCrcRate, history } = asic.value;
  const { aligned, fec } = far.value;
  return read({ aligned, localFault, remoteFault, highCrcRate, preFecBer: fec?.preFecBer, history }, asic.evidence);
}

export async function readHardwarePort(source: Source, port: Port): Promise<Reading<HardwarePort>> {
  const seen = parseChip(await readPhys(source, port.name), port, ASIC, (info) => {
    const state = object(info, 'state');
    return { linkUp: optional(flag, state, 'linkState'), speedMbps: number(state, 'speed') || undefined };
  });
  if (seen.status !== 'READ') return seen;
  const { linkUp, speedMbps } = seen.value;
  if (linkUp === undefined) return notOffered('this ASIC reports no link state of its own', seen.evidence);
  // The record does not say whether a port that is down is enabled.
  return read({ enabled: linkUp || undefined, linkUp, speedMbps }, seen.evidence);
}

export async function readGearboxChannel(source: Source, port: Port): Promise<Reading<GearboxChannel>> {
  return parseChip(await readPhys(source, port.name), port, GEARBOX, (info) => {
    const state = object(info, 'state');
    return {
      configured: true,
      speedMbps: number(state, 'speed'),
      systemUp: isAligned(optional(object, state, 'system')),
      lineUp: isAligned(object(state, 'line')),
    };
  });
}

function parseGearbox(chips: Json): GearboxState | undefined {
  const info = optional(object, chips, GEARBOX);
  if (!info) return undefined;
  if (isBlank(info)) return { responding: false, detail: "qsfp_service's last read of it failed" };
  const firmware = optional(object, object(info, 'state'), 'fwVersion');
  return {
    responding: true,
    firmware: firmware && (optional(text, firmware, 'versionStr') ?? `0x${number(firmware, 'version').toString(16)}`),
  };
}

/** A gearbox answers if it was read for any of its ports. */
export async function readGearbox(source: Source, layout: Layout, gearbox: Gearbox): Promise<Reading<GearboxState>> {
  const names = layout.ports.filter((port) => port.xphy?.gearbox === gearbox).map((port) => port.name);
  if (names.length === 0) return notOffered('no configured port uses this gearbox');
  const [ports, ...seen] = await Promise.all([
    wholeTable(source.runner, PORTS),
    ...names.map(async (name) => parseRow(await tableWith(source, PHYS, name), name, parseGearbox)),
  ]);
  const records = seen.flatMap((each) =>
    each.status === 'READ' && each.value ? [read(each.value, each.evidence)] : [],
  );
  const responding = records.find(({ value }) => value.responding);
  // qsfp_service neither programs nor reads a gearbox for ports that are shut down.
  const shut = names.every((name) => valueIn(ports)?.byPort.get(name)?.adminState === 'Disabled');
  if (!responding && shut) return notApplicable('all its ports are shut down');
  return (
    responding ??
    records[0] ??
    seen.find((each) => each.status !== 'READ') ??
    unreadable('qsfp_service has no record of this gearbox', seen[0]?.evidence)
  );
}
