import type { PlatformCatalog } from '../platform/platform.js';
import type { Device } from '../readings/device.js';
import type { KindName } from '../transport/kinds.js';
import type { Runner } from '../transport/runner.js';
import type { Transport } from '../transport/transport.js';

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

/** Opens a network OS's saved output for `file:PATH`: a support archive, a folder of outputs, a terminal log. */
export interface DumpReader {
  /** For messages: what it reads, and in which forms. */
  readonly title: string;
  readonly forms: string;
  /** A transport that answers the driver's requests by their ids. Nothing, if the path is not of its kind. */
  open(path: string): Promise<Transport | undefined>;
  /** The files under a folder that `open` would read. */
  filesIn(path: string): readonly string[];
}

/** One kind of network OS. */
export interface Driver {
  readonly name: string;
  /** As messages name it, such as `SONiC`. */
  readonly title?: string;
  /** The kinds of request that it sends; POSIX commands alone, if absent. `recognise` sends only the first. */
  readonly speaks?: readonly [KindName, ...KindName[]];
  /**
   * All drivers of a kind are asked at once, in one round trip, so it must read before it first awaits.
   * What it sends goes to other vendors' hosts too, and must be harmless there.
   */
  recognise(runner: Runner): Promise<boolean>;
  /** Reads the structure, in at most one more round trip. */
  open(context: DriverContext): Promise<Device>;
  /** Loaded only when a file is opened. */
  dumps?(): Promise<DumpReader>;
}
