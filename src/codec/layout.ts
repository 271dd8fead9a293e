import { bitsByPlace, placesOf } from './byte-order.js';
import { compileDecoder, type Decoder } from './compile/decoder.js';
import { compileEncoder, type Encoder } from './compile/encoder.js';
import { CodecError, quoted, someOf } from './errors.js';
import { explain, type FieldRow, formatRows, writeTexts } from './explain.js';
import type { Input, PathIn, ValueAt, ValuesOf } from './infer.js';
import { caseOf, checkBuffer, checkStruct, readNode, writeDefaults, writeNode } from './interpret.js';
import { readRaw, slotOf, writeRaw } from './pieces.js';
import { readShape } from './read-shape.js';
import { SHAPES, type Shape } from './shape.js';
import type { LayoutOptions, LayoutSpec } from './spec.js';
import { childrenOf, type Node, type Struct, treeOf, type Union } from './tree.js';
import { integerType } from './types/numbers.js';

/** A node, and the case that each union above it must be in for it to exist. */
interface Entry {
  readonly node: Node;
  readonly needs: readonly (readonly [Union, Node])[];
}

function indexInto(index: Map<string, Entry[]>, node: Node, needs: Entry['needs'], named: boolean): void {
  if (named && index.get(node.path)?.push({ node, needs }) === undefined) index.set(node.path, [{ node, needs }]);
  const isUnion = node.kind === 'union';
  for (const child of childrenOf(node)) indexInto(index, child, isUnion ? [...needs, [node, child]] : needs, !isUnion);
}

/** A bad default inside a union would otherwise come to light only when that case is encoded. */
function checkCaseDefaults(node: Node, scratch: Uint8Array): void {
  for (const child of childrenOf(node)) {
    if (node.kind === 'union') writeDefaults(child, scratch);
    checkCaseDefaults(child, scratch);
  }
}

/** One definition of some bytes, and everything that follows from it. Made by `defineLayout` or `layoutFromData`. */
export class Layout<Values = Record<string, unknown>> {
  readonly name: string;
  /** In bytes. */
  readonly size: number;
  /** The outermost fields, in order. */
  readonly fieldNames: readonly string[];
  private readonly root: Struct;
  private readonly blank: Uint8Array;
  private index?: Map<string, Entry[]>;

  constructor(
    private readonly shape: Shape,
    private readonly options: LayoutOptions,
  ) {
    this.name = shape.name;
    this.size = shape.size;
    this.fieldNames = shape.fields.map(({ name }) => name);
    this.root = treeOf(shape);
    this.blank = new Uint8Array(shape.size);
    writeDefaults(this.root, this.blank);
    checkCaseDefaults(this.root, new Uint8Array(shape.size));
    SHAPES.set(this, shape);
  }

  // `decode` and `encode` are built at first use and then stored on the instance, so a call costs no indirection.

  /** Every field of the bytes at `offset`. */
  get decode(): (bytes: Uint8Array, offset?: number) => Values {
    const { root, name, size } = this;
    const interpreted: Decoder = (bytes, offset = 0) => {
      checkBuffer(name, size, bytes, offset);
      return readNode(root, bytes, offset);
    };
    const value = (this.options.engine !== 'interpreter' && compileDecoder(root, name, size)) || interpreted;
    Reflect.defineProperty(this, 'decode', { value });
    return value as this['decode'];
  }

  /** New bytes. A field that is left out gets its default, or zero. */
  get encode(): (values?: Input<Values>) => Uint8Array {
    const { root, blank } = this;
    const interpreted: Encoder = (values) => {
      const bytes = new Uint8Array(blank);
      writeNode(root, values, bytes, 'new');
      return bytes;
    };
    const value = (this.options.engine !== 'interpreter' && compileEncoder(root, blank)) || interpreted;
    Reflect.defineProperty(this, 'encode', { value });
    return value;
  }

  /** What each field is when nothing is given for it. */
  defaults(): Values {
    return this.decode(this.encode());
  }

  get<Path extends PathIn<Values>>(bytes: Uint8Array, path: Path, offset = 0): ValueAt<Values, Path> {
    checkBuffer(this.name, this.size, bytes, offset);
    return readNode(this.find(path, bytes, offset), bytes, offset) as ValueAt<Values, Path>;
  }

