import type { Port } from './layout.js';
import type { Module } from './module.js';
import type { PortState } from './port.js';

/** The other end of a link, as its own host reports it. */
export interface FarEnd {
  readonly host: string;
  readonly port: Port;
  /** The path of its interface, in its own tree. */
  readonly path: string;
  readonly state: PortState;
  readonly module?: Module;
  /** What its own checks blame it for beyond doubt. */
  readonly faults: readonly {
    readonly path: string;
    readonly summary: string;
    readonly action: string;
  }[];
}
