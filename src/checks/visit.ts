import type { Evidence } from '../base/reading.js';
import type { Check, Verdict } from './check.js';
import type { Dependency } from './dependency.js';
import type { Node, Usage } from './node.js';
import type { Pending } from './pending.js';
import type { Status } from './status.js';

/** Port names. Absent stands for the whole box, which shares a port with everything. */
export type Ports = readonly string[] | undefined;

export function sharePort(a: Ports, b: Ports): boolean {
  return a === b || !a || !b || a.some((port) => b.includes(port));
}

/** One verdict of one check on one node. */
export interface Finding {
  readonly visit: Visit;
  readonly check: Check<Node>;
  readonly verdict: Verdict;
  readonly affects: Ports;
  readonly evidence: readonly Evidence[];
  /** A problem that counts against what was asked for. */
  counted: boolean;
  explainedBy: Finding | undefined;
}

export interface DependencyEdge {
  readonly dependency: Dependency;
  readonly targets: readonly Visit[];
}

/** A node as one walk met it. */
export class Visit {
  checks: readonly Check<Node>[] = [];
  readonly needs: Pending<unknown>[] = [];
  readonly findings: Finding[] = [];
  /** Children and included nodes. */
  readonly inner: Visit[] = [];
  readonly edges: DependencyEdge[] = [];
  /** `own`: only its own checks were wanted. `open`: the walk is inside it now. */
  reach: 'own' | 'open' | 'whole' = 'own';
  usage: Usage | undefined;
  /** Why all of its ports are idle. */
  idle: string | undefined;
  /** The last status worked out, and for which ports. */
  status: Status | undefined;
  statusFor: Ports;
  marked = false;
  markedFor: Ports;

  constructor(readonly node: Node) {}
}
