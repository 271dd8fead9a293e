import { quoted } from '../errors.js';
import { integerOfText } from '../hex.js';
import { numberOfText, refuse, type ValueType } from './value-type.js';

export interface IntegerOptions {
  readonly width: number;
  readonly signed: boolean;
  readonly unit?: string;
}

function withSign(width: number, signed: boolean): Pick<ValueType, 'fromRaw'> & { inline(raw: string): string } {
  const half = 2 ** (width - 1);
  if (!signed) return { fromRaw: (raw) => raw, inline: (raw) => raw };
  return {
    fromRaw: (raw) => ((raw as number) >= half ? (raw as number) - 2 * half : raw),
    inline: (raw) =>
      width <= 32 ? `(${raw}<<${32 - width}>>${32 - width})` : `(${raw}-(${raw}>=${half}?${2 * half}:0))`,
  };
}

/** A whole number, as a `bigint` if `big`. `shift` low bits are zero and are not stored. */
export function integerType({ width, signed, unit }: IntegerOptions, big: boolean, shift: number): ValueType {
  const sign = withSign(width, signed);
  const step = 2 ** shift;
  const show = (value: bigint | number) => (shift && value >= 0 ? `0x${value.toString(16)}` : `${value}`);
  return {
    form: big ? 'bigint' : 'number',
    unit,
    plain: big || shift ? undefined : signed ? 'int' : 'uint',
    fromRaw: big
      ? (raw) => (signed ? BigInt.asIntN(width, raw as bigint) : (raw as bigint)) << BigInt(shift)
      : (raw) => (sign.fromRaw(raw) as number) * step,
    inline: big ? undefined : (raw) => (shift ? `${sign.inline(raw)}*${step}` : sign.inline(raw)),
    toRaw(value, field) {
      if (typeof value !== 'bigint' && !Number.isInteger(value))
        refuse(field, `${quoted(value)} is not a whole number`);
      const whole = BigInt(value as number | bigint);
      const stored = whole >> BigInt(shift);
      if (stored !== (signed ? BigInt.asIntN(width, stored) : BigInt.asUintN(width, stored))) {
        const count = 1n << BigInt(width);
        const least = signed ? -count / 2n : 0n;
        const range = [least, least + count - 1n].map((end) => show(end << BigInt(shift))).join(' to ');
        refuse(field, `${quoted(value)} does not fit ${width} bits${width + shift > 128 ? '' : ` (${range})`}`);
      }
      if (typeof value === 'number' && !Number.isSafeInteger(value)) {
        refuse(field, `${value} is past 53 bits, where a number is not exact; give a bigint, or quote it in a file`);
      }
      if (stored << BigInt(shift) !== whole)
        refuse(field, `${show(whole)} is not a multiple of ${1n << BigInt(shift)}`);
      const raw = BigInt.asUintN(width, stored);
      return big ? raw : Number(raw);
    },
    fromText: (text) => integerOfText(text) ?? integerOfText(unit ? text.replace(unit, '') : text) ?? text,
    toText: (value) => show(value as number | bigint),
  };
}

/** `raw * scale + add`, which covers fixed point too. */
export function scaledType(options: IntegerOptions, scale: number, add: number, round: boolean): ValueType {
  const { width, signed, unit } = options;
  const sign = withSign(width, signed);
  // Dividing by 10000 gives 3.3438 where multiplying by 0.0001 gives 3.3438000000000003.
  const divisor = 1 / Math.round(1 / scale) === scale ? Math.round(1 / scale) : undefined;
  const scaled = (steps: number) => (divisor ? steps / divisor : steps * scale) + add;
  const least = signed ? -(2 ** (width - 1)) : 0;
  const most = least + 2 ** width - 1;
  return {
    form: 'number',
    unit,
    fromRaw: (raw) => scaled(sign.fromRaw(raw) as number),
    inline: (raw) => `${sign.inline(raw)}${divisor ? `/(${divisor})` : `*(${scale})`}+(${add})`,
    toRaw(value, field) {
      if (typeof value !== 'number' || !Number.isFinite(value)) refuse(field, `${quoted(value)} is not a number`);
      const exact = divisor ? (value - add) * divisor : (value - add) / scale;
      const steps = Math.round(exact);
      if (steps < least || steps > most) {
        refuse(field, `${value} does not fit ${width} bits (${scaled(least)} to ${scaled(most)})`);
      }
      if (!round && Math.abs(exact - steps) > 1e-6 && scaled(steps) !== value) {
        refuse(field, `${value} lies between ${scaled(Math.floor(exact))} and ${scaled(Math.ceil(exact))}; give one`);
      }
      return steps < 0 ? steps + 2 ** width : Math.abs(steps);
    },
    fromText: (text) => numberOfText(text, unit),
    toText: String,
  };
}

function halfOf(raw: number): number {
  const [exponent, mantissa] = [(raw >> 10) & 31, raw & 1023];
  if (exponent === 31 && mantissa) return Number.NaN;
  const size = exponent === 31 ? Infinity : (exponent ? 1024 + mantissa : mantissa) * 2 ** (Math.max(exponent, 1) - 25);
  return raw >> 15 ? -size : size;
}

function halfBits(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const size = Math.abs(value);
  const exponent = Math.min(16, Math.max(-14, Math.floor(Math.log2(size))));
  const steps = size * 2 ** (10 - exponent);
  const nearest = steps % 1 === 0.5 ? 2 * Math.round(steps / 2) : Math.round(steps);
  return (value < 0 || Object.is(value, -0) ? 0x8000 : 0) + Math.min(0x7c00, (exponent + 14) * 1024 + nearest);
}

/** IEEE 754 binary16, binary32 or binary64. */
export function floatType(width: number, unit?: string): ValueType {
  const view = new DataView(new ArrayBuffer(8));
  const type: ValueType = {
    form: width === 64 ? 'bigint' : 'number',
    unit,
    fromRaw(raw) {
      if (width === 16) return halfOf(raw as number);
      if (width === 32) view.setUint32(0, raw as number);
      else view.setBigUint64(0, raw as bigint);
      return width === 32 ? view.getFloat32(0) : view.getFloat64(0);
    },
    toRaw(value, field) {
      if (typeof value !== 'number') refuse(field, `${quoted(value)} is not a number`);
      if (width === 32) view.setFloat32(0, value);
      else view.setFloat64(0, value);
      const raw = width === 16 ? halfBits(value) : width === 32 ? view.getUint32(0) : view.getBigUint64(0);
      if (Number.isFinite(value) && !Number.isFinite(type.fromRaw(raw))) {
        refuse(field, `${value} does not fit a ${width}-bit float`);
      }
      return raw;
    },
    fromText: (text) => numberOfText(text, unit),
    toText: (value) => (Object.is(value, -0) ? '-0' : String(value)),
  };
  return type;
}
