import { INPUT_LIMITS } from '../../../base/limits.js';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const COMMA = 0x2c;
const COLON = 0x3a;
const OPEN = 0x7b;
const CLOSE = 0x7d;
const OPEN_LIST = 0x5b;
const CLOSE_LIST = 0x5d;
const SPACE = 0x20;
const NEWLINE = 0x0a;
/** No hardware key is nearly this long. */
const LONGEST_KEY = 512;

type Expecting = 'start' | 'key' | 'colon' | 'value' | 'comma' | 'nothing';

/**
 * Reads a database's JSON a chunk at a time, and hands over the top-level entries whose key is wanted.
 * The rest, which can be hundreds of megabytes of routes, is only scanned for its end.
 */
export class KeyFilter {
  private expecting: Expecting = 'start';
  private inside: 'key' | 'value' | undefined;
  private inString = false;
  private escaped = false;
  private atLineStart = true;
  private depth = 0;
  private key = '';
  private pieces: Buffer[] | undefined;
  private offset = 0;
  private broken: string | undefined;

  constructor(
    private readonly wanted: RegExp,
    private readonly keep: (key: string, json: string) => void,
    /** Told the size of each piece that is held, so that it can refuse too much. */
    private readonly charge: (bytes: number) => void,
    private readonly skip: (key: string) => void = () => {},
  ) {}

  write(chunk: Buffer): void {
    let at = 0;
    while (at < chunk.length && !this.broken) {
      if (this.inside === 'key') at = this.readKey(chunk, at);
      else if (this.inside === 'value') at = this.readValue(chunk, at);
      else at = this.readPunctuation(chunk, at);
    }
    this.offset += chunk.length;
  }

  /** What is wrong with the text, if anything. */
  end(): string | undefined {
    if (this.broken || this.expecting === 'nothing') return this.broken;
    return this.expecting === 'start' ? 'holds no JSON object' : 'is cut short';
  }

  private readPunctuation(chunk: Buffer, at: number): number {
    const byte = chunk[at] as number;
    const { expecting, atLineStart } = this;
    if (byte <= SPACE) {
      this.atLineStart ||= byte === NEWLINE;
      return at + 1;
    }
    this.atLineStart = false;
    // A dump holds the command's stderr too, and a saved terminal has a prompt before and after.
    if (expecting === 'start') this.expecting = byte === OPEN && atLineStart ? 'key' : 'start';
    else if (expecting === 'nothing' && byte !== QUOTE && byte !== CLOSE) return at + 1;
    else if (expecting === 'key' && byte === QUOTE) [this.inside, this.key] = ['key', ''];
    else if (expecting === 'colon' && byte === COLON) this.expecting = 'value';
    else if (expecting === 'comma' && byte === COMMA) this.expecting = 'key';
    else if ((expecting === 'comma' || expecting === 'key') && byte === CLOSE) this.expecting = 'nothing';
    else if (expecting === 'value' && byte === OPEN) {
      this.inside = 'value';
      this.pieces = this.key.length <= LONGEST_KEY && this.wanted.test(this.key) ? [] : undefined;
      return at;
    } else this.broken = `is not a database's JSON at byte ${this.offset + at}`;
    return at + 1;
  }

  private readKey(chunk: Buffer, from: number): number {
    let at = from;
    for (; at < chunk.length && (this.escaped || chunk[at] !== QUOTE); at++) {
      this.escaped = !this.escaped && chunk[at] === BACKSLASH;
    }
    if (this.key.length <= LONGEST_KEY) this.key += chunk.toString('latin1', from, at);
    if (at < chunk.length) [this.inside, this.expecting] = [undefined, 'colon'];
    return at + 1;
  }

  private readValue(chunk: Buffer, from: number): number {
    let { depth, inString, escaped } = this;
    let at = from;
    do {
      const byte = chunk[at++];
      if (inString) {
        inString = escaped || byte !== QUOTE;
        escaped = !escaped && byte === BACKSLASH;
      } else if (byte === QUOTE) inString = true;
      else if (byte === CLOSE || byte === CLOSE_LIST) depth--;
      else if (byte === OPEN || byte === OPEN_LIST) depth++;
    } while (at < chunk.length && depth > 0 && depth <= INPUT_LIMITS.nesting);
    this.depth = depth;
    this.inString = inString;
    this.escaped = escaped;

    if (depth > INPUT_LIMITS.nesting) this.broken = `is over the limit on nesting (${INPUT_LIMITS.nesting})`;
    if (this.pieces) {
      this.charge(at - from);
      this.pieces.push(Buffer.from(chunk.subarray(from, at)));
    }
    if (depth === 0) this.endValue();
    return at;
  }

  private endValue(): void {
    this.inside = undefined;
    this.expecting = 'comma';
    // The key stays as it is written, escapes and all.
    if (this.pieces) this.keep(Buffer.from(this.key, 'latin1').toString(), Buffer.concat(this.pieces).toString());
    else this.skip(this.key.slice(0, LONGEST_KEY));
  }
}
