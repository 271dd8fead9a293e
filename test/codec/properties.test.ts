import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BitSet, CodecError, LayoutError, layoutFromData } from '../../src/codec/index.js';
import { layouts, modelCopy, modelValue, RUNS } from './model.js';

const at = (values, path) => path.match(/\w+/g).reduce((value, key) => value[key], values);
const plain = (value) => (value instanceof BitSet ? [...value] : value);

function withoutReserved(value) {
  if (Array.isArray(value)) return value.map(withoutReserved);
  if (value.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withoutReserved(item)]));
}

describe.each(['auto', 'interpreter'])('random layouts, engine %s', (engine) => {
  const forAll = (check) =>
    fc.assert(
      fc.property(layouts, ([{ spec, leaves }, a, b]) => check(layoutFromData(spec, { engine }), leaves, a, b)),
      RUNS,
    );

  it('decodes and gets as the model does, at any offset', () => {
    forAll((layout, leaves, bytes) => {
      const padded = Uint8Array.of(0xaa, 0x55, 0xff, ...bytes, 0xff);
      const values = layout.decode(padded, 3);
      const expected = leaves.map((leaf) => modelValue(leaf, bytes));
      expect(leaves.map(({ path }) => plain(at(values, path)))).toEqual(expected);
      expect(leaves.map(({ path }) => plain(layout.get(padded, path, 3)))).toEqual(expected);
    });
  });

  it('encodes as the model does, and keeps reserved bits', () => {
    forAll((layout, leaves, bytes) => {
      const values = layout.decode(bytes);
      const declared = modelCopy(leaves, bytes, new Uint8Array(bytes.length));
      expect(layout.encode({ ...values })).toEqual(bytes);
      expect(layout.encode(withoutReserved(values))).toEqual(declared);
      const rows = layout.explain(bytes).filter(({ value }) => value !== undefined);
      expect(layout.fromText(rows.map(({ path, text }) => [path, text]))).toEqual(declared);
    });
  });

  it('sets one field and no other bit, and masks just that field', () => {
    forAll((layout, leaves, from, into) => {
      const leaf = leaves[from[0] % leaves.length];
      const expected = modelCopy([leaf], from, into);
      layout.set(into, leaf.path, modelValue(leaf, from));
      expect(into).toEqual(expected);
      const ones = modelCopy([leaf], new Uint8Array(from.length).fill(255), new Uint8Array(from.length));
      expect(layout.fromNumber(layout.mask(leaf.path))).toEqual(ones);
    });
  });
});

describe('fuzzing', () => {
  const keys = 'bits offset width byte register bytes endian count stride byteStride type enum fraction scale add';
  const more = 'shift pad fields layout tag cases default readOnly reserved overlaps name size quirks base a b';
  const word = fc.constantFrom('a', 'b', '7:0', '3:9', 'int', 'bool', 'ascii', 'float', 'bitset', 'bytes', 'little');
  const { spec } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.nat(17),
      fc.nat(17),
      word,
      fc.constantFrom(null, true, -1, 0.5, 1e300, Number.NaN, '', [], {}),
      fc.array(tie('value'), { maxLength: 3 }),
      tie('field'),
      tie('fields'),
    ),
    field: fc
      .tuple(fc.dictionary(fc.constantFrom(...`${keys} ${more}`.split(' ')), tie('value'), { maxKeys: 2 }), fc.nat(2))
      .map(([field, form]) => ({ ...[{ width: 8 }, { bytes: 2 }, {}][form], ...field })),
    fields: fc.dictionary(fc.constantFrom('a', 'b', '1'), tie('field'), { maxKeys: 2 }),
    spec: fc.oneof(fc.record({ fields: tie('fields') }), fc.record({ fields: tie('fields') }), tie('value')),
  }));

  it('any data gives a working layout or a LayoutError', () => {
    let made = 0;
    fc.assert(
      fc.property(spec, (data) => {
        let layout = null;
        try {
          layout = layoutFromData(data);
        } catch (error) {
          if (error instanceof LayoutError) return;
          throw error;
        }
        made++;
        const bytes = new Uint8Array(layout.size).fill(0x35);
        expect(layout.encode(layout.decode(bytes))).toEqual(bytes);
        expect(layout.dump(layout.encode())).toMatch(/^FIELD/);
      }),
      { ...RUNS, numRuns: 5 * RUNS.numRuns },
    );
    expect(made).toBeGreaterThan(20);
  });

  it('both engines give the same bytes or the same CodecError for any values', () => {
    const fields = {
      a: { width: 3 },
      b: { width: 32, type: 'int' },
      c: { width: 2, count: 2, enum: ['x'] },
      d: { width: 1, type: 'bool' },
      e: { width: 16, fields: { a: { width: 4 }, b: { width: 4, type: 'int' } } },
      f: { width: 16, tag: 'a', cases: { 1: { fields: { a: { width: 16, default: 9, scale: 3 } } } } },
      g: { width: 16, type: 'ascii' },
      h: { width: 64 },
      i: { width: 8, type: 'bitset' },
    };
    const engines = ['auto', 'interpreter'].map((engine) => layoutFromData({ fields }, { engine }));
    const simple = fc.oneof(fc.integer({ min: -9, max: 9 }), fc.anything({ withBigInt: true, withTypedArray: true }));
    const value = fc.oneof(simple, fc.dictionary(fc.constantFrom('a', 'b', 'z'), simple));
    const outcome = (layout, values) => {
      try {
        return layout.encode(values);
      } catch (error) {
        if (error instanceof CodecError) return error.message;
        throw error;
      }
    };
    const values = fc.dictionary(fc.constantFrom(...Object.keys(fields)), value, { maxKeys: 2 });
    fc.assert(
      fc.property(fc.oneof(values, values, simple), (given) => {
        expect(outcome(engines[0], given)).toEqual(outcome(engines[1], given));
      }),
      { ...RUNS, numRuns: 5 * RUNS.numRuns },
    );
  });
});
