import { CodecError, quoted } from './errors.js';
import { CODEC_LIMITS } from './limits.js';

function unsigned(value: number | bigint, what: string): bigint {
  if ((typeof value !== 'bigint' && !Number.isSafeInteger(value)) || value < 0) {
    throw new CodecError(`${what} ${quoted(value)} is not an exact unsigned integer; past 53 bits use a bigint`);
  }
  return BigInt(value);
}

/** The mask's lowest set bit, after checking that its bits are adjacent. */
function lowestBit(mask: bigint): bigint {
  const lowest = mask & -mask;
  if (mask === 0n || ((mask + lowest) & mask) !== 0n) {
    throw new CodecError(`mask 0x${mask.toString(16)} is not one run of set bits`);
  }
  return lowest;
}

/** Bits `high` down to `low` set. Numbers reach bit 52; give bigints for more. */
export function genMask(high: number, low: number): number;
export function genMask(high: bigint, low: bigint): bigint;
export function genMask(high: number | bigint, low: number | bigint): number | bigint {
  const [top, bottom] = [unsigned(high, 'bit'), unsigned(low, 'bit')];
  if (top < bottom) throw new CodecError(`genMask(${high}, ${low}) is reversed: the high bit comes first`);
  if (top >= CODEC_LIMITS.integerBits) throw new CodecError(`bit ${high} is past ${CODEC_LIMITS.integerBits - 1}`);
  const mask = (2n << top) - (1n << bottom);
  if (typeof high === 'bigint') return mask;
  if (high > 52) throw new CodecError(`a number cannot hold bit ${high}; use genMask(${high}n, ${low}n)`);
  return Number(mask);
}

/** The bits of `register` under `mask`, moved down to bit 0. The result has the type of the mask. */
export function fieldGet(mask: number, register: number | bigint): number;
export function fieldGet(mask: bigint, register: number | bigint): bigint;
export function fieldGet(mask: number | bigint, register: number | bigint): number | bigint {
  const bits = unsigned(mask, 'mask');
  const value = (unsigned(register, 'register') & bits) / lowestBit(bits);
  return typeof mask === 'bigint' ? value : Number(value);
}

/** `value` moved up under `mask`. A value that does not fit is refused. */
export function fieldPrep(mask: number, value: number | bigint): number;
export function fieldPrep(mask: bigint, value: number | bigint): bigint;
export function fieldPrep(mask: number | bigint, value: number | bigint): number | bigint {
  const bits = unsigned(mask, 'mask');
  const placed = unsigned(value, 'value') * lowestBit(bits);
  if (placed > bits) throw new CodecError(`${value} does not fit mask 0x${bits.toString(16)}`);
  return typeof mask === 'bigint' ? placed : Number(placed);
}
