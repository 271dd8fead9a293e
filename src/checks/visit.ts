import type { Evidence } from '../base/reading.js';
import type { Check, Verdict } from './check.js';
import type { Dependency } from './dependency.js';
import type { Node, Usage } from './node.js';
import type { Pending } from './pending.js';
import type { Status } from './status.js';

/** Port names. Absent stands for the whole box, which shares a port with everything. */
export type Ports = readonly string[] | undefined;

export function sharePort(a: Ports, b: Ports): boolean {
  if (a === b || !a || !b) return true;
  return b.length === 1 ? a.includes(b[0] as string) : a.some((port) => b.includes(port));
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

const NONE: readonly never[] = [];

/** A node as one walk met it. A switch has thousands, nearly all healthy, so they start with no lists of their own. */
export class Visit {
  readonly serves: Ports;
  readonly subjects: Ports;
  checks: readonly Check<Node>[] = NONE;
  needs: readonly Pending<unknown>[] = NONE;
  /** Its problems, and its other verdicts too where they will be listed. */
  findings: readonly Finding[] = NONE;
  okCount = 0;
  skipCount = 0;
  /** Children and included nodes. */
  inner: readonly Visit[] = NONE;
  edges: readonly DependencyEdge[] = NONE;
  /** `own`: only its own checks were wanted. `open`: the walk is inside it now. */
  reach: 'own' | 'open' | 'whole' = 'own';
  usage: Usage | undefined = undefined;
  /** Why all of its ports are idle. */
  idle: string | undefined = undefined;
  /** Its status on its own terms; and the last one worked out for other ports. */
  status: Status | undefined = undefined;
  otherStatus: Status | undefined = undefined;
  otherPorts: Ports = undefined;
  marked = false;
  markedFor: Ports = undefined;

  constructor(readonly node: Node) {
    this.serves = node.serves;
    this.subjects = node.subjects;
  }
}
