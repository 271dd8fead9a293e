import { type Evidence, type Reading, read, valueIn } from '../base/reading.js';
import { type Ask, asksOf, type Need, newSlot, type ReadingStore } from './store.js';

// Needs that are made of others. None sends anything of its own, but for `fetched`.

export type Needs<Place> = Readonly<Record<string, Need<Place, unknown>>>;

type ValueOf<N> = N extends Need<never, infer T> ? T : never;

/** What a judge is given: all that it needs, and what it uses where that could be read. */
export type Inputs<Needed, Used> = { readonly [K in keyof Needed]: ValueOf<Needed[K]> } & {
  readonly [K in keyof Used]: ValueOf<Used[K]> | undefined;
};

/** Unread, for that one's own reason, when one of `needs` is. The evidence is theirs alone. */
export function together<Place, Needed extends Needs<Place>, Used extends Needs<Place>>(
  needs: Needed,
  uses?: Used,
): Need<Place, Inputs<Needed, Used>> {
  const needed = Object.entries<Need<Place, unknown>>(needs).map(([name, source]) => ({ name, source }));
  const used = Object.entries<Need<Place, unknown>>(uses ?? {}).filter(([name]) => !Object.hasOwn(needs, name));

  class Values {
    [name: string]: unknown;
    readonly #place: Place;
    readonly #store: ReadingStore;

    constructor(place: Place, store: ReadingStore) {
      this.#place = place;
      this.#store = store;
    }

    // Most of what a check uses only words a failure, so it is looked up when it is wanted.
    static {
      for (const [name, source] of used) {
        Object.defineProperty(Values.prototype, name, {
          get(this: Values) {
            return valueIn(source.get(this.#place, this.#store));
          },
        });
      }
    }
  }

  return {
    asks: asksOf([...needed.map(({ source }) => source), ...used.map(([, source]) => source)]),
    get(place, store) {
      const values = new Values(place, store);
      let evidence: readonly Evidence[] | undefined;
      for (let at = 0; at < needed.length; at++) {
        const { name, source } = needed[at] as (typeof needed)[number];
        const reading = source.get(place, store);
        if (reading.status !== 'READ') return reading;
        values[name] = reading.value;
        evidence = evidence ? [...evidence, ...reading.evidence] : reading.evidence;
      }
      return read(values as unknown as Inputs<Needed, Used>, evidence);
    },
  };
}

/** A reading that is worked out from another, whether or not that one could be read. */
export function derived<Place, From, T>(
  source: Need<Place, From>,
  workOut: (reading: Reading<From>, place: Place) => Reading<T>,
): Need<Place, T> {
  return { asks: source.asks, get: (place, store) => workOut(source.get(place, store), place) };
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
  return {
    asks: source.asks.map((ask) => (place, store, waits) => ask(other(place), store, waits)),
    get: (place, store) => source.get(other(place), store),
  };
}

/** The readings of several things, in their order. */
export function forEach<Place, Other, T>(
  others: (place: Place) => readonly Other[],
  source: Need<Other, T>,
): Need<Place, readonly Reading<T>[]> {
  return {
    asks: source.asks.map((ask) => (place, store, waits) => {
      for (const other of others(place)) ask(other, store, waits);
    }),
    get: (place, store) => read(others(place).map((other) => source.get(other, store))),
  };
}

/** What the node knows without asking. */
export function given<Place, T>(get: (place: Place) => Reading<T>): Need<Place, T> {
  return { asks: [], get };
}

/** `source`, but where `instead` gives a reading. Nothing is then sent. */
export function unless<Place, T>(
  instead: (place: Place) => Reading<T> | undefined,
  source: Need<Place, T>,
): Need<Place, T> {
  return {
    asks: source.asks.map((ask) => (place, store, waits) => {
      if (!instead(place)) ask(place, store, waits);
    }),
    get: (place, store) => instead(place) ?? source.get(place, store),
  };
}

const FETCHED = newSlot();

/** A reading that has no declaration: the output of a pack's command. Equal requests are sent once. */
export function fetched<Place, Request, T>(
  requestAt: (place: Place) => Reading<Request>,
  take: (request: Request) => Promise<Reading<T>>,
): Need<Place, T> {
  const ask: Ask<Place> = (place, store, waits) => {
    const request = requestAt(place);
    if (request.status !== 'READ') return;
    const key = JSON.stringify(request.value);
    if (!store.has(FETCHED, key, waits)) store.add(FETCHED, key, take(request.value), waits);
  };
  return {
    asks: [ask],
    get(place, store) {
      const request = requestAt(place);
      return request.status === 'READ' ? store.get(FETCHED, JSON.stringify(request.value)) : request;
    },
  };
}
