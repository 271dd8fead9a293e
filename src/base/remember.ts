const MOST_KEPT = 2048;
const LONGEST_KEY = 8192;

/**
 * Keeps the results of a pure function of text. The rows of a healthy fleet repeat from port to port and from
 * switch to switch, so most need not be worked out again.
 */
export function remembering<T>(make: (key: string) => T): (key: string) => T {
  const kept = new Map<string, T>();
  return (key) => {
    let value = kept.get(key);
    if (value !== undefined) return value;
    if (key.length > LONGEST_KEY) return make(key);
    // A slice of a command's output would hold all of that output in memory.
    const copy = Buffer.from(key).toString();
    value = make(copy);
    if (kept.size >= MOST_KEPT) kept.clear();
    kept.set(copy, value);
    return value;
  };
}
