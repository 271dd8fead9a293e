import { CodecError } from '../errors.js';
import type { Raw, RawForm } from '../pieces.js';

/** What a field's bits mean. `field` is only for messages. */
export interface ValueType {
  readonly form: RawForm;
  readonly unit?: string;
  /** The value is the raw number itself, or that with a sign, so compiled code can skip `toRaw`. */
  readonly plain?: 'uint' | 'int';
  fromRaw(raw: Raw): unknown;
  /** Refuses a value that does not fit. */
  toRaw(value: unknown, field: string): Raw;
  /** The value that a person means by this text; or the text itself, for `toRaw` to refuse. */
  fromText(text: string): unknown;
  /** The inverse of `fromText`. */
  toText(value: unknown): string;
  /** `fromRaw` as an expression for compiled code. Built from numbers only, never from a name. */
  inline?(raw: string): string;
  /** `fromRaw` for bytes that compiled code has already made into one character each. */
  fromCodes?(text: string): unknown;
}

export function refuse(field: string, problem: string): never {
  throw new CodecError(problem, field);
}

/** A decimal number, with or without its unit after it. */
export function numberOfText(text: string, unit = ''): number | string {
  const trimmed = text.trim();
  const digits = unit && trimmed.endsWith(unit) ? trimmed.slice(0, -unit.length).trim() : trimmed;
  return digits === '' || (Number.isNaN(Number(digits)) && digits !== 'NaN') ? text : Number(digits);
}
