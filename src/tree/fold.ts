/** A name cut at its numbers: `eth2/16/1` is text `eth`, `/`, `/`, `` around numbers 2, 16 and 1. */
interface Cut {
  readonly texts: readonly string[];
  readonly numbers: string[][];
}

function foldRuns(numbers: readonly string[]): string {
  const sorted = [...new Set(numbers)].sort((a, b) => Number(a) - Number(b));
  const runs: string[] = [];
  let from = 0;
  sorted.forEach((number, at) => {
    if (Number(sorted[at + 1]) === Number(number) + 1) return;
    runs.push(at === from ? number : `${sorted[from]}..${number}`);
    from = at + 1;
  });
  return runs.join(',');
}

/** Joins the names that differ only in the number at `position`. */
function mergeAt(cuts: readonly Cut[], position: number): Cut[] {
  const merged = new Map<string, Cut>();
  for (const cut of cuts) {
    const rest = JSON.stringify([cut.texts, cut.numbers.map((list, at) => (at === position ? 0 : list))]);
    const same = merged.get(rest);
    if (same) same.numbers[position]?.push(...(cut.numbers[position] ?? []));
    else merged.set(rest, cut);
  }
  return [...merged.values()];
}

/** Folds keys into a selector that picks exactly them: `1..8`, or `eth[2..9]/[1..16]/1`. */
export function foldKeys(keys: readonly string[]): string {
  if (keys.every((key) => /^\d+$/.test(key))) return foldRuns(keys);
  let cuts: Cut[] = keys.map((key) => ({
    texts: key.split(/\d+/),
    numbers: (key.match(/\d+/g) ?? []).map((number) => [number]),
  }));
  const positions = cuts.reduce((most, cut) => Math.max(most, cut.numbers.length), 0);
  for (let position = positions - 1; position >= 0; position--) cuts = mergeAt(cuts, position);
  const numbersAt = (list: string[] = []): string => (list.length > 1 ? `[${foldRuns(list)}]` : list.join(''));
  return cuts.map(({ texts, numbers }) => texts.map((text, at) => text + numbersAt(numbers[at])).join('')).join(',');
}
