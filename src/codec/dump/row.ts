import { CodecError, quoted } from '../errors.js';

/** A byte that the tool could not read (`XX`) or was told to skip. */
export const UNREAD = -1;

export interface Row {
  readonly address: number;
  readonly cells: readonly number[];
}

const ROW_BYTES = 16;
const WITH_COLON = /^(?:0x)?([0-9a-f]{2,16}):(\s+)(?=(?:[0-9a-f]{2}|XX)+(?:\s|$))/i;
const WITHOUT_COLON = /^([0-9a-f]{6,16})(\s+)(?=[0-9a-f]{2}(?:\s|$))/i;
const OD_ADDRESS = /^[0-7]{7}$/;
const PAIRS_TO_THE_END = /^(?:\s+[0-9a-f]{2}){1,8}(?:\s*\|.*)?$/i;

export function lineError(line: number, problem: string): CodecError {
  return new CodecError(`line ${line}: ${problem}`);
}

/** `od` counts in octal unless told otherwise, and shows it by using seven digits. */
export function addressOf(digits: string): number {
  return Number.parseInt(digits, OD_ADDRESS.test(digits) ? 8 : 16);
}

/** Negative, by more than any other digit can make up, if it is not a hex digit. */
function digitAt(text: string, at: number): number {
  const code = text.charCodeAt(at);
  if (code >= 48 && code <= 57) return code - 48;
  return (code | 32) >= 97 && (code | 32) <= 102 ? (code | 32) - 87 : -256;
}

function isSpaceAt(text: string, at: number): boolean {
  const code = text.charCodeAt(at);
  return code === 32 || code === 9 || code === 0xa0;
}

const asText = (cells: readonly number[]) =>
  cells.map((cell) => (cell >= 32 && cell < 127 ? String.fromCharCode(cell) : '.')).join('');

/** One line with an address and bytes, less any text column. Undefined if the line is something else. */
export function readRow(text: string, line: number, i2cdump: boolean): Row | undefined {
  const withColon = WITH_COLON.exec(text);
  const [head, digits = '', indent = ''] = withColon ?? WITHOUT_COLON.exec(text) ?? [];
  if (head === undefined) return undefined;
  // `i2cdump -r` leaves the cells before its range blank.
  const cells: number[] = [];
  if (i2cdump) while (3 * cells.length + 4 <= indent.length) cells.push(UNREAD);
  let at = head.length;
  let group = 0;
  while (at < text.length) {
    const [start, before] = [at, cells.length];
    for (; at < text.length && !isSpaceAt(text, at); at += 2) {
      const cell = 16 * digitAt(text, at) + digitAt(text, at + 1);
      if (cell < 0 && !text.startsWith('XX', at)) break;
      cells.push(cell < 0 ? UNREAD : cell);
    }
    group ||= cells.length - before;
    if ((at < text.length && !isSpaceAt(text, at)) || cells.length - before > group) {
      cells.length = before;
      // A web page squeezes the gap before the text column down to one space.
      if (text[start] === '|' || (before === ROW_BYTES && text.length - start <= ROW_BYTES)) break;
      const word = quoted(text.slice(start).split(/\s/, 1)[0]);
      throw lineError(line, at + 1 === text.length ? `truncated in the middle of a byte` : `${word} is not hex`);
    }
    const end = at;
    while (isSpaceAt(text, at)) at++;
    if (at - end < 2) continue;
    // A wide gap comes before the text column, and in some tools after the eighth byte too.
    const rest = text.slice(end);
    if (group === 1 && cells.length === 8 && at - end === 2) {
      if (rest.length > 10 || (PAIRS_TO_THE_END.test(rest) && rest.trim() !== asText(cells).trim())) continue;
    }
    if (group > 1 && rest.trim() !== asText(cells).trim() && sameLetters(rest.trim(), asText(cells).trim())) {
      throw lineError(line, 'its groups are byte-swapped, as by "xxd -e"; dump without -e');
    }
    break;
  }
  return { address: withColon ? Number.parseInt(digits, 16) : addressOf(digits), cells };
}

function sameLetters(a: string, b: string): boolean {
  const sorted = (text: string) => [...text.replaceAll(' ', '')].sort().join('');
  return sorted(a) === sorted(b) && a.replace(/\s+/g, ' ') !== b.replace(/\s+/g, ' ');
}
