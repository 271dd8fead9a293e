import type { Gap } from '../base/reading.js';

/** The structure of a discovered device: what exists and how it is wired. The tree is built from it. */
export interface Layout {
  readonly root: 'tor' | 'server';
  /** The driver's name: `fboss`, `sonic`, `linux`. */
  readonly os: string;
  readonly model: string;
  /** Things the user must know about every result, such as an unknown model or a cut archive. */
  readonly notes: readonly string[];
  /** Set when part of the structure could not be read, so that a whole-device check cannot be OK. */
  readonly incomplete?: string;
  /** Parts of the device that this source cannot list. */
  readonly gaps?: readonly Gap[];
  /** It has no ports by design, as a chassis's supervisor has none. */
  readonly portless?: boolean;
  readonly asics: readonly Asic[];
  readonly pims: readonly number[];
  readonly cages: readonly Cage[];
  readonly gearboxes: readonly Gearbox[];
  readonly ports: readonly Port[];
  /** The device's own names. The nodes are `psu1`, `fan1` and so on, in this order. */
  readonly psus: readonly string[];
  readonly fans: readonly string[];
  /** The platform file's limits, by name (`xphy_sys.snr_min_db`), and its extra dependencies, by node kind. */
  readonly limits?: Readonly<Record<string, number>>;
  readonly dependencies?: Readonly<Record<string, readonly string[]>>;
}

export interface Asic {
  readonly index: number;
  /** `TH3`, or the vendor where that is all that is known. */
  readonly type?: string;
}

/** A module's cage: the node `qsfpN`, under `pimM` where there are PIMs. */
export interface Cage {
  readonly pim?: number;
  readonly number: number;
  /** The driver's own handle, unique on the device: FBOSS's `tcvrID`, SONiC's `index`. */
  readonly id: number;
}

/** The node `xphyN`, under `pimM` where there are PIMs. */
export interface Gearbox {
  readonly pim?: number;
  readonly number: number;
  /** The driver's own handle, unique on the device: FBOSS's `physicalID`, SONiC's `phy_id`. */
  readonly id: number;
  /** Its name in the source mapping, such as `XPHY10`. */
  readonly chip?: string;
}

export const FECS = ['none', 'fc', 'rs', 'rs528', 'rs544', 'auto'] as const;
export type Fec = (typeof FECS)[number];

/** One port as it runs now. Cages and gearboxes are the very objects that the layout lists. */
export interface Port {
  readonly name: string;
  readonly aliases?: readonly string[];
  /** The node `asic.ports.portN`. Absent on a server. */
  readonly asicPort?: { readonly asic: number; readonly number: number };
  /** The SDK's name for it, such as `ce40`. */
  readonly sdkName?: string;
  /** The speed profile that this wiring belongs to. `fec` is on the line side. */
  readonly profile?: { readonly id: number; readonly speedMbps: number; readonly fec?: Fec };
  /** The ASIC's lanes; none where they are not known. */
  readonly iphy: { readonly chip?: string; readonly lanes: readonly number[] };
  readonly xphy?: {
    readonly gearbox: Gearbox;
    /** Which port-wide channel of the gearbox, from 0: the node `xphyN.lane[channel]`. */
    readonly channel: number;
    readonly sysLanes: readonly number[];
    readonly lineLanes: readonly number[];
    /** Per line lane, where the board swaps a pair. */
    readonly linePolarity?: readonly Polarity[];
  };
  readonly module?: {
    readonly cage: Cage;
    readonly chip?: string;
    /** The module's host lanes that this port uses, from 0. With `share` they only follow the ASIC's. */
    readonly lanes?: readonly number[];
    /** Set where the wiring is not known, so that the module and the speed must decide the lanes. */
    readonly share?: CageShare;
  };
}

/** A port's place among those that share its cage. */
export interface CageShare {
  /** How many ports of its own width would fit before it. */
  readonly position: number;
  readonly ports: number;
  /** Where SONiC's `subport` is missing or repeated: the value that it should have. */
  readonly subportShouldBe?: number;
}

export interface Polarity {
  readonly rx: boolean;
  readonly tx: boolean;
}

export type LaneSide = 'iphy' | 'xphy_sys' | 'xphy_line';
