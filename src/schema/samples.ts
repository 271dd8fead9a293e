import { type Reading, read } from '../base/reading.js';
import { fromProvider, type ReadingDefinition } from './reading.js';
import type { Need, Provider, ReadingStore } from './store.js';

/** A reading with counters. `atMs` is when it was taken, in epoch milliseconds. */
export interface Timed {
  readonly atMs: number;
}

export interface Growth<T> {
  readonly seconds: number;
  /** For each counter of the first sample. Below zero it was cleared; NaN, the second sample lacks it. */
  readonly counts: { readonly [K in keyof T]?: number };
}

/** A reading's totals, and how its counters grew where the user asked for a rate. */
export interface Samples<T> {
  readonly total: T;
  readonly growth?: Growth<T>;
}

export interface Sampling {
  /** The time between two samples; 0 when only totals are wanted. */
  readonly sampleMs: number;
}

export function countersOf({ value }: ReadingDefinition): string[] {
  return Object.entries(value.fields ?? {}).flatMap(([name, { kind }]) => (kind === 'counter' ? name : []));
}

function growthOf<T extends Timed>(names: readonly string[], first: T, second: T, sampleMs: number): Growth<T> {
  const counts: { [K in keyof T]?: number } = {};
  for (const name of names as readonly (keyof T)[]) {
    if (first[name] !== undefined) counts[name] = Number(second[name]) - Number(first[name]);
  }
  return { seconds: Math.max(second.atMs - first.atMs, sampleMs) / 1000, counts };
}

const sampledNeeds = new WeakMap<object, unknown>();

/** One sample of a reading, or two. The declaration says which fields are counters. */
export function sampled<Place, Key, T extends Timed>(
  definition: ReadingDefinition<Place, Key, T>,
): Need<Place & Sampling, Samples<T>> {
  const known = sampledNeeds.get(definition) as Need<Place & Sampling, Samples<T>> | undefined;
  if (known) return known;
  const names = countersOf(definition);

  async function take(provider: Provider, key: Key, ms: number, store: ReadingStore): Promise<Reading<Samples<T>>> {
    const first = (await provider.take(key, 'first')) as Reading<T>;
    if (first.status !== 'READ') return first;
    if (ms === 0) return read({ total: first.value }, first.evidence);
    await store.betweenSamples(ms);
    const second = (await provider.take(key, 'second')) as Reading<T>;
    if (second.status === 'UNKNOWN') return second;
    const growth = second.status === 'READ' ? growthOf(names, first.value, second.value, ms) : undefined;
    return read({ total: first.value, growth }, first.evidence);
  }

  const need = fromProvider<Place & Sampling, Key, Samples<T>>(definition, (provider, key, { sampleMs }, store) =>
    take(provider, key, sampleMs, store),
  );
  sampledNeeds.set(definition, need);
  return need;
}
