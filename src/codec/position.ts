import { addPlaces, BYTE_ORDERS, type ByteOrder, bytesIn } from './byte-order.js';
import { quoted } from './errors.js';
import type { Keys } from './keys.js';
import { CODEC_LIMITS } from './limits.js';

const MOST_BYTES = CODEC_LIMITS.layoutBytes;
const MOST_BITS = 8 * MOST_BYTES;
const STRIDES = ['stride', 'byteStride', 'registerStride'];

export const POSITION_KEYS = ['bits', 'offset', 'width', 'byte', 'register', 'bytes', 'endian', 'count', ...STRIDES];

/** How a layout numbers its bits and bytes. */
export interface Numbering {
  readonly msb0: boolean;
  readonly order: ByteOrder;
  readonly registerBytes: number;
  readonly base: number;
}

/** Bits in the layout's own numbering: `first` is the lowest-numbered. */
interface Span {
  readonly first: number;
  readonly width: number;
}

/** Where a field lies, before the size of its layout is known. */
export interface Position {
  /** The bytes that `spans` count within. Absent: the whole layout. */
  readonly window?: { readonly byte: number; readonly size: number };
  /** Most significant first. */
  readonly spans: readonly Span[];
  readonly width: number;
  readonly endian?: 'big' | 'little';
  readonly count?: number;
  readonly bitStride: number;
  readonly byteStride: number;
}

function spanOf(range: unknown, keys: Keys, msb0: boolean): Span {
  if (typeof range === 'number' && range >>> 0 === range) return { first: range, width: 1 };
  const text = Array.isArray(range) && range.length === 2 ? range.map(quoted).join(':') : range;
  const match =
    typeof text !== 'object' && /^\[?(\d{1,9})(?: ?(?::|-|–|\.\.=?) ?(\d{1,9}))?\]?$/.exec(String(text).trim());
  if (!match) return keys.fail(`${quoted(text)} is not a bit or a range such as "${msb0 ? '0:7' : '7:0'}"`, 'bits');
  const [from, to] = [Number(match[1]), Number(match[2] ?? match[1])];
  if (msb0 ? from > to : from < to) {
    keys.fail(`range ${from}:${to} is reversed; the most significant bit comes first, as in ${to}:${from}`, 'bits');
  }
  return { first: Math.min(from, to), width: Math.abs(from - to) + 1 };
}

function rangesIn(bits: unknown): readonly unknown[] {
  if (typeof bits === 'string') return bits.split(',');
  if (!Array.isArray(bits) || bits.length === 0) return [bits];
  return bits.length === 2 && bits.every((end) => typeof end === 'number') ? [bits] : bits;
}

/** Only then do bits in sequence and bytes in sequence run the same way. */
function bitsFollowMemory({ msb0, order }: Numbering): boolean {
  const swaps = Number(order.includes('LITTLE_ENDIAN')) + Number(order.includes('LSW32_IS_FIRST'));
  return swaps === (msb0 ? 0 : 2);
}

/** One past the last bit of any element, counted within the window if there is one. */
function spanEnd({ spans, count = 1, bitStride }: Position): number {
  return spans.reduce((end, span) => Math.max(end, span.first + span.width), 0) + Math.max(0, (count - 1) * bitStride);
}

/** How many bytes a layout needs to hold this field. */
export function bytesNeeded(position: Position): number {
  const { window, count = 1, byteStride } = position;
  return window ? window.byte + window.size + Math.max(0, (count - 1) * byteStride) : Math.ceil(spanEnd(position) / 8);
}

/** Where a field with no address starts: in bytes if `inBytes`, otherwise in bits. */
function next(previous: Position | undefined, inBytes: boolean, keys: Keys, numbering: Numbering): number {
  if (!previous) return 0;
  if (inBytes !== (previous.window !== undefined) && !bitsFollowMemory(numbering)) {
    keys.fail('widths and bytes can follow each other only in a big-endian msb0 or little-endian lsb0 layout');
  }
  if (!previous.window && !inBytes) return spanEnd(previous);
  if (!previous.window && spanEnd(previous) % 8 !== 0) keys.fail('the field before it does not end on a whole byte');
  if (inBytes) return bytesNeeded(previous);
  // A width goes on from the last bit used, which may be in the middle of a byte.
  const size = previous.window?.size ?? 0;
  return 8 * (bytesNeeded(previous) - size) + spanEnd(previous);
}

