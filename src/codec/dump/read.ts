import { CodecError, quoted } from '../errors.js';
import { CODEC_LIMITS } from '../limits.js';
import { addressOf, lineError, type Row, readRow, UNREAD } from './row.js';
import { linesOf, overLimit, textIn } from './text.js';

/** Bytes at consecutive addresses. */
export interface DumpBlock {
  readonly address: number;
  readonly bytes: Uint8Array;
  /** The other lines since the block before: commands and headings, which may say what this one is. */
  readonly headings: readonly string[];
  readonly line: number;
}

const I2CDUMP_HEADER = /^0\s+1\s+2\s+3\s+4\s+5\s+6\s+7\s+8\s+9\s+a\s/;
const WORD_DUMP = /^(?:0,8\s+1,9\s|[0-9a-f]{7}(?: [0-9a-f]{4}){1,8}$)/i;
const ADDRESS_ALONE = /^[0-9a-f]{6,16}$/i;
/** Unless it follows data on the same line, as after a file with no last line end. */
const PROMPT = /^(?![0-9a-f\s]{14}).*[$#>%❯](?: |$)/i;
const MUCH_HEX = /(?:\b(?:0x)?[0-9a-f]{2}[\s,:]+){3}|[0-9a-f]{12}/i;
const LONGEST_ROW = 2000;

class Blocks {
  private readonly started: { address: number; cells: number[]; headings: string[]; line: number }[] = [];
  private headings: string[] = [];
  private total = 0;

  heading(text: string): void {
    if (this.headings.push(text.slice(0, LONGEST_ROW)) > 50) this.headings.shift();
  }

  add({ address, cells }: Row, line: number): void {
    this.total += cells.length;
    if (this.total > CODEC_LIMITS.dumpBytes) throw overLimit('dumpBytes');
    let open = this.headings.length === 0 ? this.started.at(-1) : undefined;
    for (let at = 0; at < cells.length; at++) {
      if (cells[at] === UNREAD) continue;
      if (!open || open.address + open.cells.length !== address + at) {
        open = { address: address + at, cells: [], headings: this.headings, line };
        if (this.started.push(open) > CODEC_LIMITS.dumpParts) throw overLimit('dumpParts');
        this.headings = [];
      }
      open.cells.push(cells[at] as number);
    }
  }

  /** What a `*` line stands for. */
  repeat(row: Row, until: number, line: number): void {
    const step = row.cells.length;
    if (until <= row.address || (until - row.address) % step !== 0) throw lineError(line, 'a line is missing near "*"');
    if (until - row.address > CODEC_LIMITS.dumpBytes) throw overLimit('dumpBytes');
    for (let address = row.address + step; address < until; address += step) this.add({ ...row, address }, line);
  }

  done(): DumpBlock[] {
    return this.started.map(({ address, cells, headings, line }) => ({
      address,
      bytes: new Uint8Array(cells),
      headings,
      line,
    }));
  }
}

/** Undefined if no line has an address. */
function addressedBlocks(text: string): DumpBlock[] | undefined {
  const blocks = new Blocks();
  let last: Row | undefined;
  let star = 0;
  let i2cdump = false;
  for (const [shown, line] of linesOf(text)) {
    const row = shown.length <= LONGEST_ROW ? readRow(shown, line, i2cdump) : undefined;
    const address = row?.address ?? (last && ADDRESS_ALONE.test(shown) ? addressOf(shown) : undefined);
    if (star && last && address !== undefined) blocks.repeat(last, address, line);
    else if (star && shown) break;
    if (shown) star = shown === '*' && last ? line : 0;
    if (row) blocks.add(row, line);
    else if (WORD_DUMP.test(shown))
      throw lineError(line, '16-bit words hide the byte order; dump bytes ("hexdump -C")');
    else if (shown && !star && address === undefined) {
      i2cdump = I2CDUMP_HEADER.test(shown);
      blocks.heading(shown);
    }
    last = row ?? last;
  }
  if (star) throw lineError(star, 'truncated: no address follows "*" to say how often the row repeats');
  return last && blocks.done();
}

/** `0a1b`, `0a 1b`, `0a:1b`, `{0xa, 0x1b}` or `\x0a\x1b`. */
function plainCells(text: string): number[] | undefined {
  const cells: number[] = [];
  for (const [word] of text.matchAll(/[^\s,;{}[\]"'\\]+/g)) {
    const digits = /^(?:0x)[0-9a-f]$/i.test(word) ? `0${word[2]}` : word.replace(/^0?x|_/gi, '');
    const pairs = /^..[:-]/.test(digits) ? digits.replace(/(..)[:-]/g, '$1') : digits;
    if (pairs.length % 2 !== 0 || /[^0-9a-f]/i.test(pairs)) return undefined;
    if (cells.length + pairs.length / 2 > CODEC_LIMITS.dumpBytes) throw overLimit('dumpBytes');
    for (let at = 0; at < pairs.length; at += 2) cells.push(Number.parseInt(pairs.slice(at, at + 2), 16));
  }
  return cells;
}

function looksLikeHex(text: string): boolean {
  const letters = text.replace(/0x|[\s,]/gi, '');
  return MUCH_HEX.test(text) || letters.replace(/[^0-9a-f]/gi, '').length >= 0.7 * letters.length;
}

/** With no addresses, a skipped line would move every later byte, so only what is clearly not data is skipped. */
function plainBlocks(text: string): DumpBlock[] {
  const blocks = new Blocks();
  let address = 0;
  let after: [string, number] | undefined;
  const notHex = (shown: string, line: number) =>
    lineError(
      line,
      `${quoted(shown)} ${/^[0-9a-fx\s,]+$/i.test(shown) ? 'is truncated: it has half a byte' : 'is not hex'}`,
    );
  for (const [shown, line] of linesOf(text)) {
    if (/^(?:#|\/\/)/.test(shown)) continue;
    const cells = plainCells(shown);
    if (!cells) {
      const start = shown.slice(0, LONGEST_ROW);
      if (!PROMPT.test(start) && looksLikeHex(start)) throw notHex(shown, line);
      if (address > 0) after ??= [shown, line];
    } else if (cells.length > 0) {
      if (after) throw notHex(...after);
      blocks.add({ address, cells }, line);
      address += cells.length;
    }
  }
  return blocks.done();
}

/** The parts of a dump: a binary file, or text from one of the usual tools as pasted from a terminal. */
export function readDumpBlocks(input: string | Uint8Array): DumpBlock[] {
  if (input.length > CODEC_LIMITS.dumpTextLength) throw overLimit('dumpTextLength');
  const text = typeof input === 'string' ? input : textIn(input);
  if (text === undefined) {
    if (input.length > CODEC_LIMITS.dumpBytes) throw overLimit('dumpBytes');
    return [{ address: 0, bytes: new Uint8Array(input as Uint8Array), headings: [], line: 1 }];
  }
  if (text.trim() === '') throw new CodecError('it is empty');
  const addressed = addressedBlocks(text);
  const blocks = addressed ?? plainBlocks(text);
  if (blocks.length > 0) return blocks;
  throw new CodecError(addressed ? 'no byte could be read: every one is XX' : `no hex bytes in ${quoted(text.trim())}`);
}

/** The bytes of a dump that has no gap, from its first address on. */
export function readDumpBytes(input: string | Uint8Array): Uint8Array {
  const blocks = readDumpBlocks(input);
  const start = blocks[0]?.address ?? 0;
  const all = new Uint8Array(blocks.reduce((sum, { bytes }) => sum + bytes.length, 0));
  let next = start;
  for (const { address, bytes, line } of blocks) {
    const [expected, found] = [next, address].map((at) => `0x${at.toString(16)}`);
    if (address > next) throw lineError(line, `the bytes from ${expected} up to ${found} are missing`);
    if (address < next) throw lineError(line, `the address goes back to ${found}; give one dump at a time`);
    all.set(bytes, address - start);
    next += bytes.length;
  }
  return all;
}
