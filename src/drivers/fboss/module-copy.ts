import { fromDaemon, type Reading } from '../../base/reading.js';
import type { MediaLane, Module, ModuleAlarm } from '../../readings/module.js';
import type { Runner } from '../../transport/runner.js';
import { parseOutput } from '../parse-output.js';

// qsfp_service's copy of each module, as wedge_qsfp_util prints it. No module is touched, and the agent is not needed.

export interface Copies {
  readonly command: string;
  /** By `Cage.id`: the text about each module, and the complaint about each cage of which the service has nothing. */
  readonly blocks: ReadonlyMap<number, string>;
  readonly blank: ReadonlyMap<number, string>;
}

type Flags = Pick<MediaLane, 'rxLos' | 'rxLol' | 'txFault' | 'txDisabled'>;

/** What only the copy can tell. */
export interface Copy {
  readonly spec: NonNullable<Module['spec']>;
  /** It has more than one upper page. Absent when the copy does not show it. */
  readonly paged?: boolean;
  /** By media lane. */
  readonly flags: readonly Flags[];
  readonly alarms?: readonly ModuleAlarm[];
}

const SPECS = new Map<string | undefined, Module['spec']>([
  ['SFF', 'SFF-8636'],
  ['SFF8472', 'SFF-8472'],
  ['CMIS', 'CMIS'],
]);
const MODULE_STATES = new Map([
  ['LOW_POWER', 'ModuleLowPwr'],
  ['POWERING_UP', 'ModulePwrUp'],
  ['READY', 'ModuleReady'],
  ['POWERING_DOWN', 'ModulePwrDn'],
  ['FAULT', 'ModuleFault'],
]);
/** The tool cuts these names to 12 characters. */
const LANE_STATES = new Map([
  ['DEACTIVATED', 'DataPathDeactivated'],
  ['DATAPATHINIT', 'DataPathInit'],
  ['DEINIT', 'DataPathDeinit'],
  ['ACTIVATED', 'DataPathActivated'],
  ['TX_ON', 'DataPathTxTurnOn'],
  ['TX_OFF', 'DataPathTxTurnOff'],
  ['DATAPATH_INI', 'DataPathInitialized'],
]);

function splitBlocks(stdout: string): Map<number, string> {
  const blocks = new Map<number, string>();
  for (let start = 0, end = 0; start < stdout.length; start = end) {
    end = stdout.indexOf('\nPort ', start) + 1 || stdout.length;
    const block = stdout.slice(start, end);
    const number = /^Port (\d{1,4})\n/.exec(block)?.[1];
    if (number) blocks.set(Number(number) - 1, block);
  }
  return blocks;
}

export function readCopies(runner: Runner): Promise<Reading<Copies>> {
  return runner.once('fboss module copies', async () => {
    const ran = await runner.read({ id: 'fboss.module-copies', argv: ['wedge_qsfp_util'] });
    const complaints = ran.stderr.matchAll(/^Management Interface cannot be inferred\. Port (\d{1,4}) .*/gm);
    const blank = new Map([...complaints].map(([line, number]) => [Number(number) - 1, line]));
    const copies = parseOutput(ran, (stdout) => {
      const blocks = splitBlocks(stdout);
      if (blocks.size + blank.size === 0) throw new Error('it lists no cage');
      return { command: ran.line, blocks, blank };
    });
    return fromDaemon('qsfp_service', copies);
  });
}

/** The rest of the first line that has this label. */
function after(block: string, label: string): string | undefined {
  const at = block.indexOf(label);
  return at < 0 ? undefined : block.slice(at + label.length, block.indexOf('\n', at)).trim();
}

function decimal(word: string): number {
  if (!/^-?\d{1,6}\.\d\d$/.test(word)) throw new Error(`expected a number, not "${word.slice(0, 20)}"`);
  return Number(word);
}

function bit(word: string): boolean {
  if (word !== '0' && word !== '1') throw new Error(`expected 0 or 1, not "${word.slice(0, 20)}"`);
  return word === '1';
}

/** An enumeration's name, or its number where FBOSS has none. */
function named(names: ReadonlyMap<string, string>, word: string): string | undefined {
  if (!names.has(word) && !/^(\d+|UNKNOWN)$/.test(word)) throw new Error(`unknown state "${word.slice(0, 20)}"`);
  return names.get(word);
}

const cellsOf = (block: string, label: string): string[] | undefined => after(block, label)?.split(/ +/);
const mediaOf = (block: string): string | undefined => after(block, 'Module Media Interface: ');
const isCopper = (media: string | undefined): boolean => /^(CR\d?|BASE_T)_/.test(media ?? '');