  /** Changes one field in place. If the value is refused, nothing has changed. */
  set<Path extends PathIn<Values>>(
    bytes: Uint8Array,
    path: Path,
    value: Input<ValueAt<Values, Path>>,
    offset = 0,
  ): void {
    checkBuffer(this.name, this.size, bytes, offset);
    const node = this.find(path, bytes, offset);
    if (value === undefined) throw new CodecError('needs a value', path);
    if (node.kind === 'leaf' && !node.readOnly) {
      writeRaw(node.slot, node.type.toRaw(value, path), bytes, offset);
      return;
    }
    const changed = new Uint8Array(bytes.subarray(offset, offset + this.size));
    writeNode(node, value, changed, 'change');
    bytes.set(changed, offset);
  }

  /** A copy of the bytes with these fields set, in the order given. */
  with(bytes: Uint8Array, changes: Input<Values>): Uint8Array {
    const copy = this.copyOf(bytes);
    checkStruct(this.root, changes);
    for (const [path, value] of Object.entries(changes)) writeNode(this.find(path, copy, 0), value, copy, 'change');
    return copy;
  }

  /** The field's bits in the layout taken as one number, for `fieldGet` and `fieldPrep`. */
  mask(path: PathIn<Values>): bigint {
    const bitAt = bitsByPlace(this.size, this.shape.order);
    const digits = new Array<number>(8 * this.size).fill(0);
    for (const place of this.find(path).places) digits[bitAt[place] as number] = 1;
    return BigInt(`0b${digits.reverse().join('')}`);
  }

  /** The bytes of a register that was read as one number. */
  fromNumber(value: number | bigint): Uint8Array {
    const bytes = new Uint8Array(this.size);
    const raw = integerType({ width: 8 * this.size, signed: false }, true, 0).toRaw(value, '');
    writeRaw(slotOf(placesOf(this.size, this.shape.order), 'bigint'), raw, bytes, 0);
    return bytes;
  }

  toNumber(bytes: Uint8Array): bigint {
    return readRaw(slotOf(placesOf(this.size, this.shape.order), 'bigint'), this.copyOf(bytes), 0) as bigint;
  }

  /** Each field with its bits, raw value and meaning. */
  explain(bytes: Uint8Array): FieldRow[] {
    return explain(this.shape, this.root, this.copyOf(bytes));
  }

  /** `explain` as a table. */
  dump(bytes: Uint8Array): string {
    return formatRows(this.explain(bytes));
  }

  /** Bytes from paths and values as people type them, starting from `base` or from the defaults. */
  fromText(texts: Iterable<readonly [path: string, text: string]>, base?: Uint8Array): Uint8Array {
    const bytes = this.copyOf(base ?? this.blank);
    writeTexts(this.root, new Map(texts), bytes, base === undefined);
    return bytes;
  }

  private copyOf(bytes: Uint8Array): Uint8Array {
    checkBuffer(this.name, this.size, bytes, 0);
    return new Uint8Array(bytes);
  }

  private find(path: string, bytes?: Uint8Array, offset = 0): Node {
    if (!this.index) {
      this.index = new Map();
      indexInto(this.index, this.root, [], false);
    }
    const entries = this.index.get(path);
    if (!entries) throw new CodecError(`no field ${quoted(path)}; there are ${someOf(this.index.keys())}`);
    if (!bytes && entries.length > 1) throw new CodecError('is in several cases of a union', path);
    for (const { node, needs } of entries) {
      if (!bytes || needs.every(([union, chosen]) => caseOf(union, bytes, offset) === chosen)) return node;
    }
    throw new CodecError('is not in the case that the tag chooses', path);
  }
}

/** A layout whose values have the types that its definition implies. Throws `LayoutError`. */
export function defineLayout<const Spec extends LayoutSpec>(
  spec: Spec,
  options: LayoutOptions = {},
): Layout<ValuesOf<Spec>> {
  return new Layout(readShape(spec, false), options);
}

/** A layout from plain data, such as parsed YAML, in the same form. Throws `LayoutError`, which has the key path. */
export function layoutFromData(data: unknown, options: LayoutOptions = {}): Layout {
  return new Layout(readShape(data, true), options);
}
