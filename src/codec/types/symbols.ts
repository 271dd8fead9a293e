import { BitSet } from '../bit-set.js';
import { messageOf, quoted, someOf } from '../errors.js';
import { bytesOfHex, hexOf, integerOfText } from '../hex.js';
import { booleanOf } from '../keys.js';
import { isBytes } from '../pieces.js';
import { refuse, type ValueType } from './value-type.js';

export function boolType(): ValueType {
  return {
    form: 'number',
    fromRaw: (raw) => raw !== 0,
    inline: (raw) => `${raw}!==0`,
    toRaw: (value, field) =>
      typeof value === 'boolean' ? Number(value) : refuse(field, `${quoted(value)} is not true or false`),
    fromText: (text) => booleanOf(text) ?? text,
    toText: String,
  };
}

/** Names for some values of `integer`. The others stay numbers. */
export function enumType(integer: ValueType, names: ReadonlyMap<number, string>): ValueType {
  const values = new Map([...names].map(([value, name]) => [name, value]));
  return {
    form: 'number',
    fromRaw(raw) {
      const value = integer.fromRaw(raw) as number;
      return names.get(value) ?? value;
    },
    toRaw(value, field) {
      if (typeof value !== 'string') return integer.toRaw(value, field);
      const named = values.get(value) ?? refuse(field, `${quoted(value)} is not one of ${someOf(values.keys())}`);
      return integer.toRaw(named, field);
    },
    fromText(text) {
      if (values.has(text)) return text;
      const alike = [...values.keys()].filter((name) => name.toLowerCase() === text.trim().toLowerCase());
      return alike.length === 1 ? alike[0] : (integerOfText(text) ?? text);
    },
    // A bare number could be mistaken for a name such as "100".
    toText: (value) => (typeof value === 'number' && value >= 0 ? `0x${value.toString(16)}` : String(value)),
  };
}

/** One character a byte. Bytes past 0x7f are kept as Latin-1, so that nothing is lost. */
export function asciiType(length: number, pad: number): ValueType {
  const fromCodes = (text: string) => {
    let end = length;
    while (end > 0 && text.charCodeAt(end - 1) === pad) end--;
    return text.slice(0, end);
  };
  return {
    form: 'bytes',
    fromCodes,
    fromRaw: (raw) => fromCodes((raw as Uint8Array).reduce((text, code) => text + String.fromCharCode(code), '')),
    toRaw(value, field) {
      if (typeof value !== 'string') refuse(field, `${quoted(value)} is not text`);
      if (value.length > length) refuse(field, `${quoted(value)} does not fit ${length} characters`);
      if (/[\u0100-\uffff]/.test(value)) refuse(field, `${quoted(value)} has a character that does not fit a byte`);
      return Uint8Array.from({ length }, (_, at) => (at < value.length ? value.charCodeAt(at) : pad));
    },
    fromText: (text) =>
      text.replace(/\\x([0-9a-f]{2})/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16))),
    toText: (value) =>
      (value as string).replace(/[^ -[\]-~]/g, (char) => `\\x${char.charCodeAt(0).toString(16).padStart(2, '0')}`),
  };
}

export function bytesType(length: number): ValueType {
  return {
    form: 'bytes',
    fromRaw: (raw) => raw,
    toRaw(value, field) {
      if (!isBytes(value)) refuse(field, `${quoted(value)} is not bytes`);
      return value.length === length ? value : refuse(field, `needs ${length} bytes, not ${value.length}`);
    },
    fromText: (text) => bytesOfHex(text) ?? text,
    toText: (value) => hexOf(value as Uint8Array),
  };
}

export function bitSetType(width: number): ValueType {
  return {
    form: 'bigint',
    fromRaw: (raw) => new BitSet(width, raw as bigint),
    toRaw(value, field) {
      if (!(value instanceof BitSet) && !Array.isArray(value)) {
        refuse(field, `${quoted(value)} is not a bit set, or indexes such as {0,2,4-7}`);
      }
      try {
        return BitSet.of(width, value).value;
      } catch (error) {
        return refuse(field, messageOf(error));
      }
    },
    fromText(text) {
      const mask = /^0[xb]/i.test(text) ? integerOfText(text) : undefined;
      if (mask !== undefined) return new BitSet(mask.toString(2).length, mask);
      const indexes = new Set<number>();
      for (const item of text.split(/[\s,{}[\]]+/).filter(Boolean)) {
        const match = /^(\d{1,4})(?:-(\d{1,4}))?$/.exec(item);
        const [first, last] = [Number(match?.[1]), Number(match?.[2] ?? match?.[1])];
        if (!(first <= last)) return text;
        for (let index = first; index <= last; index++) indexes.add(index);
      }
      return [...indexes];
    },
    toText: String,
  };
}
