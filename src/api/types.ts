import type { Status } from '../checks/status.js';
import type { Pack } from '../packs/types.js';
import type { CheckReport } from '../report/check-report.js';
import type { Transport } from '../transport/transport.js';

export interface OpenOptions {
  /** What `-n key=value` sets. A list is a setting given several times. */
  readonly settings?: Readonly<Record<string, string | number | readonly string[]>>;
  /** Paths of platform files. */
  readonly platforms?: readonly string[];
  /** Packs, each a path or an object. The user's configuration folder is not read. */
  readonly packs?: readonly (string | Pack)[];
  /** The name of a root that one of the packs defines. */
  readonly root?: string;
  /** Carries the requests, in place of the one that the host's name calls for. It is closed with the host. */
  readonly transport?: Transport;
  /** Told of each vendor command before it is sent. */
  readonly onCommand?: (line: string) => void;
}

export interface MemberInfo {
  readonly name: string;
  readonly description: string;
}

/** A description of one node. It is plain data, and reads nothing. */
export interface NodeInfo {
  readonly path: string;
  /** The kind of node, as a pack names it: `intf`, `qsfp`. */
  readonly role: string;
  readonly description: string;
  /** Their paths. */
  readonly children: readonly string[];
  readonly checks: readonly MemberInfo[];
  readonly commands: readonly (MemberInfo & { readonly disruptive: boolean })[];
  readonly dependencies: readonly string[];
}

export interface RunOptions {
  /** Without this, a command that changes the device is refused. */
  readonly allowDisruptive?: boolean;
  /** Run a test such as PRBS even on a link that is up. */
  readonly force?: boolean;
  /** Ends a disruptive command early. It restores what it changed first. */
  readonly signal?: AbortSignal;
}

export interface CommandResult {
  readonly path: string;
  /** Set when the command tested something, or could not read. */
  readonly status?: Status;
  /** What `--json` prints for the command. */
  readonly data: Readonly<Record<string, unknown>>;
}

/** An open host. Every `check` and `run` reads the device anew, and they take turns. */
export interface Host {
  readonly name: string;
  readonly model: string;
  /** The nodes that a path names; the root, without one. */
  resolve(path?: string): NodeInfo[];
  check(path?: string): Promise<CheckReport>;
  /** Runs a command on each node that the path names. */
  run(path: string, command: string, options?: RunOptions): Promise<CommandResult[]>;
  /** Discovers the structure again, as is needed after ports were added, removed or broken out. */
  refresh(): Promise<void>;
  /** Waits for what is running, and ends the connection. */
  close(): Promise<void>;
}
