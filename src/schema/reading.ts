import { notApplicable, notOffered, type Reading } from '../base/reading.js';
import type { Field } from './fields.js';
import { type Ask, type Need, newSlot, type Provider, type ReadingStore, type Sample } from './store.js';

/** The kind of thing that a reading is of: a port, a cage, the whole device. */
export interface Subject<Place, Key> {
  readonly name: string;
  /** The thing that a node stands for or uses, if there is one. Readings are kept by its identity. */
  readonly keyOf: (place: Place) => Key | undefined;
  /** The same in plain data, for a pack's driver. */
  describe(key: Key): Readonly<Record<string, string | number>>;
}

export const WHOLE_DEVICE: Subject<unknown, null> = { name: 'device', keyOf: () => null, describe: () => ({}) };

interface Declaration<Place, Key, T> {
  /** What packs call it: `port.counters`. It never changes. */
  readonly id: string;
  /** Follows "this platform does not offer". */
  readonly what: string;
  readonly of: Subject<Place, Key>;
  readonly value: Field<T>;
}

export interface ReadingDefinition<Place = never, Key = unknown, T = unknown>
  extends Declaration<Place, Key, T>,
    Need<Place, T> {}

/** The need that takes a declared reading from its provider by way of `take`, and keeps it by the thing's identity. */
export function fromProvider<Place, Key, T>(
  { id, what, of }: Omit<Declaration<Place, Key, unknown>, 'value'>,
  take: (provider: Provider, key: Key, place: Place, store: ReadingStore) => Promise<Reading<unknown>>,
): Need<Place, T> {
  const noSuchThing = notApplicable(`there is no ${of.name}`);
  const noProvider = notOffered(`this platform does not offer ${what}`);
  const slot = newSlot();
  const ask: Ask<Place> = (place, store, waits) => {
    const key = of.keyOf(place);
    if (key === undefined || store.has(slot, key, waits)) return;
    const provider = store.providers.get(id);
    if (provider) store.add(slot, key, take(provider, key, place, store), waits);
  };
  return {
    asks: [ask],
    get(place, store) {
      const key = of.keyOf(place);
      if (key === undefined) return noSuchThing;
      const reading = store.get<T>(slot, key);
      return reading.status !== 'UNKNOWN' || store.providers.has(id) ? reading : noProvider;
    },
  };
}

export function defineReading<Place, Key, T>(
  declaration: Declaration<Place, Key, T>,
): ReadingDefinition<Place, Key, T> {
  return {
    ...declaration,
    ...fromProvider<Place, Key, T>(declaration, (provider, key) => provider.take(key, 'first')),
  };
}

export function provide<Place, Key, T>(
  reading: ReadingDefinition<Place, Key, T>,
  take: (key: Key, sample: Sample) => Promise<Reading<NoInfer<T>>>,
): Provider {
  return { reading, take };
}
