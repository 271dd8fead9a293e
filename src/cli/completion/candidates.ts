import { printable } from '../../base/text.js';

/** A word that could be typed. An `open` one may go on, as a path does, so no space follows it. */
export interface Candidate {
  readonly word: string;
  readonly open?: boolean;
}

export function whole(words: readonly string[]): Candidate[] {
  return words.map((word) => ({ word }));
}

export function open(words: readonly string[]): Candidate[] {
  return words.map((word) => ({ word, open: true }));
}

export function prefixed(prefix: string, candidates: readonly Candidate[]): Candidate[] {
  return candidates.map((candidate) => ({ ...candidate, word: prefix + candidate.word }));
}

/** Those that begin with what was typed, each once. Letter case is ignored only where nothing matches with it. */
export function matching(typed: string, candidates: readonly Candidate[]): Candidate[] {
  const safe = candidates.filter(({ word }) => printable(word) === word && !/[\t\n]/.test(word));
  const exact = safe.filter(({ word }) => word.startsWith(typed));
  const found =
    exact.length > 0 ? exact : safe.filter(({ word }) => word.toLowerCase().startsWith(typed.toLowerCase()));
  return [...new Map(found.map((candidate) => [candidate.word, candidate])).values()];
}
