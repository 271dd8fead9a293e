import { bitsByPlace } from './byte-order.js';
import { CodecError, quoted, someOf } from './errors.js';
import { hexOf } from './hex.js';
import { caseOf, disagreement, writeDefaults } from './interpret.js';
import { type Raw, readRaw, slotOf, writeRaw } from './pieces.js';
import type { Shape } from './shape.js';
import { childrenOf, type Leaf, type Node, type Struct } from './tree.js';

/** One field of some bytes, for people. */
export interface FieldRow {
  /** `(reserved)` for undeclared bits that are set. */
  readonly path: string;
  /** As the layout numbers them: `63:61`, `byte 22-23`, `byte 3[7:4]`, `reg 0x10[15]`. */
  readonly bits: string;
  /** In hex. */
  readonly raw: string;
  readonly value: unknown;
  /** The value as `fromText` reads it. */
  readonly text: string;
  readonly unit?: string;
  readonly description?: string;
}

/** `[7, 6, 5, 0]` with a step of -1 is `[[7, 5], [0, 0]]`. */
function runsOf(numbers: readonly number[], step: number): [number, number][] {
  const runs: [number, number][] = [];
  for (const number of numbers) {
    const last = runs.at(-1);
    if (last && last[1] + step === number) last[1] = number;
    else runs.push([number, number]);
  }
  return runs;
}

function labeller(shape: Shape): (places: readonly number[]) => string {
  const unitBytes = shape.byAddress ? shape.registerBytes : shape.size;
  const unitBits = 8 * unitBytes;
  const bitAt = bitsByPlace(unitBytes, shape.order);
  const ranges = (bits: number[]) => {
    const numbers = bits.sort((a, b) => b - a).map((bit) => (shape.msb0 ? unitBits - 1 - bit : bit));
    return runsOf(numbers, shape.msb0 ? 1 : -1).map(([from, to]) => (from === to ? `${from}` : `${from}:${to}`));
  };
  if (!shape.byAddress) return (places) => ranges(places.map((place) => bitAt[place] as number)).join(',');
  const address = (unit: number) => (unitBytes > 1 ? `0x${(shape.base + unit).toString(16)}` : `${shape.base + unit}`);
  return (places) => {
    const units = new Map<number, number[]>();
    for (const place of places.toSorted((a, b) => a - b)) {
      const unit = Math.floor(place / unitBits);
      if (!units.has(unit)) units.set(unit, []);
      units.get(unit)?.push(bitAt[place % unitBits] as number);
    }
    const whole = [...units].filter(([, bits]) => bits.length === unitBits).map(([unit]) => unit);
    const labels = new Map(runsOf(whole, 1).map(([a, b]) => [a, a === b ? address(a) : `${address(a)}-${address(b)}`]));
    for (const [unit, bits] of units) if (bits.length < unitBits) labels.set(unit, `${address(unit)}[${ranges(bits)}]`);
    const inOrder = [...labels].sort(([a], [b]) => a - b).map(([, label]) => label);
    return `${unitBytes > 1 ? 'reg' : 'byte'} ${inOrder.join(',')}`;
  };
}

/** Visits what these bytes hold, in order. A union's case is chosen only when it is reached. */
function* walk(node: Node, bytes: Uint8Array, onCase?: (chosen: Node) => void): Generator<Leaf | Struct> {
  if (node.kind === 'union') {
    const chosen = caseOf(node, bytes, 0);
    onCase?.(chosen);
    yield* walk(chosen, bytes, onCase);
    return;
  }
  for (const child of childrenOf(node)) yield* walk(child, bytes, onCase);
  if (node.kind !== 'list') yield node;
}

function rawText(raw: Raw, width: number): string {
  return typeof raw === 'object' ? hexOf(raw) : `0x${raw.toString(16).padStart(Math.ceil(width / 4), '0')}`;
}

export function explain(shape: Shape, root: Struct, bytes: Uint8Array): FieldRow[] {
  const label = labeller(shape);
  const rows: FieldRow[] = [];
  for (const node of walk(root, bytes)) {
    if (node.kind === 'leaf') {
      const { path, places, type, slot, description } = node;
      const raw = readRaw(slot, bytes, 0);
      const value = type.fromRaw(raw);
      const text = type.toText(value);
      rows.push({
        path,
        bits: label(places),
        raw: rawText(raw, slot.width),
        value,
        text,
        unit: type.unit,
        description,
      });
      continue;
    }
    const set = node.reserved?.places.filter((place) => readRaw(slotOf([place], 'number'), bytes, 0)) ?? [];
    if (set.length === 0) continue;
    const path = node.path ? `${node.path}.(reserved)` : '(reserved)';
    rows.push({ path, bits: label(set), raw: '', value: undefined, text: 'set, but in no field' });
  }
  return rows;
}

export function formatRows(rows: readonly FieldRow[]): string {
  const table = rows.map(({ path, bits, raw, text, unit, description }) => [
    path,
    bits,
    raw,
    `${text}${unit ? ` ${unit}` : ''}${description ? `  # ${description}` : ''}`,
  ]);
  table.unshift(['FIELD', 'BITS', 'RAW', 'MEANING']);
  // One long cell must not push every other row off the screen.
  const widths = [0, 1, 2].map((column) =>
    table.reduce((most, { [column]: cell = '' }) => (cell.length > 34 ? most : Math.max(most, cell.length)), 0),
  );
  const line = (cells: string[]) => cells.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  ');
  return table.map((cells) => line(cells).trimEnd()).join('\n');
}

/** Writes values that people typed into `bytes`, which hold either the defaults (`fresh`) or somebody's values. */
export function writeTexts(root: Struct, texts: ReadonlyMap<string, string>, bytes: Uint8Array, fresh: boolean): void {
  const written = new Map<Leaf, Raw>();
  const paths = new Set<string>();
  for (const node of walk(root, bytes, fresh ? (chosen) => writeDefaults(chosen, bytes) : undefined)) {
    if (node.kind !== 'leaf') continue;
    paths.add(node.path);
    const text = texts.get(node.path);
    if (text === undefined) continue;
    if (node.readOnly && !fresh) throw new CodecError('is read-only', node.path);
    const raw = node.type.toRaw(node.type.fromText(text), node.path);
    writeRaw(node.slot, raw, bytes, 0);
    written.set(node, raw);
  }
  for (const path of texts.keys()) {
    if (paths.has(path)) continue;
    const near = [...paths].filter((known) =>
      known.toLowerCase().startsWith(path.split(/[.[]/)[0]?.toLowerCase() ?? ''),
    );
    throw new CodecError(`no field ${quoted(path)}; there are ${someOf(near.length > 0 ? near : paths)}`);
  }
  for (const [leaf, raw] of written) {
    if (String(readRaw(leaf.slot, bytes, 0)) !== String(raw)) throw disagreement(leaf.path);
  }
}
