import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { defineLayout, fieldGet, fieldPrep, genMask } from '../../src/codec/index.js';
import { describeWith, sharedData } from '../support/needs.js';

const bytesOf = (hex) => Uint8Array.from(Buffer.from(hex, 'hex'));

describe.each(['auto', 'interpreter'])('engine %s', (engine) => {
  describeWith(['data'], "Linux's lib/packing vectors", () => {
    it('pack and unpack in all 8 layouts', () => {
      const vectors = JSON.parse(readFileSync(sharedData('packing.json'), 'utf8'));
      expect(new Set(vectors.map(({ quirks }) => quirks.join())).size).toBe(8);
      for (const { value, msb, lsb, quirks, bytes } of vectors) {
        const fields = { value: { bits: [msb, lsb], type: 'biguint' } };
        const layout = defineLayout({ size: bytes.length / 2, quirks, fields }, { engine });
        expect(layout.encode({ value: BigInt(value) })).toEqual(bytesOf(bytes));
        expect(layout.decode(bytesOf(bytes))).toEqual({ value: BigInt(value) });
      }
    });
  });

  it.each([
    ['500f000501f4d30b', { f1: 0x2, f2: 0x100, f3: 0xf00050, f4: 0x7d3, f5: 0x9, f6: 0x10b }],
    ['172810193da9079c', { f1: 0, f2: 0x172, f3: 0x810193, f4: 0x36a4, f5: 0x3, f6: 0x19c }],
  ])("Linux's pack_fields vector %s, both ways", (hex, values) => {
    const fields = { f1: '63:61', f2: '60:52', f3: '51:28', f4: '27:14', f5: '13:9', f6: '8:0' };
    const layout = defineLayout({ fields }, { engine });
    expect(layout.encode(values)).toEqual(bytesOf(hex));
    expect(layout.decode(bytesOf(hex))).toEqual(values);
  });

  it("the tartan-bitfield crate's register, with an overlap, reserved bits and a nested field", () => {
    const names = ['zero', 'one', 'two', 'three', 'four', 'five'];
    const flags = (raw) => Object.fromEntries(names.map((name, bit) => [name, Boolean((raw >> bit) & 1)]));
    const sub = defineLayout({ fields: names.map((name) => ({ name, type: 'bool' })) }, { engine });
    const c = { bits: '19:16', overlaps: 'b' };
    const fields = { a: '3:0', b: '17:6', c, d: { bits: 25, type: 'bool' }, e: { bits: '31:26', layout: sub } };
    const layout = defineLayout({ fields }, { engine });
    const x = layout.fromNumber(0xfa849e1b);
    const values = { a: 0xb, b: 0x278, c: 0x4, d: true, e: flags(0x3e) };

    expect(layout.decode(x)).toMatchObject(values);
    expect(layout.toNumber(layout.encode(values))).toBe(0xfa049e0bn);
    expect(layout.decode(layout.fromNumber(0xfa049e0b))).toEqual(values);
    expect(layout.encode(layout.decode(x))).toEqual(x);

    const z = layout.encode();
    for (const [path, value] of Object.entries(values)) layout.set(z, path, value);
    expect(layout.toNumber(z)).toBe(0xfa049e0bn);

    const w = layout.with(x, { a: 0x6, b: 0x9f3, c: 0xd, d: false, e: flags(0x2b) });
    expect(layout.toNumber(w)).toBe(0xac8d7cd6n);
    expect(layout.toNumber(x)).toBe(0xfa849e1bn);
  });
});

describe('masks', () => {
  it('are right past 31 bits', () => {
    expect([genMask(31, 0), genMask(39, 28), genMask(52, 52)]).toEqual([0xffffffff, 0xfff0000000, 2 ** 52]);
    expect(genMask(127n, 64n)).toBe(0xffffffffffffffff0000000000000000n);
    expect(fieldGet(genMask(39, 28), 0x1abc1234567)).toBe(0xabc);
    expect(fieldGet(genMask(31, 0), 0x1234_80000001n)).toBe(0x80000001);
    expect(fieldPrep(genMask(31, 28), 0xf)).toBe(0xf0000000);
    expect(fieldPrep(genMask(63n, 60n), 9)).toBe(0x9000000000000000n);
    expect(fieldGet(genMask(63n, 60n), 0x9000000000000000n)).toBe(9n);
  });

  it.each([
    [() => genMask(3, 4), /reversed/],
    [() => genMask(63, 0), /use genMask\(63n, 0n\)/],
    [() => fieldPrep(0xf0, 16), /16 does not fit mask 0xf0/],
    [() => fieldPrep(0xf0, -1), /not an exact unsigned/],
    [() => fieldGet(0x5, 1), /not one run/],
    [() => fieldGet(0, 1), /not one run/],
    [() => fieldGet(1, 2 ** 60), /use a bigint/],
  ])('refuse %s', (use, message) => expect(use).toThrow(message));
});
