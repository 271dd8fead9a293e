import type { Fec, Layout } from '../readings/layout.js';

/** A speed profile. `id` and `name` are FBOSS's `PortProfileID`; `fec` is on the line side. */
export interface Profile {
  readonly id: number;
  readonly name: string;
  readonly speedMbps: number;
  readonly fec?: Fec;
}

/** A gearbox's registers, as codec layouts in their data form: those of the chip, and those of each lane. */
export interface RegisterMaps {
  readonly chip: unknown;
  readonly lane: unknown;
}

/** A model of switch, loaded from a platform file. */
export interface Platform {
  readonly name: string;
  readonly description: string;
  /** The driver that serves it. */
  readonly os: string;
  /** A product name by which it is recognised: what a simulator of it reports. */
  readonly productName: string;
  /** The platform file itself, for a snapshot to carry. */
  readonly text: string;
  readonly shipped: boolean;
  /** Set when ASIC and gearbox lanes are read through Broadcom's shell instead of the network OS. */
  readonly shell?: 'broadcom';
  readonly registers?: RegisterMaps;
  readonly profiles: readonly Profile[];
  /** Every port that can exist, in front-panel order, with the profiles that it supports. */
  ports(): ReadonlyMap<string, readonly Profile[]>;
  /**
   * The structure with each named port in the given speed profile (by id); other ports are left out.
   * A port or profile that the file lacks is kept without lanes, and the layout is marked incomplete.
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
  /** A new catalog that also has this platform file. It wins over a shipped one, and loses to the user's. */
  withText(text: string, fileName: string): Promise<PlatformCatalog>;
}
