import { remembering } from '../../base/remember.js';
import type { Lane } from '../../readings/port.js';

/** One lane of `phy diag PORT dsc`. */
export interface DscRow {
  /** Counted within its SerDes core. */
  readonly number: number;
  /** By the header's names, without spaces. The group after `LN` is named `MODE`. */
  readonly cells: Readonly<Record<string, string>>;
  readonly lane: Lane;
  /** The row, its core's row, and their headers. */
  readonly text: string;
}

interface Core {
  /** For each of the core's PLLs. */
  readonly locks: readonly boolean[];
  readonly text: string;
}

const LONGEST_ROW = 600;
const CORE_HEADER = /^ *CORE +RST/;
const CORE_ROW = /^ *\d\d .*\dMHz .*\dGHz /;
const BIT = /^[01]\*?$/;

/** A cell is a word, values joined by commas, or a group in brackets, which in a header may follow a name. */
function cellsOf(line: string, isHeader: boolean): string[] {
  const joined = line.replace(/\s+/g, ' ').replace(/ ?, ?/g, ',');
  const cell = isHeader ? /[^ ()]*\([^()]*\)|[^ ()]+/g : /\([^()]*\)|[^ ()]+/g;
  return (joined.match(cell) ?? []).map((text) => text.replaceAll(' ', ''));
}

const valuesIn = (cell = ''): string[] => cell.replace(/[()]/g, '').split(',');

const numberIn = (text = ''): number | undefined => (/^[+-]?\d+(\.\d+)?$/.test(text) ? Number(text) : undefined);

function coreOf(header: string, row: string): Core | undefined {
  const [names, cells] = [cellsOf(header, true), cellsOf(row, false)];
  if (!names.includes('PLL_LOCK')) return undefined;
  // Counted from the right, because cells further left hold spaces: `(10) 70C`.
  const locks = valuesIn(cells.at(names.indexOf('PLL_LOCK') - names.length));
  if (cells.length < names.length || !locks.every((lock) => BIT.test(lock)))
    throw new Error('PLL_LOCK is not readable');
  return { locks: locks.map((lock) => lock.startsWith('1')), text: `${header}\n${row}\n` };
}

/** A core with two PLLs powers only those in use; the lane's mode then ends with its Tx and Rx PLL. */
function pllLockOf({ locks }: Core, modeName: string, mode: string): boolean | undefined {
  const chosen = locks.length > 1 && modeName.endsWith(',PLL)');
  const used = chosen
    ? valuesIn(mode)
        .slice(-2)
        .map((pll) => locks[Number(pll)])
    : locks;
  if (used.some((lock) => lock === undefined)) throw new Error("the lane's PLL is not readable");
  return chosen || new Set(used).size === 1 ? used.every(Boolean) : undefined;
}

function rowOf(header: string, line: string, core: Core | undefined): DscRow {
  const [names, values] = [cellsOf(header, true), cellsOf(line, false)];
  const number = Number(values[0]);
  // The last column, BER, is empty unless a pattern checker runs.
  const least = names.at(-1) === 'BER' ? names.length - 1 : names.length;
  const cells = Object.fromEntries(values.map((value, at) => [at === 1 ? 'MODE' : names[at], value]));
  const { SD = '', LCK = '' } = cells;
  if (values.length < least || values.length > names.length || !BIT.test(SD) || !BIT.test(LCK)) {
    throw new Error(`the row of lane ${number} does not fit its header`);
  }
  const lane: Lane = {
    signalDetect: SD.startsWith('1'),
    cdrLock: LCK.startsWith('1'),
    pllLock: core && pllLockOf(core, names[1] ?? '', cells.MODE ?? ''),
    changed: `${SD}${LCK}`.includes('*'),
    snrDb: numberIn(cells.SNR),
    peak: numberIn(valuesIn(cells[names.find((name) => /^PF[(,]/.test(name)) ?? ''])[0]),
    vga: numberIn(cells.VGA),
    ppm: numberIn(cells.RXPPM),
  };
  return { number, cells, lane, text: `${core?.text ?? ''}${header}\n${line}\n` };
}

/** Reads whole lines. Each SerDes generation has its own columns, and some print a pair of tables for each lane. */
export const parseDsc = remembering((output: string): readonly DscRow[] => {
  const lines = output.split('\n').map((line) => (line.length > LONGEST_ROW ? '?' : line));
  const rows: DscRow[] = [];
  let core: Core | undefined;
  let header: string | undefined;
  lines.forEach((line, at) => {
    if (CORE_HEADER.test(line)) core = coreOf(line, lines[at + 1] ?? '');
    else if (CORE_ROW.test(line) && !CORE_HEADER.test(lines[at - 1] ?? '')) throw new Error('a core row has no header');
    else if (/^ *LN +\(/.test(line)) header = line;
    else if (header && /^ *\d+ +\(/.test(line)) rows.push(rowOf(header, line, core));
    else if (line.trim() !== '') header = undefined;
  });
  if (rows.length === 0) throw new Error('no table of lanes');
  return rows;
});
