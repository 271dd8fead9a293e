export type Limited = <T>(task: () => Promise<T>) => Promise<T>;

/** Lets at most `most` tasks run at once, in the order in which they came. */
export function limitConcurrency(most: number): Limited {
  const waiting: (() => void)[] = [];
  let free = most;
  return async (task) => {
    if (free > 0) free--;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await task();
    } finally {
      const next = waiting.shift();
      if (next) next();
      else free++;
    }
  };
}
