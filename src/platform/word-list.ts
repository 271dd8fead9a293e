import { INPUT_LIMITS } from '../base/limits.js';
import { clip } from '../base/text.js';

// The one list syntax of platform files: `3 4 10-13`, `eth1/[1-32]/[1,5]`.

const LONGEST_WORD = 100;
const MOST_RANGES = 4;
const LONGEST_LIST = 20_000;
const RANGE = /^(\d{1,9})(?:(?:-|\.\.)(\d{1,9}))?$/;

function checkCount(count: number): void {
  if (count > INPUT_LIMITS.platformItems) {
    throw new Error(`over the limit on items in a platform file's list (${INPUT_LIMITS.platformItems})`);
  }
}

function expandRange(range: string): string[] {
  const [, from, to = from] = RANGE.exec(range) ?? [];
  if (from === undefined || Number(to) < Number(from)) {
    throw new Error(`"${clip(range, 40)}" is not a number or a rising range such as 1-16`);
  }
  const length = Number(to) - Number(from) + 1;
  checkCount(length);
  return Array.from({ length }, (_, step) => String(Number(from) + step).padStart(from.length, '0'));
}

function expandAll(items: readonly string[], expand: (item: string) => string[]): string[] {
  const all: string[] = [];
  for (const item of items) checkCount(all.push(...expand(item)));
  return all;
}

function expandWord(word: string): string[] {
  if (RANGE.test(word)) return expandRange(word);
  const pieces = word.split(/\[([^[\]]*)\]/);
  if (pieces.length > 2 * MOST_RANGES + 1) throw new Error(`"${clip(word, 40)}" has more than ${MOST_RANGES} ranges`);
  let words = [''];
  pieces.forEach((piece, position) => {
    if (/[[\]]/.test(piece)) throw new Error(`"${clip(word, 40)}" has an unmatched bracket`);
    const endings = position % 2 ? expandAll(piece.trim().split(/[\s,]+/), expandRange) : [piece];
    words = expandAll(words, (start) => endings.map((ending) => start + ending));
    if ((words.at(-1) ?? '').length > LONGEST_WORD) throw new Error(`"${clip(word, 40)}" is too long for a name`);
  });
  return words;
}

/** Throws a plain `Error`, for the caller to place. */
export function expandWords(text: string): string[] {
  if (text.length > LONGEST_LIST) throw new Error(`over the limit on a list's length (${LONGEST_LIST} characters)`);
  return expandAll(text.match(/(?:\[[^[\]]*\]|[^\s,])+/g) ?? [], expandWord);
}

/** Rising runs as ranges, in the order given. */
function foldRuns(numbers: readonly string[], separator: string): string {
  const runs: [string, string][] = [];
  for (const number of numbers) {
    const last = runs.at(-1);
    if (last && String(Number(last[1]) + 1) === number) last[1] = number;
    else runs.push([number, number]);
  }
  return runs.map(([from, to]) => (from === to ? from : `${from}-${to}`)).join(separator);
}

/** Merges neighbours that differ only in the piece at `position`. */
function foldAt(words: readonly string[][], position: number): string[][] {
  const groups: { pieces: string[]; rest: string; numbers: string[] }[] = [];
  for (const pieces of words) {
    const number = pieces[position] ?? '';
    const rest = /^(0|[1-9]\d{0,8})$/.test(number) ? pieces.with(position, '\0').join('') : '';
    const last = groups.at(-1);
    if (rest && last?.rest === rest) last.numbers.push(number);
    else groups.push({ pieces, rest, numbers: [number] });
  }
  return groups.map(({ pieces, numbers }) =>
    numbers.length > 1 ? pieces.with(position, `[${foldRuns(numbers, ',')}]`) : pieces,
  );
}

/** A short text that `expandWords` turns back into these words. */
export function foldWords(items: readonly (string | number)[]): string {
  let words = items.map((item) => String(item).split(/(\d+)/));
  const pieceCount = Math.max(0, ...words.map((pieces) => pieces.length));
  for (let position = pieceCount - 2; position > 0; position -= 2) words = foldAt(words, position);
  return words
    .map((pieces) => pieces.join('').replace(/^\[([\d,-]+)\]$/, (_, list) => list.replaceAll(',', ' ')))
    .join(' ');
}
