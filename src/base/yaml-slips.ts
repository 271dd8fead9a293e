import { mayHoldSecret } from './redacted.js';
import { clip } from './text.js';

// Text that was copied from a page or a chat brings along what YAML misreads, or reports in its own terms.

/** Spaces that YAML does not take for spaces, and characters that have no width. */
const UNSEEN = '(?! )[\\p{Zs}\\p{Cf}\\u2028\\u2029]';
const ANY_UNSEEN = new RegExp(UNSEEN, 'u');
const SUSPECT = new RegExp(`${UNSEEN}|\`\`\`|~~~`, 'u');
/** In the indentation, or in place of the space after a dash or a key. */
const IN_LAYOUT = new RegExp(`^(?:-|[\\w./-]+:)?${UNSEEN}`, 'u');
const FENCE = /^(?:```|~~~+\s*\w*\s*$)/;

/** Names the first character in the text that cannot be seen. */
export function unseenIn(text: string): string | undefined {
  const [char] = ANY_UNSEEN.exec(text) ?? [];
  if (char === undefined) return undefined;
  const code = `U+${char.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}`;
  if ('\u00a0\u2007\u202f'.includes(char)) return `a no-break space (${code})`;
  return /\p{Zs}/u.test(char) ? `a special space (${code})` : `an invisible character (${code})`;
}

export function lineAround(text: string, offset: number): string {
  const end = text.indexOf('\n', offset);
  return text.slice(offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1, end < 0 ? undefined : end);
}

/** What is wrong with the unquoted scalar at `start`. Quoted text and block scalars may hold anything. */
export function slipIn(scalar: string, text: string, start: number): { offset: number; why: string } | undefined {
  if (!SUSPECT.test(scalar)) return undefined;
  const opensLine = /(?:^|\n)[ \t-]*$/.test(text.slice(Math.max(0, start - 200), start));
  let offset = start;
  for (const [at, line] of scalar.split('\n').entries()) {
    const words = at > 0 || opensLine ? line.replace(/^[ \t]+/, '') : '';
    if (FENCE.test(words)) {
      return { offset, why: 'this line is a Markdown code fence, not YAML; delete the fences around the text' };
    }
    if (IN_LAYOUT.test(words)) {
      return { offset, why: `this line has ${unseenIn(words)} where YAML takes only plain spaces; retype them` };
    }
    offset += line.length + 1;
  }
  return undefined;
}

/** The parser's message, without the text that it quotes. */
export function syntaxProblem(message: string, line: string): string {
  const unseen = unseenIn(line);
  if (unseen) return `this line has ${unseen}; retype it`;
  if (mayHoldSecret(line) && /escape|tag|scalar|start with|anchor|alias/i.test(message)) {
    return 'check the indentation, and put a value with special characters in single quotes';
  }
  return clip(message.replace(/: .*/s, ''), 200);
}
