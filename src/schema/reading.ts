import { notApplicable, notOffered, type Reading } from '../base/reading.js';
import type { Field } from './fields.js';
import type { Answer, Need, Provider, Sample } from './store.js';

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

/** Why a reading cannot be asked for: the node has no such thing, or the driver no provider. */
export function absentAnswer({ what, of }: Pick<ReadingDefinition, 'what' | 'of'>, key: unknown): Answer<never> {
  return {
    reading:
      key === undefined ? notApplicable(`there is no ${of.name}`) : notOffered(`this platform does not offer ${what}`),
  };
}

export function defineReading<Place, Key, T>(
  declaration: Declaration<Place, Key, T>,
): ReadingDefinition<Place, Key, T> {
  const { id, of } = declaration;
  const definition: ReadingDefinition<Place, Key, T> = {
    ...declaration,
    ask(place, store, waits) {
      const key = of.keyOf(place);
      const asked = store.find(definition, key);
      if (asked) return asked.awaitedIn(waits);
      const provider = key === undefined ? undefined : store.providers.get(id);
      if (!provider) return absentAnswer(definition, key);
      return store.add(definition, key, provider.take(key, 'first') as Promise<Reading<T>>).awaitedIn(waits);
    },
  };
  return definition;
}

export function provide<Place, Key, T>(
  reading: ReadingDefinition<Place, Key, T>,
  take: (key: Key, sample: Sample) => Promise<Reading<NoInfer<T>>>,
): Provider {
  return { reading, take };
}
