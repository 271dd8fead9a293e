import { execFileSync } from 'node:child_process';
import { buildSync } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { BitSet, defineLayout, layoutFromData } from '../../src/codec/index.js';

const bytesOf = (hex) => Uint8Array.from(Buffer.from(hex, 'hex'));
const hexOf = (bytes) => Buffer.from(bytes).toString('hex');

describe.each(['auto', 'interpreter'])('engine %s', (engine) => {
  const define = (fields, rest = {}) => defineLayout({ ...rest, fields }, { engine });

  // biome-ignore format: a table
  it.each([
    ['widths from bit 0 up', { a: { width: 4 }, b: { width: 12 } }, {}, '1234', { a: 4, b: 0x123 }],
    ['widths from the top down', { a: { width: 4 }, b: { width: 12 } }, { bitNumbering: 'msb0' }, '1234', { a: 1, b: 0x234 }],
    ['a gap in a sequence', { a: { width: 2 }, gap: { width: 4, reserved: true }, b: { width: 2 } }, {}, '81', { a: 1, b: 2 }],
    ['mixed endianness', { a: { bytes: 1 }, b: { bytes: 2, endian: 'little' }, c: { bytes: 3 } }, {}, '013412abcdef', { a: 1, b: 0x1234, c: 0xabcdef }],
    ['endian on a width', { a: { width: 8 }, b: { width: 16, endian: 'little' } }, { bitNumbering: 'msb0' }, '013412', { a: 1, b: 0x1234 }],
    ['bytes and widths in turn', { a: { bytes: 2 }, b: { width: 3 }, c: { width: 5 }, d: { bytes: 1 } }, { byteOrder: 'little' }, '34120a07', { a: 0x1234, b: 2, c: 1, d: 7 }],
    ['registers from a base', { a: { register: 0x11, bits: '11:8' }, b: { register: 0x10 } }, { registerBytes: 2, base: 0x10 }, 'beef0500', { a: 5, b: 0xbeef }],
    ['a signed value', { a: { width: 12, type: 'int' }, b: { width: 4, type: 'int' } }, {}, '7800', { a: -2048, b: 7 }],
    ['fixed point', { t: { bytes: 2, type: 'int', fraction: 8 } }, {}, 'd880', { t: -39.5 }],
    ['a decimal scale, exactly', { v: { bytes: 2, scale: 0.0001 } }, {}, '829e', { v: 3.3438 }],
    ['scale and offset', { t: { bytes: 1, scale: 0.5, add: -40 } }, {}, '83', { t: 25.5 }],
    ['floats', { h: { bytes: 2, type: 'float' }, s: { bytes: 4, type: 'float', endian: 'little' }, d: { bytes: 8, type: 'float' } }, {}, 'c1000000c03f400921fb54442d18', { h: -2.5, s: 1.5, d: Math.PI }],
    ['a wide signed value', { a: { bytes: 17, type: 'bigint' } }, {}, `${'ff'.repeat(16)}fe`, { a: -2n }],
    ['text, in memory order', { a: { bytes: 4, type: 'ascii', pad: 'space' }, b: { bytes: 3, type: 'ascii' } }, { byteOrder: 'little' }, '4120422043e900', { a: 'A B', b: 'Cé' }],
    ['bytes', { a: { bytes: 3, type: 'bytes' } }, { byteOrder: 'little' }, '010203', { a: bytesOf('010203') }],
    ['a shifted address', { a: { width: 57, shift: 7, type: 'biguint' } }, {}, '01ffffffffffffff', { a: 0xffffffffffffff80n }],
    ['an enum, known or not', { a: { width: 4, count: 2, enum: { 2: 'two' } } }, {}, '92', { a: ['two', 9] }],
    ['a split value', { a: { bits: ['3:0', '15:12'] } }, {}, 'b00a', { a: 0xab }],
    ['interleaved lanes', { a: { bits: 0, count: 4, stride: 2 }, b: { bits: 1, count: 4, stride: 2 } }, {}, '81', { a: [1, 0, 0, 0], b: [0, 0, 0, 1] }],
    ['lanes counted downwards', { a: { byte: 0, bytes: 2, bits: '15:12', count: 4, stride: -4 } }, {}, '1234', { a: [1, 2, 3, 4] }],
    ['a register for each lane', { a: { register: 0, bits: '15:8', count: 2, registerStride: 2 } }, { registerBytes: 2 }, '010000000200', { a: [1, 2] }],
    ['a nested byte order', { a: { bytes: 2 }, b: { layout: { byteOrder: 'little', fields: { c: { bytes: 2 } } } } }, {}, '12341234', { a: 0x1234, b: { c: 0x3412 } }],
    ['a bit set', { a: { bytes: 2, type: 'bitset' } }, {}, '8005', { a: BitSet.of(16, [0, 2, 15]) }],
  ])('%s, both ways', (_, fields, rest, hex, values) => {
    const layout = define(fields, rest);
    expect(layout.decode(bytesOf(hex))).toEqual(values);
    expect(hexOf(layout.encode(values))).toBe(hex);
  });

  it('takes every 16-bit float there and back', () => {
    const layout = define({ h: { bytes: 2, type: 'float' } });
    const lost = [];
    for (let raw = 0; raw < 0x10000; raw += 3) {
      const { h } = layout.decode(Uint8Array.of(raw >> 8, raw));
      const [high, low] = layout.encode({ h });
      if (!Number.isNaN(h) && high * 256 + low !== raw) lost.push(raw);
    }
    expect(lost).toEqual([]);
    expect(['0001', '7bff', '7c00'].map((hex) => layout.decode(bytesOf(hex)).h)).toEqual([2 ** -24, 65504, Infinity]);
  });

  describe('a union', () => {
    const layout = define({
      op: { bytes: 1, enum: { 1: 'read', 2: 'write' }, default: 'read' },
      body: {
        tag: 'op',
        cases: {
          read: { fields: { length: { bytes: 1, default: 4 } } },
          write: { fields: { value: { bytes: 2 } } },
        },
      },
    });

    it('follows its tag, and keeps the bytes of an unknown case', () => {
      expect(layout.decode(bytesOf('021234'))).toEqual({ op: 'write', body: { value: 0x1234 } });
      expect(layout.decode(bytesOf('091234'))).toEqual({ op: 9, body: bytesOf('1234') });
      for (const hex of ['0108ff', '091234']) expect(hexOf(layout.encode(layout.decode(bytesOf(hex))))).toBe(hex);
    });

    it("gives the chosen case's defaults only", () => {
      expect(layout.defaults()).toEqual({ op: 'read', body: { length: 4 } });
      expect(hexOf(layout.encode({ op: 'write' }))).toBe('020000');
    });

    it("refuses another case's fields", () => {
      expect(() => layout.encode({ op: 'read', body: { value: 1 } })).toThrow('field body: no field "value"');
      expect(() => layout.get(bytesOf('010000'), 'body.value')).toThrow('not in the case that the tag chooses');
    });
  });

  it('keeps reserved bits when a decoded value is changed', () => {
    const layout = define({ a: '5:2' });
    expect(hexOf(layout.encode({ ...layout.decode(bytesOf('ff')), a: 0 }))).toBe('c3');
    expect(Reflect.ownKeys(layout.decode(bytesOf('3c')))).toEqual(['a']);
  });

  // biome-ignore format: a table
  it.each([
    [{ width: 3 }, 8, '8 does not fit 3 bits (0 to 7)'],
    [{ width: 3 }, -1, '-1 does not fit 3 bits'],
    [{ width: 32 }, 2 ** 32, 'does not fit 32 bits'],
    [{ width: 32 }, -1, 'does not fit 32 bits'],
    [{ width: 3 }, 1.5, '1.5 is not a whole number'],
    [{ width: 3 }, '1', '"1" is not a whole number'],
    [{ width: 3 }, Number.NaN, 'NaN is not a whole number'],
    [{ width: 4, type: 'int' }, 8, '(-8 to 7)'],
    [{ width: 64, type: 'biguint' }, 1n << 64n, 'does not fit 64 bits'],
    [{ width: 64, type: 'biguint' }, 2 ** 60, 'past 53 bits'],
    [{ width: 8, shift: 4 }, 0x18, '0x18 is not a multiple of 16'],
    [{ width: 4, scale: 4 }, 21, '21 lies between 20 and 24'],
    [{ width: 4, scale: 4, round: true }, 63, '(0 to 60)'],
    [{ type: 'bool' }, 2, '2 is not true or false'],
    [{ width: 2, enum: ['on', 'off'] }, 'of', '"of" is not one of on, off'],
    [{ bytes: 2, type: 'float' }, 70000, 'does not fit a 16-bit float'],
    [{ bytes: 4, type: 'float' }, 1e39, 'does not fit a 32-bit float'],
    [{ bytes: 2, type: 'ascii' }, 'abc', 'does not fit 2 characters'],
    [{ bytes: 2, type: 'ascii' }, '€', 'does not fit a byte'],
    [{ bytes: 2, type: 'bytes' }, bytesOf('01'), 'needs 2 bytes, not 1'],
    [{ width: 4, type: 'bitset' }, [4], 'index 4 is outside 0 to 3'],
    [{ width: 4, count: 2 }, [1, 2, 3], '3 values do not fit 2 elements'],
  ])('refuses to put in %o the value %o', (field, value, message) => {
    const layout = define({ x: field });
    const bytes = new Uint8Array(layout.size);
    expect(() => layout.encode({ x: value })).toThrow(message);
    expect(() => layout.set(bytes, 'x', value)).toThrow(/^field x: /);
    expect(bytes.some(Boolean)).toBe(false);
  });

  it('rounds to the nearest step only if asked', () => {
    expect(hexOf(define({ x: { width: 8, scale: 4, round: true } }).encode({ x: 23 }))).toBe('06');
  });

  it('refuses a short buffer, a bad offset and a mistyped name', () => {
    const layout = define({ value: '23:0' }, { name: 'reg' });
    const short = 'short buffer: reg needs 3 bytes, and there are 2';
    for (const use of [layout.decode, (b) => layout.get(b, 'value'), (b) => layout.set(b, 'value', 0)]) {
      expect(() => use(bytesOf('0102'))).toThrow(short);
    }
    expect(() => layout.decode(bytesOf('010203'), 1)).toThrow(`${short} from offset 1`);
    for (const offset of [-1, 0.5, '0']) expect(() => layout.decode(new Uint8Array(9), offset)).toThrow('offset');
    expect(() => layout.decode([1, 2, 300])).toThrow('needs a Uint8Array');
    expect(() => layout.encode({ valeu: 1 })).toThrow('no field "valeu"; there are value');
  });

  it('refuses values that disagree where they overlap', () => {
    const layout = define({ all: '7:0', low: { bits: '3:0', overlaps: 'all' } });
    expect(hexOf(layout.encode({ all: 0x12, low: 2 }))).toBe('12');
    expect(() => layout.encode({ all: 0x12, low: 3 })).toThrow('field all: disagrees');
    expect(() => layout.fromText(Object.entries({ all: '0x12', low: '3' }))).toThrow('field all: disagrees');
  });

  it('builds with a read-only field, but does not change one', () => {
    const layout = define({ id: { bytes: 1, readOnly: true, fields: { rev: '3:0' } }, mode: { bytes: 1 } });
    const bytes = Buffer.from(layout.encode({ id: { rev: 7 } }));
    expect(() => layout.set(bytes, 'id.rev', 1)).toThrow('field id.rev: is read-only');
    expect(() => layout.with(bytes, { mode: 1, id: { rev: 1 } })).toThrow('is read-only');
    expect(hexOf(layout.with(bytes, { mode: 1 }))).toBe('0701');
    expect(hexOf(bytes)).toBe('0700');
  });

  it('keeps any name as data', () => {
    const names = ['"]);globalThis.ran=1;//', 'constructor', 'a\u2028b`\\', 'b', 'c0'];
    const fields = names.map((name) => ({ name, bytes: 1, enum: { 1: `${name}"` } }));
    const layout = layoutFromData({ name: '"+(globalThis.ran=1)+"', fields }, { engine });
    const values = layout.decode(bytesOf('0101010101'));
    expect(Object.entries(values)).toEqual(names.map((name) => [name, `${name}"`]));
    expect([layout.encode(values), layout.encode({})].map(hexOf)).toEqual(['0101010101', '0000000000']);
    expect(globalThis.ran).toBeUndefined();
  });
});

