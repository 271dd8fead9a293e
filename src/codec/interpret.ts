import { CodecError, quoted, someOf } from './errors.js';
import { isMap } from './keys.js';
import { isBytes, readRaw, writeRaw } from './pieces.js';
import type { Leaf, List, Node, Struct, Union } from './tree.js';

/** Under this key a decoded object carries its undeclared bits, if any is set. Spreading the object keeps it. */
export const RESERVED = Symbol.for('diag.codec.reserved');

type Values = Record<string | symbol, unknown>;

export function checkBuffer(name: string, size: number, bytes: Uint8Array, offset: number): void {
  if (!isBytes(bytes)) throw new CodecError(`${name} needs a Uint8Array, not ${quoted(bytes)}`);
  if (!Number.isInteger(offset) || offset < 0) throw new CodecError(`offset ${quoted(offset)} is not a byte's index`);
  if (bytes.length - offset < size) {
    const given = `${Math.max(0, bytes.length - offset)}${offset ? ` from offset ${offset}` : ''}`;
    throw new CodecError(`short buffer: ${name} needs ${size} bytes, and there are ${given}`);
  }
}

export function caseOf(union: Union, bytes: Uint8Array, offset: number): Struct | Leaf {
  return union.cases.get(readRaw(union.tag.slot, bytes, offset)) ?? union.otherwise;
}

export function readNode(node: Node, bytes: Uint8Array, offset: number): unknown {
  if (node.kind === 'leaf') return node.type.fromRaw(readRaw(node.slot, bytes, offset));
  if (node.kind === 'list') return node.items.map((item) => readNode(item, bytes, offset));
  if (node.kind === 'union') return readNode(caseOf(node, bytes, offset), bytes, offset);
  const values: Values = {};
  for (const { name, node: member } of node.members) values[name] = readNode(member, bytes, offset);
  const reserved = node.reserved && (readRaw(node.reserved, bytes, offset) as Uint8Array);
  if (reserved?.some(Boolean)) values[RESERVED] = reserved;
  return values;
}

/** A field may be named `constructor`, which every object inherits. */
export function valueNamed(values: Values, name: string): unknown {
  return name in Object.prototype && !Object.hasOwn(values, name) ? undefined : values[name];
}

export function checkStruct(node: Struct, values: unknown): asserts values is Values {
  if (!isMap(values) || isBytes(values)) {
    throw new CodecError(`expected values by field name, not ${quoted(values)}`, node.path);
  }
}

/** A mistyped name leaves a field without a value, so names are looked at only then. */
export function checkNames(node: Struct, values: Values): void {
  const names = new Set(node.members.map(({ name }) => name));
  const unknown = Object.keys(values).find((name) => !names.has(name));
  if (unknown !== undefined) throw new CodecError(`no field ${quoted(unknown)}; there are ${someOf(names)}`, node.path);
}

export function checkList(node: List, values: unknown): asserts values is unknown[] {
  if (!Array.isArray(values)) throw new CodecError(`expected a list, not ${quoted(values)}`, node.path);
  if (values.length > node.items.length) {
    throw new CodecError(`${values.length} values do not fit ${node.items.length} elements`, node.path);
  }
}

export function writeReserved({ reserved, path }: Struct, raw: unknown, bytes: Uint8Array): void {
  if (!reserved || raw === undefined) return;
  if (!isBytes(raw) || raw.length !== Math.ceil(reserved.width / 8)) {
    throw new CodecError('these values carry the reserved bits of another layout', path);
  }
  writeRaw(reserved, raw, bytes, 0);
}

export function disagreement(path: string): CodecError {
  return new CodecError('disagrees with a field that overlaps it; give only one of them', path);
}

/** Where two given values share bits, the later must not have changed the earlier. */
export function checkAgreement(node: Struct, values: Values, bytes: Uint8Array): void {
  for (const { name, node: member, overlapping } of node.members) {
    if (!overlapping) continue;
    const again = new Uint8Array(bytes);
    writeNode(member, valueNamed(values, name), again, 'again');
    if (again.some((byte, at) => byte !== bytes[at])) throw disagreement(member.path);
  }
}

/**
 * `new`: the bytes hold only defaults, and a union's case gets its own as it is chosen.
 * `change`: the bytes are somebody's, so read-only fields are refused. `again`: neither.
 */
export type WriteMode = 'new' | 'change' | 'again';

/** Writes what is given and leaves the rest. */
export function writeNode(node: Node, value: unknown, bytes: Uint8Array, mode: WriteMode): void {
  if (node.kind === 'union') {
    const chosen = caseOf(node, bytes, 0);
    if (mode === 'new') writeDefaults(chosen, bytes);
    writeNode(chosen, value, bytes, mode);
  } else if (node.kind === 'leaf') {
    if (value === undefined) return;
    if (mode === 'change' && node.readOnly) throw new CodecError('is read-only', node.path);
    writeRaw(node.slot, node.type.toRaw(value, node.path), bytes, 0);
  } else if (node.kind === 'list') {
    const items = value === undefined ? [] : value;
    checkList(node, items);
    for (const [index, item] of node.items.entries()) writeNode(item, items[index], bytes, mode);
  } else {
    const values = value === undefined ? {} : value;
    checkStruct(node, values);
    if (mode !== 'change') writeReserved(node, values[RESERVED], bytes);
    for (const { name, node: member } of node.members) writeNode(member, valueNamed(values, name), bytes, mode);
    if (mode === 'change' || node.members.some(({ name }) => valueNamed(values, name) === undefined)) {
      checkNames(node, values);
    }
    checkAgreement(node, values, bytes);
  }
}

/** A file can give bytes, a wide number or a name only as text. */
function defaultFor(node: Node, given: unknown): unknown {
  if (node.kind === 'leaf') return typeof given === 'string' ? node.type.fromText(given) : given;
  if (node.kind === 'list' && Array.isArray(given)) {
    return given.map((item, index) => defaultFor(node.items[index] ?? node, index < node.items.length ? item : 0));
  }
  if (node.kind === 'list') return given === undefined ? given : node.items.map((item) => defaultFor(item, given));
  if (node.kind === 'union' || !isMap(given)) return given;
  const typed = node.members.map(({ name, node: member }) => [name, defaultFor(member, valueNamed(given, name))]);
  return { ...given, ...Object.fromEntries(typed) };
}

/** Writes every default outside unions. A field's own default wins over those inside it. */
export function writeDefaults(node: Node, bytes: Uint8Array): void {
  if (node.kind === 'list') for (const item of node.items) writeDefaults(item, bytes);
  if (node.kind !== 'struct') return;
  for (const { node: member, keys } of node.members) {
    writeDefaults(member, bytes);
    if (!keys.has('default')) continue;
    try {
      writeNode(member, defaultFor(member, keys.get('default')), bytes, 'again');
    } catch (error) {
      if (!(error instanceof CodecError)) throw error;
      keys.fail(`bad default: ${error.message.replace(`field ${member.path}: `, '')}`, 'default');
    }
  }
}
