import { BYTE_ORDERS, type ByteOrder, bytesIn, QUIRKS } from './byte-order.js';
import { type KeyPath, messageOf, quoted } from './errors.js';
import { choiceOf, isMap, Keys } from './keys.js';
import { Budget, CODEC_LIMITS } from './limits.js';
import { checkOverlaps } from './overlaps.js';
import type { Raw } from './pieces.js';
import {
  bytesNeeded,
  type Numbering,
  POSITION_KEYS,
  type Position,
  placesAt,
  readPosition,
  statedWidth,
} from './position.js';
import { type Content, type FieldShape, SHAPES, type Shape } from './shape.js';
import { readType, TYPE_KEYS, typeNameIn } from './types/read-type.js';

const FORMAT_VERSION = 1;
const NUMBERING_KEYS = ['bitNumbering', 'byteOrder', 'quirks', 'registerBytes', 'base'];
const LAYOUT_KEYS = ['version', 'name', 'description', 'size', ...NUMBERING_KEYS, 'keepReserved', 'fields'];
const NESTING_KEYS = ['fields', 'layout', 'cases'];
const OTHER_KEYS = ['tag', 'default', 'readOnly', 'reserved', 'overlaps', 'description'];
const FIELD_KEYS = [...POSITION_KEYS, ...TYPE_KEYS, ...NESTING_KEYS, ...OTHER_KEYS];

/** What a layout takes from the one around it. */
interface Context extends Omit<Numbering, 'base'> {
  readonly keepReserved: boolean;
  readonly widen: boolean;
  readonly depth: number;
  readonly budget: Budget;
}

interface Draft {
  readonly name: string;
  readonly keys: Keys;
  readonly position: Position;
  /** Absent for reserved bits. */
  readonly content?: Content;
}

function readOrder(keys: Keys): ByteOrder | undefined {
  const named = keys.choice('byteOrder', ['big', 'little']);
  if (!keys.has('quirks')) return named && BYTE_ORDERS[named];
  keys.forbid(['byteOrder'], 'cannot be given with quirks');
  return keys.list('quirks').map((quirk, index) => {
    const known = choiceOf(typeof quirk === 'string' ? quirk.replace(/^QUIRK_/i, '') : quirk, QUIRKS);
    return known ?? keys.fail(`quirk ${quoted(quirk)} is not one of ${QUIRKS.join(', ')}`, 'quirks', index);
  });
}

function* fieldsIn(layout: Keys): Generator<[string, Keys]> {
  const data = layout.get('fields') ?? {};
  if (typeof data !== 'object') layout.fail(`fields must be a map or a list, not ${quoted(data)}`, 'fields');
  const listed = Array.isArray(data);
  const seen = new Set<string>();
  for (const [key, item] of Object.entries(data)) {
    const at = listed ? Number(key) : key;
    const given = listed ? isMap(item) && (item.name ?? item.Name ?? item.NAME) : key;
    const name = typeof given === 'string' && given ? given : layout.fail('a field needs a name', 'fields', at);
    const field = layout.field ? `${layout.field}.${name}` : name;
    const known = listed ? ['name', ...FIELD_KEYS] : FIELD_KEYS;
    const spec = isMap(item) ? item : { bits: item ?? undefined };
    const keys = new Keys(spec, layout.pathTo('fields', at), field, known);
    if (seen.has(name)) keys.fail('duplicate name');
    // JavaScript gives the one a meaning, and moves the others to the front of an object.
    if (name === '__proto__' || /^\d+$/.test(name)) keys.fail('this name cannot be used; put a letter before it');
    seen.add(name);
    yield [name, keys];
  }
}

function readNested(data: unknown, path: KeyPath, field: string, context: Context, room?: number): Shape {
  return SHAPES.get(data as object) ?? shapeOf(new Keys(data, path, field, LAYOUT_KEYS), context, room);
}

function readUnion(keys: Keys, earlier: readonly Draft[], context: Context, room?: number): Content {
  const tag = keys.text('tag') ?? keys.fail('a union needs tag, the field that chooses its case');
  const chooser = earlier.find(({ name }) => name === tag);
  if (chooser?.content?.kind !== 'value' || chooser.content.type.form === 'bytes' || chooser.position.count) {
    keys.fail(`tag ${quoted(tag)} must name an earlier number, enum or bool beside it`, 'tag');
  }
  const { type } = chooser.content;
  const data = keys.get('cases');
  if (!isMap(data) || Object.keys(data).length === 0) keys.fail('cases must give a layout for each value', 'cases');
  const cases = new Map<Raw, Shape>();
  for (const [key, item] of Object.entries(data)) {
    let raw: Raw;
    try {
      raw = type.toRaw(type.fromText(key), '');
    } catch (error) {
      keys.fail(`case ${messageOf(error)}`, 'cases', key);
    }
    if (cases.has(raw)) keys.fail(`duplicate case ${quoted(key)}`, 'cases', key);
    cases.set(raw, readNested(item, keys.pathTo('cases', key), keys.field, context, room));
  }
  return { kind: 'union', tag, cases };
}

