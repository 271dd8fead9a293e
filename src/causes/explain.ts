import { type Demand, type Failure, lostBy, type Wanted } from './graph.js';

export interface Explanation<F> {
  /** The failure that accounts for it. A root cause has none. */
  readonly by?: F;
  /** On a root cause: something that could not be read, and would account for it if it had failed. */
  readonly unread?: F;
}

/** What a failure needed, for each place where it shows. One that shows in a single place has one list. */
export type Demands<F> = readonly (readonly Demand<F>[])[];

function needsByName(failure: Failure, other: Failure): boolean {
  return other.takesAway.some((taken) => !taken.general && failure.requires.has(taken));
}

/** A warning or an unknown accounts only for its like, and only for what names it. */
function takes(cause: Failure, effect: Failure, wanted: Wanted, asFailed: boolean): boolean {
  if (cause === effect || !(asFailed || cause.status === effect.status)) return false;
  for (const taken of cause.takesAway) {
    if (wanted.has(taken) && (!taken.general || (asFailed && !needsByName(cause, effect)))) return true;
  }
  return false;
}

function lostAt<F>(place: readonly Demand<F>[], counts: (cause: F, wanted: Wanted) => boolean): F[] {
  const lost: F[] = [];
  for (const demand of place) {
    for (const cause of lostBy(demand, (failure) => counts(failure, demand.capabilities))) lost.push(cause);
  }
  return lost;
}

function causesOf<F extends Failure>(effect: F, demands: Demands<F>, among: (cause: F) => boolean = () => true): F[] {
  const causes: F[] = [];
  for (const place of demands) {
    const lost = lostAt(
      place,
      (cause, wanted) => takes(cause, effect, wanted, cause.status === 'FAIL') && among(cause),
    );
    // A failure that shows in more places than its causes reach is a fault of its own.
    if (effect.status === 'FAIL' && lost.length === 0) return [];
    for (const cause of lost) causes.push(cause);
  }
  return causes;
}

function unreadBehind<F extends Failure>(effect: F, demands: Demands<F>): F | undefined {
  const mayHaveFailed = (cause: F, wanted: Wanted): boolean =>
    cause.status !== 'WARN' && takes(cause, effect, wanted, true);
  return demands.flatMap((place) => lostAt(place, mayHaveFailed)).find(({ status }) => status === 'UNKNOWN');
}

/** Failures that only explain each other, and that none of the others leads into. */
function firstCircle<F>(open: readonly F[], openCauses: (failure: F) => readonly F[]): F[] {
  const behind = open.map((failure) => {
    const reached = new Set([failure]);
    for (const one of reached) for (const cause of openCauses(one)) reached.add(cause);
    return reached;
  });
  const smallest = behind.reduce((a, b) => (b.size < a.size ? b : a));
  return open.filter((failure) => smallest.has(failure));
}

/**
 * Nothing shows which of a circle failed first. One that names another as its cause is passed over, and of the rest
 * the one that accounts for the most is blamed.
 */
function originOf<F extends Failure>(circle: readonly F[], wouldExplain: (origin: F, effect: F) => boolean): F {
  let best = { origin: circle[0] as F, explained: -1 };
  const namingNone = circle.filter((one) => !circle.some((other) => other !== one && needsByName(one, other)));
  for (const origin of (namingNone.length > 0 ? namingNone : circle).toReversed()) {
    const explained = circle.filter((effect) => effect !== origin && wouldExplain(origin, effect)).length;
    if (explained > best.explained) best = { origin, explained };
    if (explained === circle.length - 1) break;
  }
  return best.origin;
}

/**
 * Decides what explains what: A explains B only if B requires what A took away, and B's quorum is lost by it.
 * The result has the failures that were asked about, and every cause of theirs. Following `by` ends at a root cause.
 */
export function explain<F extends Failure>(
  asked: readonly F[],
  demandsOf: (failure: F) => Demands<F>,
): Map<F, Explanation<F>> {
  const found = new Map<F, { readonly demands: Demands<F>; readonly causes: readonly F[] }>();
  const failures = new Set(asked);
  for (const failure of failures) {
    const demands = demandsOf(failure);
    const causes = causesOf(failure, demands);
    found.set(failure, { demands, causes });
    for (const cause of causes) failures.add(cause);
  }

  const explanations = new Map<F, Explanation<F>>();
  const demandsFor = (failure: F): Demands<F> => found.get(failure)?.demands ?? [];
  const causesFor = (failure: F): readonly F[] => found.get(failure)?.causes ?? [];
  const isSettled = (failure: F): boolean => explanations.has(failure);
  const openCauses = (failure: F): F[] => causesFor(failure).filter((cause) => !isSettled(cause));
  const wouldExplain = (origin: F, effect: F): boolean =>
    causesOf(effect, demandsFor(effect), (cause) => cause === origin || isSettled(cause)).length > 0;
  function settle(failure: F, causes: readonly F[]): void {
    const by = causes.find(({ status }) => status === 'FAIL') ?? causes[0];
    const unread = !by && failure.status === 'FAIL' ? unreadBehind(failure, demandsFor(failure)) : undefined;
    explanations.set(failure, { by, unread });
  }

  for (let open = [...failures]; open.length > 0; open = open.filter((failure) => !isSettled(failure))) {
    const before = explanations.size;
    for (const failure of open) {
      if (causesFor(failure).every(isSettled)) settle(failure, causesFor(failure));
    }
    if (explanations.size > before) continue;
    // The rest wait on each other. A cause from outside their circle may still account for some.
    for (const failure of open) {
      const outside = causesOf(failure, demandsFor(failure), isSettled);
      if (outside.length > 0) settle(failure, outside);
    }
    if (explanations.size === before) settle(originOf(firstCircle(open, openCauses), wouldExplain), []);
  }
  return explanations;
}
