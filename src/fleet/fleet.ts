import type { ChildGroup } from '../tree/node.js';

/** Settings with every value in a list, so that those that repeat need no special case. */
export type Settings = Readonly<Record<string, readonly string[]>>;

/** A place in a file, for messages. It is spelt out only when needed, since finding a line in YAML takes time. */
export type Where = { toString(): string };

/** One host, as an inventory describes it. */
export interface FleetHost {
  /** What reports call it. */
  readonly name: string;
  /** What to open, where that is not the name: `sim:minipack`, `file:PATH`, `local`. */
  readonly target?: string;
  /** The address to connect to. The name still selects the ssh config's `Host`. */
  readonly address?: string;
  readonly settings?: Settings;
  readonly dataCenter?: string;
  readonly rack?: string;
  readonly role?: 'tor' | 'server';
  readonly groups?: readonly string[];
  /** Of a server: the names of its rack's switches. */
  readonly switches?: readonly string[];
  /** A simulated host that does not answer. */
  readonly dead?: boolean;
}

/** The fleet, a data centre or a rack. What is in it is built when it is asked for. */
export interface Place {
  readonly groups: readonly ChildGroup<Place | FleetHost>[];
}

export interface Fleet {
  /** Where it came from, for messages. */
  readonly source: string;
  /** What was left out or ignored while it was read. */
  readonly notes: readonly string[];
  /** A host that is listed twice may come twice. */
  hosts(): Iterable<FleetHost>;
  root(): Place;
}

export type HostKind = 'ssh' | 'sim' | 'file' | 'local';

export function targetOf(host: FleetHost): string {
  return host.target ?? host.name;
}

export function kindOf(target: string): HostKind {
  if (target === 'local') return 'local';
  if (target.startsWith('file:')) return 'file';
  return target === 'sim' || target.startsWith('sim:') ? 'sim' : 'ssh';
}

/** Names that differ only in letter case are one host. Paths are not. */
export function hostKey(name: string): string {
  return name.startsWith('file:') ? name : name.toLowerCase();
}
