import { placesOf } from './byte-order.js';
import type { Keys } from './keys.js';
import { Budget } from './limits.js';
import { type Raw, type Slot, slotOf } from './pieces.js';
import type { FieldShape, Shape } from './shape.js';
import { integerType } from './types/numbers.js';
import { bytesType } from './types/symbols.js';
import type { ValueType } from './types/value-type.js';

interface Common {
  readonly path: string;
  /** Its places in the outermost layout. */
  readonly places: readonly number[];
  readonly readOnly: boolean;
}

export interface Leaf extends Common {
  readonly kind: 'leaf';
  readonly type: ValueType;
  readonly slot: Slot;
  readonly description?: string;
}

export interface Member {
  readonly name: string;
  readonly node: Node;
  readonly keys: Keys;
  readonly overlapping: boolean;
}

export interface Struct extends Common {
  readonly kind: 'struct';
  readonly members: readonly Member[];
  /** The bits that no member declares, if there are any and they are kept. */
  readonly reserved?: Slot & { readonly places: readonly number[] };
}

export interface List extends Common {
  readonly kind: 'list';
  readonly items: readonly Node[];
}

export interface Union extends Common {
  readonly kind: 'union';
  readonly tag: Leaf;
  readonly cases: ReadonlyMap<Raw, Struct>;
  /** The bits as they are, for a tag that has no case. */
  readonly otherwise: Leaf;
}

/** A layout with arrays and nesting worked out, which is what both engines run. */
export type Node = Leaf | Struct | List | Union;

function leafOf(common: Common, type: ValueType, description?: string): Leaf {
  return { kind: 'leaf', ...common, type, slot: slotOf(common.places, type.form), description };
}

/** For each place of a nested shape, the outer place that holds it; none where the field is too narrow. */
function frameOf(shape: Shape, places: readonly number[], inMemory: boolean): readonly (number | undefined)[] {
  if (inMemory) return places;
  const frame: (number | undefined)[] = [];
  // Bit 0 of the nested layout lies at the end of the field that it counts from.
  const skew = shape.msb0 ? places.length - 8 * shape.size : 0;
  for (const [bit, place] of placesOf(shape.size, shape.order).entries()) frame[place] = places[bit + skew];
  return frame;
}

function elementOf(field: FieldShape, common: Common, earlier: readonly Member[], budget: Budget): Node {
  const { content, keys, inMemory } = field;
  budget.spend(1, common.places.length, keys);
  if (content.kind === 'value') return leafOf(common, content.type, keys.text('description'));
  const nest = (shape: Shape) => structOf(shape, common, frameOf(shape, common.places, inMemory), budget, keys);
  if (content.kind === 'struct') return nest(content.shape);
  const width = common.places.length;
  const cases = new Map<Raw, Struct>();
  for (const [raw, shape] of content.cases) {
    budget.spend(1, width, keys);
    cases.set(raw, nest(shape));
  }
  const tag = earlier.find(({ name }) => name === content.tag)?.node as Leaf;
  const raw = inMemory ? bytesType(width / 8) : integerType({ width, signed: false }, true, 0);
  return { kind: 'union', ...common, tag, cases, otherwise: leafOf(common, raw) };
}

function structOf(
  shape: Shape,
  common: Common,
  frame: readonly (number | undefined)[],
  budget: Budget,
  holder?: Keys,
): Struct {
  const members: Member[] = [];
  for (const field of shape.fields) {
    const { name, keys, overlapping } = field;
    const path = common.path ? `${common.path}.${name}` : name;
    const readOnly = common.readOnly || field.readOnly;
    const outside = () => (holder ?? keys).fail(`its field ${name} is out of bounds (${common.places.length} bits)`);
    const items = field.elements.map((own, index) => {
      const places = own.map((place) => frame[place] ?? outside());
      return elementOf(field, { path: field.isArray ? `${path}[${index}]` : path, places, readOnly }, members, budget);
    });
    const node: Node = field.isArray
      ? { kind: 'list', path, places: items.flatMap((item) => item.places), readOnly, items }
      : (items[0] as Node);
    members.push({ name, node, keys, overlapping });
  }
  if (!shape.keepReserved) return { kind: 'struct', ...common, members };
  const declared = new Set(members.flatMap(({ node }) => node.places));
  const places = common.places.filter((place) => !declared.has(place));
  const reserved = places.length > 0 ? { ...slotOf(places, 'bytes'), places } : undefined;
  return { kind: 'struct', ...common, members, reserved };
}

export function treeOf(shape: Shape): Struct {
  const places: number[] = [];
  for (let place = 0; place < 8 * shape.size; place++) places.push(place);
  return structOf(shape, { path: '', places, readOnly: false }, places, new Budget());
}

/** What is directly below a node. For a union, every case. */
export function childrenOf(node: Node): readonly Node[] {
  if (node.kind === 'struct') return node.members.map((member) => member.node);
  if (node.kind === 'list') return node.items;
  return node.kind === 'union' ? [...node.cases.values()] : [];
}
