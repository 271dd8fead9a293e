import type { Keys } from './keys.js';
import type { Raw } from './pieces.js';
import type { Numbering } from './position.js';
import type { ValueType } from './types/value-type.js';

/** A definition that has been checked. Its places are its own: nesting it moves them. */
export interface Shape extends Numbering {
  readonly name: string;
  readonly size: number;
  readonly keepReserved: boolean;
  /** Some field is placed by byte or register, so that is how a reader will look for the others. */
  readonly byAddress: boolean;
  readonly fields: readonly FieldShape[];
}

export type Content =
  | { readonly kind: 'value'; readonly type: ValueType }
  | { readonly kind: 'struct'; readonly shape: Shape }
  | { readonly kind: 'union'; readonly tag: string; readonly cases: ReadonlyMap<Raw, Shape> };

export interface FieldShape {
  readonly name: string;
  readonly keys: Keys;
  readonly content: Content;
  readonly isArray: boolean;
  /** The places of each element, in the order in which its content reads them. */
  readonly elements: readonly (readonly number[])[];
  /** A nested layout lies in these bytes with its own byte order, rather than in this number's bits. */
  readonly inMemory: boolean;
  readonly readOnly: boolean;
  readonly overlapping: boolean;
}

/** The shapes of the layouts made so far, so that one can be nested in another. */
export const SHAPES = new WeakMap<object, Shape>();
