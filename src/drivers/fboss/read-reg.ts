import { type Evidence, type Reading, read, unreadable } from '../../base/reading.js';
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

function digitOf(code: number): number {
  return code >= 48 && code <= 57 ? code - 48 : code >= 97 && code <= 102 ? code - 87 : Number.NaN;
}

/** Rows such as `0080: 00 11 22 33 44 55 66 77  88 ...`, from the start of a range to its end. */
export function parseHexRows(rows: string, { offset, length }: Range): Uint8Array | undefined {
  const bytes = new Uint8Array(length);
  const byteAt = (at: number): number => digitOf(rows.charCodeAt(at)) * 16 + digitOf(rows.charCodeAt(at + 1));
  let at = 0;
  for (let index = 0; index < length; index++) {
    if (index % 16 === 0) {
      if (index > 0) at = rows.indexOf('\n', at - 1) + 1;
      if (byteAt(at) * 256 + byteAt(at + 2) !== offset + index || rows[at + 4] !== ':') return undefined;
      at += 6;
    } else if (index % 8 === 0) at++;
    const byte = byteAt(at);
    if (Number.isNaN(byte)) return undefined;
    bytes[index] = byte;
    at += 3;
  }
  return bytes;
}

function command(range: Range, ids: readonly number[]): string[] {
  const page = range.page === undefined ? [] : ['--page', `${range.page}`];
  const numbers = ids.map((id) => `${id + 1}`);
  return [
    'wedge_qsfp_util',
    ...numbers,
    '--read-reg',
    '--offset',
    `${range.offset}`,
    '--length',
    `${range.length}`,
    ...page,
  ];
}

function splitByModule(ran: Ran): Map<number, string> {
  const parts = ran.stdout.split(HEADING).slice(1);
  return new Map(parts.map((part) => [Number.parseInt(part, 10) - 1, part]));
}

function groupsOf(ids: readonly number[]): number[][] {
  const groups = new Map<number, number[]>();
  for (const id of ids) groups.set(Math.floor(id / GROUP), [...(groups.get(Math.floor(id / GROUP)) ?? []), id]);
  return groups.size > 1 ? [...groups.values()] : ids.map((id) => [id]);
}

/**
 * The tool stops at the first module that does not answer, and exits 0. The modules after it are asked for again in
 * groups, and then one by one: at most two more round trips, however many are stuck.
 */
async function readBatch(runner: Runner, range: Range, ids: readonly number[]): Promise<Map<number, RangeReading>> {
  const ran = await runner.read({ argv: command(range, ids) });
  const failure = failureOf(ran);
  if (failure) return new Map(ids.map((id) => [id, failure]));
  const parts = splitByModule(ran);
  const stuck = Number(/^QSFP (\d{1,4}): fail to read module/m.exec(ran.stderr)?.[1]) - 1;
  const readings = new Map<number, RangeReading>();
  const skipped: number[] = [];
  for (const id of ids) {
    const part = parts.get(id);
    const evidence: Evidence[] = [
      { command: ran.line, text: () => (part && id !== stuck ? HEADING + part : ran.stderr) },
    ];
    const bytes = part && parseHexRows(part.slice(part.indexOf('\n') + 1), range);
    if (bytes || id === stuck) readings.set(id, read(bytes || undefined, evidence));
    else if (id > stuck && ids.includes(stuck)) skipped.push(id);
    else readings.set(id, unreadable('wedge_qsfp_util --read-reg did not print all the bytes', evidence));
  }
  const retried = await Promise.all(groupsOf(skipped).map((group) => readBatch(runner, range, group)));
  for (const more of retried) for (const [id, reading] of more) readings.set(id, reading);
  return readings;
}

/** Reads through qsfp_service. Modules of which the same range is wanted at the same time share one command. */
export async function readRange(runner: Runner, id: number, range: Range): Promise<RangeReading> {
  const readings = await runner.gather(`read-reg ${range.page} ${range.offset} ${range.length}`, id, (ids) =>
    readBatch(
      runner,
      range,
      ids.toSorted((a, b) => a - b),
    ),
  );
  return readings.get(id) ?? unreadable('wedge_qsfp_util was not asked for this module');
}
