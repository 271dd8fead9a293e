import type { BitSet } from './bit-set.js';

type Flatten<T> = T extends unknown ? { [K in keyof T]: T[K] } : never;

type ByName<Fields> = Fields extends readonly { name: string }[]
  ? { [Field in Fields[number] as Field['name']]: Field }
  : Fields;

type EnumNames<Names> = Names extends readonly string[] ? Names[number] : Names[keyof Names];

type ElementOf<Field> = Field extends { cases: infer Cases }
  ? ValuesOf<Cases[keyof Cases]> | Uint8Array
  : Field extends { layout: infer Nested }
    ? ValuesOf<Nested>
    : Field extends { fields: unknown }
      ? ValuesOf<Field>
      : Field extends { enum: infer Names }
        ? EnumNames<Names> | number
        : Field extends { type: infer Type extends keyof Scalars }
          ? Scalars[Type]
          : number;

interface Scalars {
  biguint: bigint;
  bigint: bigint;
  bool: boolean;
  ascii: string;
  bytes: Uint8Array;
  bitset: BitSet;
}

type Plain<Fields> = {
  -readonly [K in keyof Fields as Fields[K] extends { reserved: true } ? never : K]: Fields[K] extends { count: number }
    ? ElementOf<Fields[K]>[]
    : ElementOf<Fields[K]>;
};

/** Ties a union to its tag, so that testing the tag narrows the union. */
type Tagged<Values, Name extends PropertyKey, Tag extends keyof Values, Cases> =
  | { [Case in keyof Cases]: Record<Tag, Case> & Record<Name, ValuesOf<Cases[Case]>> }[keyof Cases]
  | (Record<Tag, Exclude<Values[Tag], keyof Cases>> & Record<Name, Uint8Array>);

type Unions<Fields, Values> = {
  [K in keyof Fields]: Fields[K] extends { tag: infer Tag extends keyof Values; cases: infer Cases; count?: undefined }
    ? keyof Cases extends Values[Tag]
      ? (tied: Tagged<Values, K, Tag, Cases>) => void
      : never
    : never;
}[keyof Fields] extends (tied: infer All) => void
  ? All
  : unknown;

type Struct<Fields> = Flatten<Unions<Fields, Plain<Fields>> extends infer Tied ? Merge<Plain<Fields>, Tied> : never>;

type Merge<Values, Tied> = Tied extends unknown ? Omit<Values, keyof Tied> & Tied : never;

/** What a layout, or its definition, decodes to: `ValuesOf<typeof header>`. */
export type ValuesOf<Spec> = Spec extends { decode(bytes: Uint8Array): infer Values }
  ? Values
  : Spec extends { fields: infer Fields }
    ? Struct<ByName<Fields>>
    : never;

/** What may be written where a `Value` is read: any part of it. */
export type Input<Value> = Value extends BitSet
  ? BitSet | readonly number[]
  : Value extends bigint
    ? bigint | number
    : Value extends Uint8Array
      ? Uint8Array
      : Value extends readonly (infer Element)[]
        ? readonly (Input<Element> | undefined)[]
        : Value extends object
          ? { readonly [K in keyof Value]?: Input<Value[K]> }
          : Value;

type Below<Value> = Value extends BitSet | Uint8Array
  ? never
  : Value extends readonly (infer Element)[]
    ? `[${number}]` | `[${number}]${Below<Element>}`
    : Value extends object
      ? `.${PathIn<Value>}`
      : never;

/** `name`, `outer.inner` or `lanes[2].power`. */
export type PathIn<Values> = Values extends unknown
  ? { [K in keyof Values & string]: K | `${K}${Below<Values[K]>}` }[keyof Values & string]
  : never;

export type ValueAt<Values, Path extends string> = Values extends unknown
  ? Path extends keyof Values
    ? Values[Path]
    : Path extends `${infer Head}.${infer Rest}`
      ? ValueAt<ValueAt<Values, Head>, Rest>
      : Path extends `${infer Name extends keyof Values & string}[${number}]`
        ? Values[Name] extends readonly (infer Element)[]
          ? Element
          : never
        : never
  : never;
