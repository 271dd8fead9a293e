import type { Capability } from './capability.js';

export interface Failure {
  readonly status: 'FAIL' | 'WARN' | 'UNKNOWN';
  /** Empty for one that harms nothing else, such as a broken policy. */
  readonly takesAway: readonly Capability[];
  /** What its check names as needed to pass. */
  readonly requires: ReadonlySet<Capability>;
}

/** A vertex: a lane, a module, a LAG, a session, a host. */
export interface Thing<F> {
  readonly failures: readonly F[];
  readonly requirements: readonly Requirement<F>[];
}

/** An edge with its quorum. It is lost when fewer than `atLeast` of the things are left. */
export interface Requirement<F> {
  readonly things: readonly Thing<F>[];
  readonly atLeast: number;
}

export type Wanted = Pick<ReadonlySet<Capability>, 'has'>;

/** The edge that leaves a failure: what it needed, and of which things. */
export interface Demand<F> extends Requirement<F> {
  readonly capabilities: Wanted;
}

export function thing<F>(failures: readonly F[], ...requirements: Requirement<F>[]): Thing<F> {
  return { failures, requirements };
}

export function allOf<F>(...things: Thing<F>[]): Requirement<F> {
  return { things, atLeast: things.length };
}

export function anyOf<F>(...things: Thing<F>[]): Requirement<F> {
  return { things, atLeast: 1 };
}

const NONE: readonly never[] = [];

/** The failures by which a requirement is lost, of those that `counts` admits. None, while its quorum holds. */
export function lostBy<F>(requirement: Requirement<F>, counts: (failure: F) => boolean): readonly F[] {
  const [only, other] = requirement.things;
  // A dead card has thousands of symptoms, and most of their edges lead to one thing that requires no other.
  if (only && !other && only.requirements.length === 0 && requirement.atLeast > 0) return only.failures.filter(counts);
  const losses = new Map<Thing<F>, readonly F[]>();
  const met = new Set<Thing<F>>();
  const open = new Set<Thing<F>>();
  let circular = false;
  let grown = false;

  function ofRequirement({ things, atLeast }: Requirement<F>): readonly F[] {
    const lost = things.map(ofThing).filter((failures) => failures.length > 0);
    return things.length - lost.length < atLeast ? lost.flat() : NONE;
  }

  function ofThing(one: Thing<F>): readonly F[] {
    if (one.requirements.length === 0) return one.failures.filter(counts);
    const before = losses.get(one) ?? NONE;
    circular ||= open.has(one);
    if (met.has(one)) return before;
    met.add(one);
    open.add(one);
    const now = [...new Set([...one.failures.filter(counts), ...one.requirements.flatMap(ofRequirement)])];
    open.delete(one);
    grown ||= now.length > before.length;
    losses.set(one, now);
    return now;
  }

  // Things that require each other start as whole, and are gone over until no more is lost.
  for (;;) {
    const lost = ofRequirement(requirement);
    if (!circular || !grown) return lost;
    grown = false;
    met.clear();
  }
}
