/** A gauge is a level at one moment. A counter only grows, so its total is history and its rate is the present. */
export type FieldKind = 'text' | 'flag' | 'number' | 'gauge' | 'counter' | 'list' | 'group' | 'map';

/** One part of a reading. It gives the TypeScript type, the unit, and the form that a pack's value must have. */
export interface Field<T = unknown> {
  readonly kind: FieldKind;
  /** Otherwise it is absent where the device does not report it, and never zero or false. */
  readonly required?: boolean;
  readonly unit?: string;
  /** What reports and Prometheus call it. */
  readonly series?: string;
  readonly choices?: readonly string[];
  /** Of a list or a map. */
  readonly item?: Field;
  /** A list may have holes. */
  readonly sparse?: boolean;
  readonly fields?: Fields;
  /** Never set: it carries the type. */
  readonly type?: T;
}

export type Fields = Readonly<Record<string, Field>>;

export type TypeOf<F> = F extends Field<infer T> ? T : never;

type RequiredKeys<F extends Fields> = { [K in keyof F]: F[K] extends { required: true } ? K : never }[keyof F];

type Flat<T> = { [K in keyof T]: T[K] };

type Values<F extends Fields> = Flat<
  { readonly [K in keyof Pick<F, RequiredKeys<F>>]: TypeOf<F[K]> } & {
    readonly [K in keyof Omit<F, RequiredKeys<F>>]?: TypeOf<F[K]>;
  }
>;

export interface Group<F extends Fields> extends Field<Values<F>> {
  readonly fields: F;
}

export const text = (): Field<string> => ({ kind: 'text' });

export const flag = (): Field<boolean> => ({ kind: 'flag' });

/** A number that names or sets something, and measures nothing. */
export const number = (unit?: string): Field<number> => ({ kind: 'number', unit });

export const gauge = (unit = '', series?: string): Field<number> => ({ kind: 'gauge', unit, series });

export const counter = (): Field<number> => ({ kind: 'counter' });

export function oneOf<const Choice extends string>(...choices: Choice[]): Field<Choice> {
  return { kind: 'text', choices };
}

export function list<T>(item: Field<T>): Field<readonly T[]> {
  return { kind: 'list', item };
}

export function sparseList<T>(item: Field<T>): Field<readonly (T | undefined)[]> {
  return { kind: 'list', item, sparse: true };
}

/** Values under names that the device chooses. */
export function byName<T>(item: Field<T>): Field<Readonly<Record<string, T>>> {
  return { kind: 'map', item };
}

export function group<F extends Fields>(fields: F): Group<F> {
  return { kind: 'group', fields };
}

export function required<F extends Field>(field: F): F & { readonly required: true } {
  return { ...field, required: true };
}