function parseFlags(block: string, paged: boolean): Flags[] {
  const rows = ['Rx LOS ', 'Rx LOL ', 'Tx Fault ', 'Tx Disable '].map((label) => cellsOf(block, label)?.map(bit));
  const [los, lol, fault, off] = rows;
  // An SFP or a cable has only some of the rows.
  if (rows.some((row) => (row ? los && row.length !== los.length : paged)))
    throw new Error("expected each lane's flags");
  return (los ?? []).map((rxLos, lane) => ({
    rxLos,
    rxLol: lol?.[lane],
    txFault: fault?.[lane],
    txDisabled: off?.[lane],
  }));
}

const HOST_FLAGS = ['Tx LOS', 'Tx LOL', 'Tx Adaptive Eq Fault'];

function parseAlarms(block: string): ModuleAlarm[] {
  const raised = HOST_FLAGS.flatMap((name) =>
    (cellsOf(block, `${name} `) ?? []).flatMap((cell, hostLane) => (bit(cell) ? { name, hostLane } : [])),
  );
  const fault = after(block, 'Firmware fault: ') ?? '0x0';
  return fault === '0x0' ? raised : [{ name: `firmware fault ${fault.slice(0, 20)}`, fatal: true }, ...raised];
}

export function parseCopy(block: string): Copy {
  if (!block.endsWith('\n') || block.lastIndexOf('\n  Time collected: ') < 0) throw new Error('it is cut short');
  const spec = SPECS.get(after(block, 'Transceiver Management Interface: '));
  if (!spec) throw new Error('expected its management interface');
  // The service reads a lane's settings only from paged memory, and lists no lanes for a medium that it does not know.
  const paged = spec !== 'SFF-8472' && block.includes('Tx Disable ');
  const flags = parseFlags(block, paged);
  return {
    spec,
    flags,
    alarms: paged ? parseAlarms(block) : undefined,
    paged: paged || (spec === 'SFF-8472' || isCopper(mediaOf(block)) ? false : undefined),
  };
}

function parseLanes(block: string, flags: readonly Flags[]): MediaLane[] | undefined {
  const [rx, tx, bias] = ['Rx Pwr (dBm) ', 'Tx Pwr (dBm) ', 'Tx Bias (mA) '].map((label) => cellsOf(block, label));
  if (flags.length > 0 && rx?.length !== flags.length) throw new Error("expected each lane's monitors");
  return rx?.map((power, lane) => ({
    rxPowerDbm: decimal(power),
    txPowerDbm: decimal(tx?.[lane] ?? ''),
    txBiasMa: decimal(bias?.[lane] ?? ''),
    ...flags[lane],
  }));
}

/** The whole copy, for when the module's own memory cannot be read. */
export function parseCopiedModule(block: string): Module {
  const { spec, paged, flags } = parseCopy(block);
  const media = mediaOf(block);
  if (!media) throw new Error('expected its media interface');
  // The service prints zeros for the monitors that a cable lacks.
  const copper = isCopper(media);
  const lanes = copper ? undefined : parseLanes(block, flags);
  const monitor = (label: string): number | undefined =>
    copper ? undefined : decimal(after(block, label)?.slice(0, -2) ?? '');
  const cmis = spec === 'CMIS' && paged;
  const laneStates = cellsOf(block, 'Lane state ');
  if (cmis && !laneStates) throw new Error('expected the state of its lanes');
  const checksum = after(block, 'EEPROM Checksum: ');
  if (spec !== 'SFF-8472' && checksum !== 'Valid' && checksum !== 'Invalid') throw new Error('expected its checksum');
  return {
    present: true,
    spec,
    medium: copper ? 'copper' : media === 'UNKNOWN' ? undefined : 'optical',
    vendor: after(block, 'Vendor: '),
    partNumber: after(block, 'Vendor PN: '),
    serial: after(block, 'Vendor SN: '),
    badChecksums: checksum === undefined ? undefined : checksum === 'Valid' ? [] : ['EEPROM'],
    moduleState: cmis ? named(MODULE_STATES, after(block, 'Module State: ') ?? '') : undefined,
    dataPathStates: laneStates?.map((word) => named(LANE_STATES, word)),
    hostLaneCount: laneStates?.length,
    mediaLaneCount: laneStates && lanes?.length,
    temperatureC: monitor('Temperature: '),
    voltageV: monitor('Supply Voltage: '),
    lanes,
  };
}
