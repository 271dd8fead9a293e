import type { Reading } from '../base/reading.js';
import type { Provider } from '../schema/store.js';
import type { Layout, Port } from './layout.js';

type Answer<T> = Promise<Reading<T>>;

/** What a driver finds. A reading that it has no provider for is one that it does not offer. */
export interface Device {
  readonly layout: Layout;
  readonly providers: readonly Provider[];
  readonly prbs?: Prbs;
}

/** A place on the link that can send and check a test pattern. */
export type PrbsPoint = 'asic' | 'xphy_sys' | 'xphy_line' | 'module_sys';
export type PrbsRole = 'generator' | 'checker';

export interface PrbsState {
  readonly generator: boolean;
  readonly checker: boolean;
}

export interface PrbsLane {
  readonly lane: number;
  readonly locked: boolean;
  readonly ber?: number;
  /** How often the lock was lost or gained since the statistics were cleared. */
  readonly lockChanges?: number;
}

/** The only part of a device that writes. Nothing here is remembered between calls. */
export interface Prbs {
  state(port: Port, point: PrbsPoint): Answer<PrbsState>;
  set(port: Port, point: PrbsPoint, role: PrbsRole, on: boolean): Answer<true>;
  clear(port: Port, point: PrbsPoint): Answer<true>;
  stats(port: Port, point: PrbsPoint): Answer<readonly PrbsLane[]>;
}
