// A naive model of layouts, a bit at a time with BigInt, which shares no code with the codec.
import fc from 'fast-check';

export const RUNS = { seed: 20_241_210, numRuns: Number(process.env.DIAG_FUZZ_RUNS ?? 200) };

/** For each bit of the number, most significant first, its `[byte, bit]` in memory: each quirk shuffles the list. */
function memoryOrder(size, quirks) {
  const bytes = Array.from({ length: size }, (_, index) => index);
  const words = [];
  while (bytes.length > 0) words.unshift(bytes.splice(-Math.min(4, bytes.length)));
  if (quirks.includes('LSW32_IS_FIRST')) words.reverse();
  if (quirks.includes('LITTLE_ENDIAN')) for (const word of words) word.reverse();
  const stored = words.flat();
  return Array.from({ length: 8 * size }, (_, index) => [
    stored.indexOf(index >> 3),
    quirks.includes('MSB_ON_THE_RIGHT') ? index % 8 : 7 - (index % 8),
  ]);
}

const chunk = fc.record({
  width: fc.oneof(fc.integer({ min: 1, max: 12 }), fc.constantFrom(1, 8, 16, 31, 32, 33, 53, 54, 64, 128, 130)),
  kind: fc.constantFrom('uint', 'uint', 'int', 'enum', 'scaled', 'shifted', 'bitset', 'gap', 'split', 'nested'),
  count: fc.constantFrom(undefined, undefined, undefined, 2, 3),
  byOffset: fc.boolean(),
});

function scalar(kind, width, msb0) {
  const narrow = (value, bits = width) => (bits > 53 ? value : Number(value));
  const number = (bits) => BigInt(`0b${bits.join('')}`);
  if (kind === 'int') {
    return [{ type: 'int' }, (bits) => narrow(number(bits) - (bits[0] ? 1n << BigInt(width) : 0n))];
  }
  if (kind === 'shifted') return [{ shift: 7 }, (bits) => narrow(number(bits) * 128n, width + 7)];
  if (kind === 'bitset') {
    const indexes = (bits) => (msb0 ? bits : bits.toReversed()).flatMap((bit, index) => (bit ? [index] : []));
    return [{ type: 'bitset' }, indexes];
  }
  if (kind === 'enum' && width <= 53) {
    return [{ enum: { 1: 'one' } }, (bits) => (number(bits) === 1n ? 'one' : Number(number(bits)))];
  }
  if (kind === 'scaled' && width <= 40) return [{ fraction: 3, add: -5 }, (bits) => Number(number(bits)) / 8 - 5];
  if (width === 1) return [{ type: 'bool' }, (bits) => bits[0] === 1];
  return [{}, (bits) => narrow(number(bits))];
}

function build({ chunks, quirks, msb0, spare }) {
  const total = chunks.reduce((sum, { width, count = 1 }) => sum + width * count, 1);
  const size = Math.ceil(total / 8) + spare;
  const order = memoryOrder(size, quirks);
  // Numbered as the layout numbers them; returned most significant first.
  const cells = (first, width) =>
    msb0 ? order.slice(first, first + width) : order.slice(8 * size - first - width, 8 * size - first);
  const range = (first, width) => (msb0 ? `${first}:${first + width - 1}` : `${first + width - 1}:${first}`);
  const fields = { first: { width: 1 } };
  const leaves = [{ path: 'first', cells: cells(0, 1), meaning: (bits) => bits[0] }];
  let next = 1;
  for (const [index, { width, kind, count, byOffset }] of chunks.entries()) {
    const [name, first] = [`f${index}`, next];
    next += width * (count ?? 1);
    if (kind === 'gap') continue;
    const half = width >> 1;
    const place = byOffset ? { offset: first, width } : { bits: range(first, width) };
    const [keys, meaning] = scalar(kind, kind === 'nested' && half ? half : width, msb0);
    if (kind === 'split' && half)
      fields[name] = { bits: [range(first, half), range(first + half, width - half)], count };
    else if (kind === 'nested' && half) fields[name] = { ...place, count, fields: { low: { width: half, ...keys } } };
    else fields[name] = { ...place, count, ...keys };
    for (let element = 0; element < (count ?? 1); element++) {
      const [path, at] = [count ? `${name}[${element}]` : name, first + element * width];
      if (kind === 'nested' && half) leaves.push({ path: `${path}.low`, cells: cells(at, half), meaning });
      else if (kind === 'split' && half) {
        leaves.push({ path, cells: [...cells(at, half), ...cells(at + half, width - half)], meaning });
      } else leaves.push({ path, cells: cells(at, width), meaning });
    }
  }
  return { spec: { size, quirks, bitNumbering: msb0 ? 'msb0' : 'lsb0', fields }, leaves };
}

/** A definition, the model of each of its values, and two buffers. */
export const layouts = fc
  .record({
    chunks: fc.array(chunk, { minLength: 1, maxLength: 7 }),
    quirks: fc.subarray(['LITTLE_ENDIAN', 'LSW32_IS_FIRST', 'MSB_ON_THE_RIGHT']),
    msb0: fc.boolean(),
    spare: fc.nat(5),
  })
  .map(build)
  .chain((model) => {
    const bytes = fc.uint8Array({ minLength: model.spec.size, maxLength: model.spec.size });
    return fc.tuple(fc.constant(model), bytes, bytes);
  });

export const modelValue = (leaf, bytes) => leaf.meaning(leaf.cells.map(([byte, bit]) => (bytes[byte] >> bit) & 1));

/** `into`, with the bits of these leaves taken from `from`. */
export function modelCopy(leaves, from, into) {
  const bytes = Uint8Array.from(into);
  for (const [byte, bit] of leaves.flatMap(({ cells }) => cells)) {
    bytes[byte] = (bytes[byte] & ~(1 << bit)) | (from[byte] & (1 << bit));
  }
  return bytes;
}
