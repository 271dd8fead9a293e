import { checksOn } from '../../checks/check.js';
import type { Cage, Gearbox, Layout, Port } from '../../readings/layout.js';
import type { Limit } from '../../schema/limit.js';
import type { Cabling } from './cabling.js';

// What a check knows of its node. There is no way from here to a reading that the check has not named.

export interface DevicePlace {
  readonly path: string;
  readonly key?: string;
  /** The path of the physical part that gets the blame. */
  readonly part: string;
  readonly layout: Layout;
  /** The time between two samples of a counter; 0 when only totals are wanted. */
  readonly sampleMs: number;
  /** It is read from a dump or a snapshot, which cannot be sampled again. */
  readonly recorded: boolean;
  setting(key: string): string | undefined;
  /** The user's setting, else the platform file's figure, else ours. */
  limit<Fallback extends number | undefined>(limit: Limit<Fallback>): number | Fallback;
}

/** The paths of the parts that carry a port. */
export interface PortPaths {
  readonly intf: string;
  readonly asicPort?: string;
  readonly gearbox?: string;
  readonly module?: string;
  readonly hwSwitch: string;
}

export interface PortPlace extends DevicePlace {
  readonly port: Port;
  readonly cage: Cage | undefined;
  readonly gearbox: Gearbox | undefined;
  readonly paths: PortPaths;
  readonly cabling: Cabling;
}

export const deviceCheck = checksOn<DevicePlace>();
export const portCheck = checksOn<PortPlace>();

export function whyNoRate({ recorded }: DevicePlace): string {
  return recorded
    ? 'a total is history, and this recording has no second sample'
    : 'a total is history; -n sample=5s judges a rate';
}
