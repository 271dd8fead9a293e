import { quoted } from '../errors.js';
import { integerOfText } from '../hex.js';
import type { Keys } from '../keys.js';
import { CODEC_LIMITS } from '../limits.js';
import type { FieldType } from '../spec.js';
import { floatType, integerType, scaledType } from './numbers.js';
import { asciiType, bitSetType, boolType, bytesType, enumType } from './symbols.js';
import type { ValueType } from './value-type.js';

const SCALING = ['fraction', 'scale', 'add', 'round'];
const MODIFIERS = ['enum', ...SCALING, 'shift', 'unit', 'pad'];
const NUMBER_BITS = 53;
/** Leaves a scaled value enough spare precision to come back to the same raw bits. */
const SCALED_BITS = 48;

export const TYPE_KEYS = ['type', ...MODIFIERS];

const MODIFIERS_OF: Readonly<Record<FieldType, readonly string[]>> = {
  uint: ['enum', ...SCALING, 'shift', 'unit'],
  int: ['enum', ...SCALING, 'shift', 'unit'],
  biguint: ['shift', 'unit'],
  bigint: ['shift', 'unit'],
  bool: [],
  enum: ['enum'],
  float: ['unit'],
  ascii: ['pad'],
  bytes: [],
  bitset: [],
};

export function typeNameIn(keys: Keys): FieldType {
  return keys.choice('type', Object.keys(MODIFIERS_OF) as FieldType[]) ?? 'uint';
}

function readEnum(keys: Keys, width: number, signed: boolean): ValueType {
  keys.forbid([...SCALING, 'shift', 'unit'], 'cannot be given with enum');
  const data = keys.get('enum');
  if (typeof data !== 'object' || data === null) keys.fail('enum must give names by value, as in {0: off}', 'enum');
  if (width > NUMBER_BITS) keys.fail(`an enum holds at most ${NUMBER_BITS} bits`);
  const least = signed ? -(2 ** (width - 1)) : 0;
  const names = new Map<number, string>();
  const seen = new Set<string>();
  for (const [key, item] of Object.entries(data)) {
    const value = Array.isArray(data) ? Number(key) : Number(integerOfText(key));
    const fail = (problem: string) => keys.fail(problem, 'enum', Array.isArray(data) ? value : key);
    if (Number.isNaN(value)) fail(`enum key ${quoted(key)} is not a number; the value comes first, as in {0: off}`);
    if (value < least || value >= least + 2 ** width) fail(`enum value ${key} does not fit ${width} bits`);
    if (typeof item === 'object') fail(`enum value ${key} needs a name`);
    if (seen.has(String(item)) || names.has(value)) fail(`duplicate enum entry ${key}: ${quoted(item)}`);
    seen.add(String(item));
    names.set(value, String(item));
  }
  return enumType(integerType({ width, signed }, false, 0), names);
}

function readInteger(keys: Keys, name: FieldType, width: number, widen: boolean): ValueType {
  const options = { width, signed: name === 'int' || name === 'bigint', unit: keys.text('unit') };
  if (name === 'enum' || keys.has('enum')) return readEnum(keys, width, options.signed);
  if (SCALING.some((key) => keys.has(key))) {
    keys.forbid(['shift'], 'cannot be given with scaling');
    if (width > SCALED_BITS) keys.fail(`a scaled field holds at most ${SCALED_BITS} bits`);
    const scale = (keys.number('scale') ?? 1) / 2 ** (keys.integer('fraction', 0, 64) ?? 0);
    if (scale === 0) keys.fail('scale cannot be 0', 'scale');
    return scaledType(options, scale, keys.number('add') ?? 0, keys.flag('round') ?? false);
  }
  const shift = keys.integer('shift', 0, 128) ?? 0;
  const wide = width + shift > NUMBER_BITS;
  if (wide && !widen && !name.startsWith('big')) {
    keys.fail(`a number cannot hold ${width + shift} bits; use type "big${name}"`);
  }
  return integerType(options, wide || name.startsWith('big'), shift);
}

/** With `widen`, an integer too wide for a number becomes a bigint. Typed layouts must ask, so that their types hold. */
export function readType(keys: Keys, width: number, widen: boolean): ValueType {
  const name = typeNameIn(keys);
  keys.forbid(
    MODIFIERS.filter((key) => !MODIFIERS_OF[name].includes(key)),
    `does not apply to type ${name}`,
  );
  if (name === 'ascii' || name === 'bytes') {
    if (width % 8 !== 0) keys.fail(`type ${name} needs whole bytes, not ${width} bits`);
    if (name === 'bytes') return bytesType(width / 8);
    return asciiType(width / 8, keys.choice('pad', ['nul', 'space']) === 'space' ? 0x20 : 0);
  }
  if (width > CODEC_LIMITS.integerBits) keys.fail(`over the limit on bits in one number (${CODEC_LIMITS.integerBits})`);
  if (name === 'bool') return width === 1 ? boolType() : keys.fail(`a bool is 1 bit, not ${width}`);
  if (name === 'bitset') return bitSetType(width);
  if (name !== 'float') return readInteger(keys, name, width, widen);
  if (![16, 32, 64].includes(width)) keys.fail(`a float is 16, 32 or 64 bits, not ${width}`);
  return floatType(width, keys.text('unit'));
}