function readDraft(name: string, keys: Keys, earlier: readonly Draft[], context: Context & Numbering): Draft {
  const previous = earlier.at(-1)?.position;
  const nesting = NESTING_KEYS.find((key) => keys.has(key));
  if (nesting !== 'cases') keys.forbid(['tag'], 'needs cases');
  if (!nesting) {
    const position = readPosition(keys, context, previous);
    if (keys.flag('reserved')) return { name, keys, position };
    return { name, keys, position, content: { kind: 'value', type: readType(keys, position.width, context.widen) } };
  }
  const others = [...TYPE_KEYS, ...NESTING_KEYS.filter((key) => key !== nesting), 'reserved'];
  keys.forbid(others, `cannot be given with ${nesting}`);
  const width = statedWidth(keys, context);
  if (width === undefined) keys.forbid(['endian'], 'does not reach into a nested layout; give that a byteOrder');
  const room = width === undefined ? keys.integer('bytes', 1, CODEC_LIMITS.layoutBytes) : Math.ceil(width / 8);
  const inner = { ...context, depth: context.depth + 1 };
  if (inner.depth > CODEC_LIMITS.nesting) keys.fail(`over the limit on nested layouts (${CODEC_LIMITS.nesting})`);
  let content: Content;
  if (nesting === 'cases') content = readUnion(keys, earlier, inner, room);
  else if (nesting === 'fields') {
    content = { kind: 'struct', shape: readNested({ fields: keys.get('fields') }, keys.path, keys.field, inner, room) };
  } else {
    content = { kind: 'struct', shape: readNested(keys.get('layout'), keys.pathTo('layout'), keys.field, inner, room) };
  }
  const shapes =
    content.kind === 'union' ? [...content.cases.values()] : content.kind === 'struct' ? [content.shape] : [];
  const natural = shapes.reduce((most, shape) => Math.max(most, shape.size), 1);
  return { name, keys, content, position: readPosition(keys, context, previous, natural) };
}

/** Text and bytes read in memory order, and a bit set from bit 0, whichever end that is. */
function inReadingOrder(places: number[], { keys, content }: Draft, inMemory: boolean, msb0: boolean): number[] {
  if (content?.kind !== 'value') return inMemory ? places.sort((a, b) => a - b) : places;
  if (content.type.form === 'bytes') return bytesIn(places).bytes.flat();
  return msb0 && typeNameIn(keys) === 'bitset' ? places.reverse() : places;
}

function shapeOf(keys: Keys, outer: Context, room?: number): Shape {
  const bitNumbering = keys.choice('bitNumbering', ['lsb0', 'msb0']);
  const context = {
    ...outer,
    msb0: bitNumbering ? bitNumbering === 'msb0' : outer.msb0,
    order: readOrder(keys) ?? outer.order,
    registerBytes: keys.integer('registerBytes', 1, 16) ?? outer.registerBytes,
    base: keys.integer('base', 0, 2 ** 48) ?? 0,
    keepReserved: keys.flag('keepReserved') ?? outer.keepReserved,
  };
  const drafts: Draft[] = [];
  let needed = 0;
  for (const [name, field] of fieldsIn(keys)) {
    const draft = readDraft(name, field, drafts, context);
    const { count = 1, width } = draft.position;
    needed = Math.max(needed, bytesNeeded(draft.position));
    if (needed > CODEC_LIMITS.layoutBytes) {
      field.fail(`out of bounds: over the limit on layout size (${CODEC_LIMITS.layoutBytes} bytes)`);
    }
    context.budget.spend(count, count * width, field);
    drafts.push(draft);
  }
  if (drafts.length === 0 && context.depth === 0) keys.fail('a layout needs fields', 'fields');
  const { msb0, order, registerBytes, base, keepReserved } = context;
  const stated = keys.integer('size', 1, CODEC_LIMITS.layoutBytes);
  const size = stated ?? room ?? Math.ceil(needed / registerBytes) * registerBytes;
  context.budget.spend(1, size, keys);

  const placed = drafts.map((draft) => {
    const { position, keys: field } = draft;
    const inMemory = position.window !== undefined && !['bits', 'width', 'offset'].some((key) => field.has(key));
    const elements = Array.from({ length: position.count ?? 1 }, (_, index) =>
      inReadingOrder(placesAt(position, index, size, context, field), draft, inMemory, msb0),
    );
    return { ...draft, inMemory, elements };
  });
  const overlapping = checkOverlaps(placed, size);
  const fields = placed.flatMap(({ name, keys: field, content, position, inMemory, elements }): FieldShape[] => {
    if (!content) return [];
    const [isArray, readOnly] = [position.count !== undefined, field.flag('readOnly') ?? false];
    return [{ name, keys: field, content, isArray, elements, inMemory, readOnly, overlapping: overlapping.has(name) }];
  });
  const byAddress = drafts.some(({ keys: field }) => ['byte', 'register', 'bytes'].some((key) => field.has(key)));
  const name = keys.text('name') ?? 'the layout';
  return { name, size, msb0, order, registerBytes, base, keepReserved, byAddress, fields };
}

/** Checks a definition, whoever wrote it. See `readType` for `widen`. */
export function readShape(data: unknown, widen: boolean): Shape {
  // Before the other keys, which a newer version may have added to.
  const versioned = new Keys({ version: isMap(data) ? data.version : undefined }, [], '', ['version']);
  const version = versioned.integer('version', 1, 1000) ?? FORMAT_VERSION;
  if (version > FORMAT_VERSION) {
    versioned.fail(`layout version ${version} is newer than this release reads (${FORMAT_VERSION})`, 'version');
  }
  const defaults = { msb0: false, order: BYTE_ORDERS.big, registerBytes: 1, keepReserved: true };
  return shapeOf(new Keys(data, [], '', LAYOUT_KEYS), { ...defaults, widen, depth: 0, budget: new Budget() });
}