describe('a definition', () => {
  const nest = (depth) => (depth ? { fields: { a: nest(depth - 1) } } : { bits: 0 });
  const twice = (depth, inner = depth ? twice(depth - 1) : { bits: 0 }) =>
    depth ? { fields: { a: inner, b: inner, c: inner } } : { bytes: 1 };

  // biome-ignore format: a table
  it.each([
    [{ fields: { a: '7:4', b: '4:0' } }, 'field b: overlaps a', ['fields', 'b']],
    [{ fields: { a: { bits: '3:0', count: 2, stride: 3 } } }, 'field a: overlaps itself', ['fields', 'a']],
    [{ fields: { a: { bits: 0, overlaps: 'z' } } }, 'overlaps "z", which is no field', ['fields', 'a', 'overlaps']],
    [{ fields: { a: '0:7' } }, 'field a: range 0:7 is reversed', ['fields', 'a', 'bits']],
    [{ bitNumbering: 'msb0', fields: { a: [7, 0] } }, 'field a: range 7:0 is reversed', ['fields', 'a', 'bits']],
    [{ size: 1, fields: { a: '8:1' } }, 'field a: bit 8 is out of bounds (0 to 7)', ['fields', 'a']],
    [{ size: 2, base: 128, fields: { a: { byte: 127 } } }, 'byte 127 is out of bounds (128 to 129)', ['fields', 'a']],
    [{ fields: { a: { byte: 0, bits: 8 } } }, 'bit 8 is out of bounds', ['fields', 'a']],
    [{ fields: { a: { width: 3, fields: { b: 3 } } } }, 'field a: its field b is out of bounds', ['fields', 'a']],
    [{ fields: { a: { fields: { b: '1:2' } } } }, 'field a.b: range', ['fields', 'a', 'fields', 'b', 'bits']],
    [{ fields: [{ name: 'a', bits: 0 }, { name: 'a', bits: 1 }] }, 'field a: duplicate name', ['fields', 1]],
    [JSON.parse('{"fields": {"__proto__": 1}}'), 'this name cannot be used', ['fields', '__proto__']],
    [{ fields: { a: { bit: 1 } } }, 'field a: unknown key "bit"', ['fields', 'a', 'bit']],
    [{ fields: { a: { unit: 'V' } } }, 'field a: has no position', ['fields', 'a']],
    [{ fields: { a: { bytes: 1 }, b: { width: 8 } } }, 'field b: widths and bytes', ['fields', 'b']],
    [{ fields: { a: { bits: 0, default: 2 } } }, 'field a: bad default: 2 does not fit', ['fields', 'a', 'default']],
    [{ fields: { a: { bits: 0, enum: { 2: 'x' } } } }, 'enum value 2 does not fit', ['fields', 'a', 'enum', '2']],
    [{ fields: { a: { bits: 0, enum: { off: 0 } } } }, 'the value comes first', ['fields', 'a', 'enum', 'off']],
    [{ fields: { a: { bytes: 3, type: 'float' } } }, 'a float is 16, 32 or 64 bits', ['fields', 'a']],
    [{ fields: { a: { bytes: 1, type: 'ascii', scale: 2 } } }, 'scale does not apply', ['fields', 'a', 'scale']],
    [{ fields: { u: { tag: 'op', cases: { 1: {} } }, op: { bytes: 1 } } }, 'must name an earlier', ['fields', 'u', 'tag']],
    [{ fields: { op: { bytes: 1 }, u: { tag: 'op', cases: { 256: {} } } } }, 'case 256 does not fit', ['fields', 'u', 'cases', '256']],
    [{ version: 2, shiny: true }, 'layout version 2 is newer', ['version']],
    [{}, 'a layout needs fields', ['fields']],
    [{ fields: { a: { byte: 65536 } } }, 'limit on layout size', ['fields', 'a']],
    [{ fields: { a: { count: 200, fields: { b: { bytes: 1, count: 200 } } } } }, 'limit on fields', undefined],
    [twice(15), 'limit on fields', undefined],
    [nest(40), 'limit on nested layouts', undefined],
  ])('is refused, case %#', (data, message, path) => {
    const refusal = { name: 'LayoutError', message: expect.stringContaining(message), path: path ?? expect.any(Array) };
    expect(() => layoutFromData(data)).toThrow(expect.objectContaining(refusal));
  });

  it('must ask for a bigint when typed, and need not as data', () => {
    const spec = { fields: { a: { width: 64, default: '0xffffffffffffffff' } } };
    expect(() => defineLayout(spec)).toThrow('field a: a number cannot hold 64 bits; use type "biguint"');
    expect(layoutFromData(spec).defaults()).toEqual({ a: 2n ** 64n - 1n });
  });

  it('may spell its keys and words another way', () => {
    const layout = layoutFromData({ byte_order: 'Little', Fields: { a: { Bytes: '2', 'read-only': 'yes' } } });
    expect(layout.decode(bytesOf('0100'))).toEqual({ a: 1 });
    expect(() => layout.set(bytesOf('0100'), 'a', 0)).toThrow('read-only');
  });
});

