import type { Node } from '../checks/node.js';
import type { RootCause } from '../checks/report.js';
import type { Status } from '../checks/status.js';
import type { CheckReport, PortResult } from './check-report.js';

/** Which part of a fleet a sweep took: `index` runs from 1 to `count`. */
export interface Shard {
  readonly index: number;
  readonly count: number;
  /** A digest of the whole selection, the same in every shard of one sweep. */
  readonly selection?: string;
}

export interface SweepHeader {
  /** The path that was checked on each host. */
  readonly path: string;
  readonly shard?: Shard;
}

/** How many parts of one make a host has, healthy or not. */
export interface PartCount {
  readonly kind: string;
  readonly partNumber?: string;
  readonly firmware?: string;
  readonly count: number;
}

export type LinkCounts = Readonly<Record<PortResult['link'], number>>;

/** One host of a sweep: a brief report, and where the host stands. */
export interface SweepEntry extends CheckReport {
  readonly rack?: string;
  readonly dataCenter?: string;
  readonly durationMs?: number;
  /** The host whose failure explains this one's, as a dead switch explains its servers'. */
  readonly behind?: string;
  /** From `countParts`. Without it the summary cannot say that failures share a part number or a firmware. */
  readonly parts?: readonly PartCount[];
  /** Set in a stored entry, whose `ports` leaves out the healthy ones. */
  readonly links?: LinkCounts;
}

export type Acceptance =
  { readonly by: 'baseline' } | { readonly by: 'waiver'; readonly reason: string; readonly expires: string };

export interface MarkedCause extends RootCause {
  readonly accepted?: Acceptance;
}

/** A cause that the baseline had, and that is gone. Where only some of its items are, `summary` names those. */
export type Fixed = Pick<RootCause, 'path' | 'check' | 'checkId' | 'status' | 'summary' | 'affects'>;

/** An entry once the baseline and the waivers have had their say. */
export interface MarkedEntry extends SweepEntry {
  /** `status` without what was accepted. The exit code follows it. */
  readonly outcome: Status;
  readonly rootCauses: readonly MarkedCause[];
  readonly warnings: readonly MarkedCause[];
  readonly fixed?: readonly Fixed[];
}

/** Failures, then what could not be read, then warnings. */
export function causesIn(entry: Pick<MarkedEntry, 'rootCauses' | 'unknowns' | 'warnings'>): MarkedCause[] {
  return [...entry.rootCauses, ...entry.unknowns, ...entry.warnings];
}

export function linksOf(entry: SweepEntry): LinkCounts {
  if (entry.links) return entry.links;
  const links = { up: 0, down: 0, shut: 0, unknown: 0 };
  for (const { link } of entry.ports) links[link]++;
  return links;
}

/** The parts among nodes that have just been checked, such as `host.resolve(path)`. Call it before the host closes. */
export function countParts(checked: readonly Node[]): PartCount[] {
  const counts = new Map<string, PartCount & { count: number }>();
  const seen = new Set<Node>();
  function visit({ holder: node }: Node, inPort: boolean): void {
    if (seen.has(node)) return;
    seen.add(node);
    if (node.identity) {
      const { partNumber, firmware } = node.identity() ?? {};
      if ((partNumber ?? firmware) === undefined) return;
      const key = `${node.kind}\n${partNumber}\n${firmware}`;
      const known = counts.get(key);
      if (known) known.count++;
      else counts.set(key, { kind: node.kind, partNumber, firmware, count: 1 });
    } else if (inPort || !node.subjects) {
      // From above, a port's parts are met in the chassis, so its many lanes need no visit.
      for (const inner of [...node.children(), ...node.includes()]) visit(inner, inPort);
    }
  }
  for (const node of checked) visit(node, node.subjects !== undefined);
  return [...counts.values()];
}