/** The size that a field's keys give it, in bits, if they do. */
export function statedWidth(keys: Keys, numbering: Numbering): number | undefined {
  if (!keys.has('bits')) return keys.integer('width', 1, MOST_BITS);
  return rangesIn(keys.get('bits')).reduce<number>((sum, range) => sum + spanOf(range, keys, numbering.msb0).width, 0);
}

/** `naturalBytes` is the size of a nested layout, which need not be stated again. */
export function readPosition(keys: Keys, numbering: Numbering, previous?: Position, naturalBytes?: number): Position {
  const { registerBytes, base, msb0 } = numbering;
  if (keys.has('bits')) keys.forbid(['offset', 'width'], 'cannot be given with bits');
  if (keys.has('byte')) keys.forbid(['register'], 'cannot be given with byte');
  const register = keys.integer('register', 0, Number.MAX_SAFE_INTEGER);
  const address = register === undefined ? keys.integer('byte', 0, Number.MAX_SAFE_INTEGER) : register * registerBytes;
  const bytes = keys.integer('bytes', 1, MOST_BYTES);
  const offset = keys.integer('offset', 0, MOST_BITS);
  const inBits = keys.has('bits') || keys.has('width') || offset !== undefined;
  const oneBit = keys.text('type')?.toLowerCase() === 'bool' && !inBits && address === undefined && bytes === undefined;
  const byBytes = address !== undefined || bytes !== undefined || (!inBits && naturalBytes !== undefined);
  if (!inBits && !byBytes && !oneBit) keys.fail('has no position; give bits, width, byte or bytes');

  const width = statedWidth(keys, numbering) ?? (inBits || oneBit ? 1 : undefined);
  const size = bytes ?? (inBits ? undefined : naturalBytes) ?? (register === undefined ? 1 : registerBytes);
  let window: Position['window'];
  if (byBytes) {
    const byte = address === undefined ? next(previous, true, keys, numbering) : address - base * registerBytes;
    window = { byte, size };
  }
  const spans = keys.has('bits')
    ? rangesIn(keys.get('bits')).map((range) => spanOf(range, keys, msb0))
    : [{ first: offset ?? (window ? 0 : next(previous, false, keys, numbering)), width: width ?? 8 * size }];

  const count = keys.integer('count', 1, CODEC_LIMITS.fields);
  if (count === undefined) keys.forbid(STRIDES, 'needs count');
  if (!window) keys.forbid(STRIDES.slice(1), 'needs a field that is placed by byte or register; use stride');
  const [bitStride, byteStride, registerStride] = STRIDES.map((key) => keys.integer(key, -MOST_BITS, MOST_BITS));
  const adjacent = !STRIDES.some((key) => keys.has(key));
  if (bitStride !== undefined && width === undefined) keys.fail('stride counts bits; use byteStride', 'stride');
  return {
    window,
    spans,
    width: width ?? 8 * size,
    endian: keys.choice('endian', ['big', 'little']),
    count,
    bitStride: adjacent ? (width ?? 0) : (bitStride ?? 0),
    byteStride: adjacent && width === undefined ? size : (byteStride ?? 0) + (registerStride ?? 0) * registerBytes,
  };
}

/** The places of element `index`, least significant bit first, in a layout of `size` bytes. */
export function placesAt(position: Position, index: number, size: number, numbering: Numbering, keys: Keys): number[] {
  const { window, endian } = position;
  const start = window ? window.byte + index * position.byteStride : 0;
  const length = window?.size ?? size;
  if (start < 0 || start + length > size) {
    const first = numbering.base * numbering.registerBytes;
    const last = first + size - 1;
    keys.fail(`byte ${first + (start < 0 ? start : start + length - 1)} is out of bounds (${first} to ${last})`);
  }
  const order = window && endian ? BYTE_ORDERS[endian] : numbering.order;
  const places: number[] = [];
  for (const span of position.spans.toReversed()) {
    const first = span.first + index * position.bitStride;
    if (first < 0 || first + span.width > 8 * length) {
      keys.fail(`bit ${first < 0 ? first : first + span.width - 1} is out of bounds (0 to ${8 * length - 1})`);
    }
    const lowest = numbering.msb0 ? 8 * length - first - span.width : first;
    addPlaces(places, lowest, span.width, start, length, order);
  }
  if (window || !endian) return places;
  const { bytes, whole } = bytesIn(places);
  if (!whole) keys.fail('endian needs a field of whole bytes', 'endian');
  return (endian === 'big' ? bytes.reverse() : bytes).flat();
}
