import type { Cage, Gearbox, Layout, Polarity } from '../readings/layout.js';
import type { Platform, Profile } from './platform.js';

// A platform file once checked, with its ranges written out. It is plain JSON, so that the build can store it.

/** Raise it when these types change, so that an older build's copies are not used. */
export const MODEL_FORMAT = 1;

export interface Recognition {
  readonly product: string;
  readonly prefixes: readonly string[];
  readonly except: readonly string[];
}

/** The lanes that a port uses in some of its profiles. */
export interface LaneSet {
  readonly profiles: readonly number[];
  readonly iphy: readonly number[];
  readonly sys?: readonly number[];
  readonly line?: readonly number[];
  readonly polarity?: readonly Polarity[];
  readonly module?: readonly number[];
}

export interface ModelPort {
  readonly name: string;
  readonly asic: number;
  readonly number: number;
  readonly sdkName?: string;
  readonly core?: string;
  /** Positions in the model's lists. */
  readonly gearbox?: number;
  readonly cage?: number;
  readonly pattern: number;
  readonly channel?: number;
  /** Absent when the default configuration does not have this port. */
  readonly profile?: number;
}

export interface Parts {
  readonly pims: readonly number[];
  readonly cages: readonly (Cage & { readonly chip?: string })[];
  readonly gearboxes: readonly Gearbox[];
}

export interface Model
  extends Parts,
    Pick<Platform, 'name' | 'description' | 'os' | 'shell' | 'registers'>,
    Pick<Layout, 'asics' | 'psus' | 'fans' | 'limits' | 'dependencies'> {
  readonly recognise: Recognition;
  readonly profiles: readonly Profile[];
  readonly patterns: readonly (readonly LaneSet[])[];
  readonly ports: readonly ModelPort[];
}

export function recognises({ product, prefixes, except }: Recognition, productName: string): boolean {
  const reported = productName.trim().toUpperCase();
  const startsWith = (prefix: string): boolean => reported.startsWith(prefix.toUpperCase());
  return reported === product.toUpperCase() || (prefixes.some(startsWith) && !except.some(startsWith));
}
