/** A line cut into words as a shell cuts it: quotes, backslashes and `#`. Nothing is expanded. */
export interface Line {
  readonly words: readonly string[];
  /** Where the last word begins, if the line ends inside it. */
  readonly unfinishedAt?: number;
  readonly openQuote?: string;
}

export function splitLine(text: string): Line {
  const words: string[] = [];
  let start: number | undefined;
  let quote: string | undefined;
  for (let at = 0; at < text.length; at++) {
    const char = text.charAt(at);
    if (quote === undefined && /\s/.test(char)) {
      start = undefined;
      continue;
    }
    if (start === undefined) {
      if (char === '#') break;
      start = at;
      words.push('');
    }
    const escapes = char === '\\' && (quote === undefined || (quote === '"' && /["\\]/.test(text.charAt(at + 1))));
    if (char === quote) quote = undefined;
    else if (quote === undefined && (char === '"' || char === "'")) quote = char;
    else words[words.length - 1] += escapes ? text.charAt(++at) : char;
  }
  return { words, unfinishedAt: start, openQuote: quote };
}

/** The words before the cursor, and the one that is being typed, which may be empty. */
export function splitAtCursor(text: string): { before: readonly string[]; current: string } {
  const { words, unfinishedAt } = splitLine(text);
  if (unfinishedAt === undefined) return { before: words, current: '' };
  return { before: words.slice(0, -1), current: words.at(-1) ?? '' };
}
