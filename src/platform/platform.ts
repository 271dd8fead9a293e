import type { Layout } from '../readings/layout.js';

/** A model of switch, loaded from a platform file. */
export interface Platform {
  readonly name: string;
  /** The driver that serves it. */
  readonly os: string;
  /**
   * The structure with each named port in the given speed profile (by id); other ports are left out.
   * Without `profiles`: the model's default configuration. The same object is returned for the default.
   */
  layout(profiles?: ReadonlyMap<string, number>): Layout;
}

/** The shipped platforms and those that the user added. */
export interface PlatformCatalog {
  names(): string[];
  /** In any letter case. */
  get(name: string): Promise<Platform | undefined>;
  /** By the product name that the device reports. Never a near miss. */
  recognise(os: string, productName: string): Promise<Platform | undefined>;
}
