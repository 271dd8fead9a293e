import { type Evidence, type Reading, read, valueIn } from '../base/reading.js';
import { type Answer, type Need, Pending } from './store.js';

// Needs that are made of others. None sends anything of its own, but for `fetched`.

export type Needs<Place> = Readonly<Record<string, Need<Place, unknown>>>;

type ValueOf<N> = N extends Need<never, infer T> ? T : never;

/** What a judge is given: all that it needs, and what it uses where that could be read. */
export type Inputs<Needed, Used> = { readonly [K in keyof Needed]: ValueOf<Needed[K]> } & {
  readonly [K in keyof Used]: ValueOf<Used[K]> | undefined;
};

/** Worked out when it is first looked at, by which time its sources have come. */
class Derived<From, Place, T> implements Answer<T> {
  private known: Reading<T> | undefined;

  constructor(
    private readonly workOut: (from: From, place: Place) => Reading<T>,
    private readonly from: From,
    private readonly place: Place,
  ) {}

  get reading(): Reading<T> {
    this.known ??= this.workOut(this.from, this.place);
    return this.known;
  }
}

/** Unread, for that one's own reason, when one of `needs` is. The evidence is theirs alone. */
export function together<Place, Needed extends Needs<Place>, Used extends Needs<Place>>(
  needs: Needed,
  uses?: Used,
): Need<Place, Inputs<Needed, Used>> {
  const names = [...Object.keys(needs), ...Object.keys(uses ?? {})];
  const sources: Need<Place, unknown>[] = [...Object.values(needs), ...Object.values(uses ?? {})];
  const neededCount = Object.keys(needs).length;

  function gather(answers: readonly Answer<unknown>[]): Reading<Inputs<Needed, Used>> {
    const values: Record<string, unknown> = {};
    let evidence: readonly Evidence[] | undefined;
    for (let at = 0; at < answers.length; at++) {
      const { reading } = answers[at] as Answer<unknown>;
      if (at < neededCount) {
        if (reading.status !== 'READ') return reading;
        evidence = evidence ? [...evidence, ...reading.evidence] : reading.evidence;
      }
      values[names[at] as string] = valueIn(reading);
    }
    return read(values as Inputs<Needed, Used>, evidence);
  }

  return {
    ask(place, store, waits) {
      const answers = sources.map((source) => source.ask(place, store, waits));
      return new Derived(gather, answers, place);
    },
  };
}

/** A reading that is worked out from another, whether or not that one could be read. */
export function derived<Place, From, T>(
  source: Need<Place, From>,
  workOut: (reading: Reading<From>, place: Place) => Reading<T>,
): Need<Place, T> {
  const fromAnswer = ({ reading }: Answer<From>, place: Place): Reading<T> => workOut(reading, place);
  return { ask: (place, store, waits) => new Derived(fromAnswer, source.ask(place, store, waits), place) };
}

/** A reading that is worked out from the values of others. It is unread when one of `needs` is. */
export function derivedFrom<Place>() {
  return <Needed extends Needs<Place>, T>(
    needs: Needed,
    workOut: (values: Inputs<Needed, object>, place: Place, evidence: readonly Evidence[]) => Reading<T>,
  ): Need<Place, T> =>
    derived(together<Place, Needed, Record<never, never>>(needs), (all, place) =>
      all.status === 'READ' ? workOut(all.value, place, all.evidence) : all,
    );
}

/** The reading itself, for a judge that must know why it is missing. */
export function attempted<Place, T>(source: Need<Place, T>): Need<Place, Reading<T>> {
  return derived(source, (reading) => read(reading, reading.evidence));
}

/** The reading of another thing than the node's own. */
export function elsewhere<Place, Other, T>(other: (place: Place) => Other, source: Need<Other, T>): Need<Place, T> {
  return { ask: (place, store, waits) => source.ask(other(place), store, waits) };
}

const readingsOf = <T>(answers: readonly Answer<T>[]): Reading<Reading<T>[]> =>
  read(answers.map(({ reading }) => reading));

/** The readings of several things, in their order. */
export function forEach<Place, Other, T>(
  others: (place: Place) => readonly Other[],
  source: Need<Other, T>,
): Need<Place, readonly Reading<T>[]> {
  return {
    ask(place, store, waits) {
      const answers = others(place).map((other) => source.ask(other, store, waits));
      return new Derived(readingsOf, answers, place);
    },
  };
}

/** What the node knows without asking. */
export function given<Place, T>(readingAt: (place: Place) => Reading<T>): Need<Place, T> {
  return { ask: (place) => ({ reading: readingAt(place) }) };
}

/** A reading that has no declaration, and is taken anew for each walk: the output of a pack's command. */
export function fetched<Place, T>(take: (place: Place) => Promise<Reading<T>>): Need<Place, T> {
  return { ask: (place, _, waits) => new Pending(take(place)).awaitedIn(waits) };
}
