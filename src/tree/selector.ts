const RANGE = /^(\d+)\s*(?:-|\.\.)\s*(\d+)$/;

function splitList(text: string): string[] {
  const items = [''];
  let depth = 0;
  for (const char of text) {
    if (char === '[') depth++;
    if (char === ']') depth--;
    if (char === ',' && depth === 0) items.push('');
    else items[items.length - 1] += char;
  }
  return items.map((item) => item.trim());
}

function inRanges(digits: string, list: string): boolean {
  return splitList(list).some((item) => {
    const range = RANGE.exec(item);
    if (range) return Number(digits) >= Number(range[1]) && Number(digits) <= Number(range[2]);
    return item === '*' || (item !== '' && Number(item) === Number(digits));
  });
}

/** Follows every way of matching at once, so that many stars cannot make it slow. */
function matchesPattern(key: string, pattern: string): boolean {
  let ends = new Set([0]);
  for (const [token] of pattern.matchAll(/\[[^\]]*\]|./gs)) {
    const next = new Set<number>();
    for (const from of ends) {
      if (token === '*') {
        for (let end = from; end <= key.length; end++) next.add(end);
      } else if (token.length > 1) {
        const digits = /^\d+/.exec(key.slice(from))?.[0];
        if (digits && inRanges(digits, token.slice(1, -1))) next.add(from + digits.length);
      } else if (key[from] === token) {
        next.add(from + 1);
      }
    }
    if (next.size === 0) return false;
    ends = next;
  }
  return ends.has(key.length);
}

/**
 * The keys that a selector picks: `3`, `0-3`, `0..3`, `1,4`, `*`, `eth2/*` or `eth[2..9]/[1..16]/1`, in any letter
 * case. `missing` is the first item of the list that picks nothing, or a range's end that does not exist.
 */
export function selectKeys(keys: readonly string[], selector: string): { keys: string[]; missing?: string } {
  if (selector !== '*' && keys.includes(selector)) return { keys: [selector] };
  const picked = new Set<string>();
  let missing: string | undefined;
  for (const item of splitList(selector)) {
    const range = RANGE.exec(item);
    const pattern = item.toLowerCase();
    const [from, to] = [Number(range?.[1]), Number(range?.[2])];
    const found = keys.filter((key) =>
      range ? Number(key) >= from && Number(key) <= to : matchesPattern(key.toLowerCase(), pattern),
    );
    for (const key of found) picked.add(key);
    if (found.length === 0) missing ??= item;
    missing ??= range?.slice(1).find((end) => !found.some((key) => Number(key) === Number(end)));
  }
  return { keys: keys.filter((key) => picked.has(key)), missing };
}
