import type { Reading } from '../../base/reading.js';
import type { MediaLane, Module } from '../../readings/module.js';
import type { Runner } from '../../transport/runner.js';
import { parseOutput } from '../parse-output.js';

// qsfp_service's copy of each module, as wedge_qsfp_util prints it. No module is touched, and the agent is not needed.

export interface Copies {
  readonly command: string;
  /** By `Cage.id`: the text about each module, and the complaint about each cage of which the service has nothing. */
  readonly blocks: ReadonlyMap<number, string>;
  readonly blank: ReadonlyMap<number, string>;
}

export interface Copy {
  readonly spec: NonNullable<Module['spec']>;
  readonly module: Module;
  /** It has more than one upper page. Absent when the copy does not show it. */
  readonly paged?: boolean;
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
  const headings = [...stdout.matchAll(/^Port (\d{1,4})$/gm)];
  return new Map(
    headings.map((heading, index) => [Number(heading[1]) - 1, stdout.slice(heading.index, headings[index + 1]?.index)]),
  );
}

export function readCopies(runner: Runner): Promise<Reading<Copies>> {
  return runner.once('fboss module copies', async () => {
    const ran = await runner.read({ argv: ['wedge_qsfp_util'] });
    const complaints = ran.stderr.matchAll(/^Management Interface cannot be inferred\. Port (\d{1,4}) .*/gm);
    const blank = new Map([...complaints].map(([line, number]) => [Number(number) - 1, line]));
    return parseOutput(ran, (stdout) => ({ command: ran.line, blocks: splitBlocks(stdout), blank }));
  });
}

/** The rest of the line that starts with this label. */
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

function parseLanes(block: string, paged: boolean): MediaLane[] | undefined {
  const powers = after(block, '  Rx Pwr (dBm) ')?.split(/ +/);
  if (!powers && !paged) return undefined;
  const row = (label: string): string[] => {
    const cells = after(block, label)?.split(/ +/);
    if (!cells || cells.length !== powers?.length) throw new Error(`expected "${label.trim()}" for every lane`);
    return cells;
  };
  const [txPower, bias] = [row('  Tx Pwr (dBm) '), row('  Tx Bias (mA) ')];
  // An SFP's copy has only some of the flags.
  const flags = (label: string): string[] => (paged || block.includes(label) ? row(label) : []);
  const [los, lol, fault, off] = [flags('  Rx LOS '), flags('  Rx LOL '), flags('  Tx Fault '), flags('  Tx Disable ')];
  const bitAt = (cells: string[], lane: number): boolean | undefined =>
    cells.length > 0 ? bit(cells[lane] ?? '') : undefined;
  return powers?.map((power, lane) => ({
    rxPowerDbm: decimal(power),
    txPowerDbm: decimal(txPower[lane] ?? ''),
    txBiasMa: decimal(bias[lane] ?? ''),
    rxLos: bitAt(los, lane),
    rxLol: bitAt(lol, lane),
    txFault: bitAt(fault, lane),
    txDisabled: bitAt(off, lane),
  }));
}

export function parseCopy(block: string): Copy {
  if (!block.endsWith('\n') || !block.includes('\n  Time collected: ')) throw new Error('it is cut short');
  const spec = SPECS.get(after(block, '  Transceiver Management Interface: '));
  const media = after(block, '  Module Media Interface: ');
  if (!spec || !media) throw new Error('expected its management and media interfaces');
  // The service reads a lane's settings only from paged memory, and lists no lanes for a medium that it does not know.
  const paged = spec !== 'SFF-8472' && block.includes('  Tx Disable ');
  const copper = /^(CR\d?|BASE_T)_/.test(media);
  const lanes = copper ? undefined : parseLanes(block, paged);
  const monitor = (label: string): number | undefined =>
    copper ? undefined : decimal(after(block, label)?.slice(0, -2) ?? '');
  const cmis = spec === 'CMIS' && paged;
  const laneStates = after(block, '  Lane state ')?.split(/ +/);
  if (cmis && !laneStates) throw new Error('expected the state of its lanes');
  const checksum = after(block, '  EEPROM Checksum: ');
  if (spec !== 'SFF-8472' && checksum !== 'Valid' && checksum !== 'Invalid') throw new Error('expected its checksum');
  const module: Module = {
    present: true,
    spec,
    medium: copper ? 'copper' : media === 'UNKNOWN' ? undefined : 'optical',
    vendor: after(block, '  Vendor: '),
    partNumber: after(block, '  Vendor PN: '),
    serial: after(block, '  Vendor SN: '),
    badChecksums: checksum === undefined ? undefined : checksum === 'Valid' ? [] : ['EEPROM'],
    moduleState: cmis ? named(MODULE_STATES, after(block, '  Module State: ') ?? '') : undefined,
    dataPathStates: laneStates?.map((word) => named(LANE_STATES, word)),
    hostLaneCount: laneStates?.length,
    mediaLaneCount: laneStates && lanes?.length,
    temperatureC: monitor('  Temperature: '),
    voltageV: monitor('  Supply Voltage: '),
    lanes,
  };
  return { spec, module, paged: paged || (spec === 'SFF-8472' || copper ? false : undefined) };
}
