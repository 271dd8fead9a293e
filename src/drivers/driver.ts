import type { PlatformCatalog } from '../platform/platform.js';
import type { Device } from '../readings/device.js';
import type { Runner } from '../transport/runner.js';

export interface DriverContext {
  /** The host's name as tools on the operator's machine take it. */
  readonly host: string;
  readonly runner: Runner;
  readonly platforms: PlatformCatalog;
  /** A `-n key=value` setting, already validated. */
  setting(key: string): string | undefined;
  /**
   * Set while a snapshot is recorded or replayed. The driver must then send the same commands whichever
   * readings are asked for: it reads all ports where it would otherwise read only the wanted ones.
   */
  readonly everything: boolean;
}

/** One kind of network OS. */
export interface Driver {
  readonly name: string;
  /** Every driver is asked at once, so that discovery is one round trip. It must read before it first awaits. */
  recognise(runner: Runner): Promise<boolean>;
  /** Reads the structure, in at most one more round trip. */
  open(context: DriverContext): Promise<Device>;
}
