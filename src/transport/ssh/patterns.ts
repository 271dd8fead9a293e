/** `*` and `?` as OpenSSH reads them. It backs up only to the last `*`, so no pattern is slow. */
export function matchesWildcard(text: string, pattern: string): boolean {
  let [at, next, star, resume] = [0, 0, -1, 0];
  while (at < text.length) {
    if (pattern[next] === '*') [star, resume] = [next++, at];
    else if (pattern[next] === '?' || pattern[next] === text[at]) [at, next] = [at + 1, next + 1];
    else if (star >= 0) [at, next] = [++resume, star + 1];
    else return false;
  }
  while (pattern[next] === '*') next++;
  return next === pattern.length;
}

/** Some pattern matches, and none that begins with `!` does. */
export function matchesList(text: string, patterns: readonly string[]): boolean {
  return (
    patterns.some((pattern) => pattern[0] !== '!' && matchesWildcard(text, pattern)) &&
    !patterns.some((pattern) => pattern[0] === '!' && matchesWildcard(text, pattern.slice(1)))
  );
}
