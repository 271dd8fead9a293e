import type { Quirk } from './byte-order.js';

/** Most significant end first: `'15:8'`, `[15, 8]` or one bit, `3`. Under `msb0` that is `'0:7'`. */
export type BitRange = number | string | readonly [number, number];

export type FieldType =
  'uint' | 'int' | 'biguint' | 'bigint' | 'bool' | 'enum' | 'float' | 'ascii' | 'bytes' | 'bitset';

/** A layout made earlier, or one written in place, which inherits byte order and bit numbering. */
export type NestedSpec = LayoutSpec | { decode(bytes: Uint8Array): unknown };

export interface FieldSpec {
  /** One range, or several with the most significant first. With `byte` or `register`, counted within it. */
  readonly bits?: BitRange | readonly BitRange[];
  /** The lowest-numbered bit. */
  readonly offset?: number;
  /** In bits. Alone, it places the field after the one before. */
  readonly width?: number;
  /** The address of the first byte. */
  readonly byte?: number;
  /** The address of a register of `registerBytes` bytes. */
  readonly register?: number;
  /** The length in bytes. Alone, it places the field after the one before. */
  readonly bytes?: number;
  readonly endian?: 'big' | 'little';

  /** Makes an array. Its elements are adjacent unless a stride says otherwise. */
  readonly count?: number;
  /** From one element to the next, in bits. Strides may be negative. */
  readonly stride?: number;
  readonly byteStride?: number;
  readonly registerStride?: number;

  readonly type?: FieldType;
  /** Names by value. A value without a name decodes to its number. */
  readonly enum?: Readonly<Record<number, string>> | readonly string[];
  /** Fixed point: how many bits lie after the binary point. */
  readonly fraction?: number;
  /** The value is `raw * scale + add`. */
  readonly scale?: number;
  readonly add?: number;
  /** Encodes a value between two steps as the nearer one, instead of refusing it. */
  readonly round?: boolean;
  /** The value is `raw << shift`, as for an aligned address. */
  readonly shift?: number;
  readonly unit?: string;
  /** What fills the rest of an `ascii` field. `nul` unless stated. */
  readonly pad?: 'nul' | 'space';

  readonly fields?: FieldSpecs;
  readonly layout?: NestedSpec;
  /** Makes a union: the earlier field whose value chooses among `cases`. */
  readonly tag?: string;
  readonly cases?: Readonly<Record<string | number, NestedSpec>>;

  readonly default?: unknown;
  /** `set` and `with` refuse it. */
  readonly readOnly?: boolean;
  /** Takes up room in a sequence, and has no value. */
  readonly reserved?: boolean;
  /** The fields that it may share bits with. */
  readonly overlaps?: string | readonly string[];
  readonly description?: string;
}

/** By name, where a bare range is short for `{ bits }`; or as a list. */
export type FieldSpecs = Readonly<Record<string, FieldSpec | BitRange>> | readonly (FieldSpec & { name: string })[];

export interface LayoutSpec {
  readonly version?: 1;
  readonly name?: string;
  readonly description?: string;
  /** In bytes. Unless stated, just enough for the fields. */
  readonly size?: number;
  /** Whether bit 0 is the least (the default) or the most significant. */
  readonly bitNumbering?: 'lsb0' | 'msb0';
  /** `big` unless stated. */
  readonly byteOrder?: 'big' | 'little';
  /** In place of `byteOrder`. */
  readonly quirks?: readonly Quirk[];
  readonly registerBytes?: number;
  /** The address of the first byte, or of the first register if `registerBytes` is stated. */
  readonly base?: number;
  /** False for a map that is only ever read: decoded values then do not carry the undeclared bits. */
  readonly keepReserved?: boolean;
  readonly fields: FieldSpecs;
}

export interface LayoutOptions {
  /** `auto` compiles, and falls back to the interpreter where the runtime forbids code generation. */
  readonly engine?: 'auto' | 'interpreter';
}
