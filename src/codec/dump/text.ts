import { CodecError } from '../errors.js';
import { CODEC_LIMITS } from '../limits.js';

// biome-ignore lint/suspicious/noControlCharactersInRegex: no terminal prints these as text
const CONTROL = /[\u0000-\u0006\u000e-\u001a\u001c-\u001f]/g;
// biome-ignore lint/suspicious/noControlCharactersInRegex: colours, window titles and padding in a capture
const ESCAPES = /\u001b\[[0-9;?]{0,40}[a-z]|\u001b\][^\u0007\u001b\n]{0,300}\u0007|\0+/gi;

const LIMIT_UNITS = { dumpBytes: 'bytes', dumpTextLength: 'bytes of text', dumpLines: 'lines', dumpParts: 'parts' };

export function overLimit(limit: keyof typeof LIMIT_UNITS): CodecError {
  return new CodecError(`over the limit on dump size (${CODEC_LIMITS[limit]} ${LIMIT_UNITS[limit]})`);
}

function encodingOf(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  // Without a mark, a few 16-bit registers would pass for UTF-16 text.
  const start = bytes.subarray(0, 24);
  if (start.length < 24) return 'utf-8';
  if (start.every((byte, at) => (byte === 0) === (at % 2 === 1))) return 'utf-16le';
  return start.every((byte, at) => (byte === 0) === (at % 2 === 0)) ? 'utf-16be' : 'utf-8';
}

/** The text in a file, or undefined if it is binary. */
export function textIn(bytes: Uint8Array): string | undefined {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  // A prompt may hold a few characters that are not ASCII, and a serial console adds the odd NUL. Binary has many.
  const sample = text.slice(0, 4096);
  const odd = sample.replace(/[\s -~]/g, '');
  const controls = odd.match(CONTROL)?.length ?? 0;
  const binary = sample.length < 24 ? odd.length > 0 : odd.length > sample.length / 8 || controls > sample.length / 200;
  return binary ? undefined : text;
}

/** Lines as a terminal showed them, trimmed, each with its number. */
export function* linesOf(text: string): Generator<[text: string, line: number]> {
  const shown = text.includes('\u001b') || text.includes('\0') ? text.replace(ESCAPES, '') : text;
  const lineEnd = /\r{1,2}\n|[\r\n]|$/g;
  for (let start = 0, line = 1; start < shown.length; line++) {
    if (line > CODEC_LIMITS.dumpLines) throw overLimit('dumpLines');
    const end = lineEnd.exec(shown)?.index ?? shown.length;
    if (end > start) yield [shown.slice(start, end).trim(), line];
    start = lineEnd.lastIndex;
  }
}