it('dumps each field with its bits, raw value and meaning', () => {
  const fields = { up: { byte: 3, bits: 7, type: 'bool' }, t: { byte: 4, bytes: 2, fraction: 8, unit: 'C' } };
  expect(defineLayout({ base: 3, fields }).dump(bytesOf('831980')).split('\n')).toEqual([
    'FIELD       BITS         RAW     MEANING',
    'up          byte 3[7]    0x1     true',
    't           byte 4-5     0x1980  25.5 C',
    '(reserved)  byte 3[1:0]          set, but in no field',
  ]);
});

it('a bit set indexes, slices, counts and iterates', () => {
  const set = BitSet.of(100, [1, 40, 41, 99]);
  expect([set.has(40), set.has(42), set.count(), set.length]).toEqual([true, false, 4, 100]);
  expect([...set.slice(40, 99)]).toEqual([0, 1]);
  expect([...set.with(1, false).with(0, true)]).toEqual([0, 40, 41, 99]);
  expect(JSON.stringify(set)).toBe('[1,40,41,99]');
  expect(() => set.has(100)).toThrow('outside 0 to 99');
  expect(() => set.slice(5, 101)).toThrow('outside');
});

it('needs nothing of Node, and falls back to the interpreter where code generation is forbidden', () => {
  const contents = `import { defineLayout } from './src/codec/index.ts';
    const layout = defineLayout({ fields: { a: '11:4' } });
    console.log(layout.decode(layout.encode({ a: 0xab })).a, layout.decode.name);`;
  const stdin = { contents, resolveDir: process.cwd() };
  const input = buildSync({ stdin, bundle: true, write: false, platform: 'browser' }).outputFiles[0].text;
  const run = (...flags) => execFileSync(process.execPath, flags, { input, encoding: 'utf8' });
  expect(run()).toBe('171 decode\n');
  expect(run('--disallow-code-generation-from-strings')).toBe('171 interpreted\n');
});
