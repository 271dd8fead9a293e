import type { Evidence } from '../base/reading.js';
import type { Check } from './check.js';
import type { Dependency } from './dependency.js';
import type { Node } from './node.js';
import type { Status } from './status.js';
import type { Verdict } from './verdict.js';

/** Consumers by name. Absent: none is singled out, so nothing is left out for their sake. */
export type Scope = readonly string[] | undefined;

export function overlap(a: Scope, b: Scope): boolean {
  if (a === b || !a || !b) return true;
  return b.length === 1 ? a.includes(b[0] as string) : a.some((name) => b.includes(name));
}

/** One verdict of one check on one node. */
export interface Finding {
  readonly visit: Visit;
  readonly check: Check<Node>;
  readonly verdict: Verdict;
  readonly affects: Scope;
  readonly evidence: readonly Evidence[];
  /** A problem that counts against what was asked for. */
  counted: boolean;
  explainedBy: Finding | undefined;
  /** On a root cause: what might explain it, and could not be read. */
  unconfirmedBy: Finding | undefined;
}

export function findingOf(
  visit: Visit,
  check: Check<Node>,
  verdict: Verdict,
  affects: Scope,
  evidence: readonly Evidence[],
): Finding {
  return { visit, check, verdict, affects, evidence, counted: false, explainedBy: undefined, unconfirmedBy: undefined };
}

export function rootOfFinding(finding: Finding): Finding {
  return finding.explainedBy ? rootOfFinding(finding.explainedBy) : finding;
}

export interface Edge<Target> {
  readonly dependency: Dependency;
  readonly targets: readonly Target[];
}

/** A node as some consumers see it: what touches only others is left out. */
export interface View {
  readonly visit: Visit;
  readonly scope: Scope;
  inner: readonly View[];
  edges: readonly Edge<View>[];
  status: Status;
  /** `open` while it is being built. `circular` where its status rests on a view that was open. */
  state: 'open' | 'circular' | 'settled';
}

const NONE: readonly never[] = [];

/** A node as one walk met it. */
export class Visit {
  readonly serves: Scope;
  readonly subjects: Scope;
  checks: readonly Check<Node>[] = NONE;
  /** Its problems, and its other verdicts too where they will be listed. */
  readonly findings: Finding[] = [];
  okCount = 0;
  skipCount = 0;
  /** Children and included nodes. */
  inner: readonly Visit[] = NONE;
  edges: readonly Edge<Visit>[] = NONE;
  /** False where only its own checks were wanted. */
  whole = false;
  /** Why all of its consumers are idle. */
  idle: string | undefined = undefined;
  /** How it stands on its own terms, once that is worked out. */
  ownView: View | undefined = undefined;

  constructor(readonly node: Node) {
    this.serves = node.serves;
    this.subjects = node.subjects;
  }
}
