/** An object of keys, as JSON and YAML give one. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

interface Keyed<K, T> {
  get(key: K): T | undefined;
  set(key: K, value: T): unknown;
}

/** What a `Map` or a `WeakMap` holds for a key. The first time, it is made and kept. */
export function getOrMake<K, T extends object>(known: Keyed<K, T>, key: K, make: () => NoInfer<T>): T {
  let value = known.get(key);
  if (!value) {
    value = make();
    known.set(key, value);
  }
  return value;
}

export function addTo<K, T>(lists: Map<K, T[]>, key: K, item: T): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

export function indexBy<T, K>(items: readonly T[], keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) addTo(groups, keyOf(item), item);
  return groups;
}

/** In the order of each group's first item. */
export function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  return [...indexBy(items, keyOf).values()];
}
