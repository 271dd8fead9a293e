import { addTo, groupBy } from '../../base/collections.js';
import { type Evidence, type Reading, read, unreadable } from '../../base/reading.js';
import type { Command } from '../../transport/command.js';
import type { Ran, Runner } from '../../transport/runner.js';
import { failureOf } from '../parse-output.js';

/** Bytes of a module's memory. With `page`, qsfp_service selects that upper page first. */
export interface Range {
  readonly page?: number;
  readonly offset: number;
  readonly length: number;
}

/** The bytes, or `undefined` from a module that did not answer. */
export type RangeReading = Reading<Uint8Array | undefined>;

/** Modules that share a controller tend to fail together: a PIM has this many. */
const GROUP = 16;
const HEADING = 'Port Id : ';

const [NEWLINE, SPACE] = [10, 32];
/** `0080:` */
const ADDRESS_LENGTH = 5;
/** By character code. */
const HEX_DIGITS = Int8Array.from({ length: 128 }, (_, code) =>
  '0123456789abcdef'.indexOf(String.fromCharCode(code).toLowerCase()),
);

/** Rows such as `0080: 00 11 22 33 44 55 66 77  88 ...`, after the module's number. A pattern would make 1 MB of garbage a switch. */
function parseHexRows(rows: string, firstRow: string, length: number): Uint8Array | undefined {
  if (!rows.startsWith(firstRow)) return undefined;
  const bytes = new Uint8Array(length);
  let count = 0;
  for (let at = 0; at < rows.length; at++) {
    const code = rows.charCodeAt(at);
    if (code === NEWLINE && rows[at + ADDRESS_LENGTH] === ':') at += ADDRESS_LENGTH;
    if (code <= SPACE) continue;
    const high = HEX_DIGITS[code] ?? -1;
    const low = HEX_DIGITS[rows.charCodeAt(++at)] ?? -1;
    if (high < 0 || low < 0) return undefined;
    bytes[count++] = 16 * high + low;
  }
  return count === length ? bytes : undefined;
}

function command({ offset, length, page }: Range, ids: readonly number[]): Command {
  const modules = ids.map((id) => `${id + 1}`);
  const range = [
    '--offset',
    `${offset}`,
    '--length',
    `${length}`,
    ...(page === undefined ? [] : ['--page', `${page}`]),
  ];
  return {
    id: 'fboss.module-memory',
    args: { modules, offset, length, page },
    argv: ['wedge_qsfp_util', ...modules, '--read-reg', ...range],
  };
}

function splitByModule(ran: Ran): Map<number, string> {
  const parts = ran.stdout.split(HEADING).slice(1);
  return new Map(parts.map((part) => [Number.parseInt(part, 10) - 1, part]));
}

function groupsOf(ids: readonly number[]): number[][] {
  const groups = groupBy(ids, (id) => `${Math.floor(id / GROUP)}`);
  return groups.length > 1 ? groups : ids.map((id) => [id]);
}

/**
 * The tool stops at the first module that does not answer, and exits 0. The modules after it are asked for again in
 * groups, and then one by one: at most two more round trips, however many are stuck.
 */
async function readBatch(runner: Runner, range: Range, ids: readonly number[]): Promise<Map<number, RangeReading>> {
  const ran = await runner.read(command(range, ids));
  const failure = failureOf(ran);
  if (failure) return new Map(ids.map((id) => [id, failure]));
  const parts = splitByModule(ran);
  const stuck = Number(/^QSFP (\d{1,4}): fail to read module/m.exec(ran.stderr)?.[1]) - 1;
  const readings = new Map<number, RangeReading>();
  const skipped: number[] = [];
  const firstRow = `\n${range.offset.toString(16).padStart(4, '0')}: `;
  let last: { rows?: string; bytes?: Uint8Array } = {};
  for (const id of ids) {
    const part = parts.get(id);
    const evidence: Evidence[] = [
      { command: ran.line, text: () => (part && id !== stuck ? HEADING + part : ran.stderr) },
    ];
    // Modules of one kind hold the same limits and settings, so most pages are the one before.
    const rows = part?.slice(part.indexOf('\n'));
    if (rows !== last.rows) last = { rows, bytes: rows ? parseHexRows(rows, firstRow, range.length) : undefined };
    const { bytes } = last;
    if (bytes || id === stuck) readings.set(id, read(bytes, evidence));
    else if (id > stuck && ids.includes(stuck)) skipped.push(id);
    else readings.set(id, unreadable('wedge_qsfp_util --read-reg did not print all the bytes', evidence));
  }
  const retried = await Promise.all(groupsOf(skipped).map((group) => readBatch(runner, range, group)));
  for (const more of retried) for (const [id, reading] of more) readings.set(id, reading);
  return readings;
}

interface Wanted {
  readonly id: number;
  readonly ranges: readonly Range[];
}

async function readWanted(runner: Runner, wanted: readonly Wanted[]): Promise<Map<Range, Map<number, RangeReading>>> {
  const idsByRange = new Map<Range, number[]>();
  for (const { id, ranges } of wanted.toSorted((a, b) => a.id - b.id)) {
    for (const range of ranges) addTo(idsByRange, range, id);
  }
  const batches = [...idsByRange].map(async ([range, ids]) => [range, await readBatch(runner, range, ids)] as const);
  return new Map(await Promise.all(batches));
}

/** Reads through qsfp_service. Modules of which the same `Range` object is wanted at the same time share one command. */
export async function readRanges(runner: Runner, id: number, ranges: readonly Range[]): Promise<RangeReading[]> {
  const readings = await runner.gather('read-reg', { id, ranges }, (wanted) => readWanted(runner, wanted));
  return ranges.map((range) => readings.get(range)?.get(id) ?? unreadable('wedge_qsfp_util was not asked for it'));
}
