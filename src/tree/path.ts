import { InputError } from '../base/errors.js';
import { INPUT_LIMITS, overLimit } from '../base/limits.js';

export interface Step {
  /** As typed, for error messages. */
  readonly text: string;
  /** The part before any bracket. */
  readonly name: string;
  /** What is inside the outer brackets: a key, a range, a list or `*`. */
  readonly selector?: string;
  /** A name that ends in a number, taken apart: `pim1` may be `pim[1]`. */
  readonly numbered?: readonly [kind: string, key: string];
}

export interface Path {
  readonly text: string;
  /** How many levels a leading run of dots goes up. */
  readonly up: number;
  readonly steps: readonly Step[];
}

function splitSteps(text: string, fail: (why: string) => never): string[] {
  const steps: string[] = [];
  let depth = 0;
  let start = 0;
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === '[') depth++;
    else if (char === ']' && --depth < 0) fail('a "]" has no "["');
    else if (char === '.' && depth === 0) {
      steps.push(text.slice(start, at));
      start = at + 1;
    }
  }
  if (depth > 0) fail('a "[" is not closed');
  return [...steps, text.slice(start)];
}

function stepOf(text: string, fail: (why: string) => never): Step {
  if (text === '') fail('a name is missing beside a dot');
  const open = text.indexOf('[');
  let depth = 0;
  for (let at = open; open >= 0 && at < text.length; at++) {
    if (text[at] === '[') depth++;
    if (text[at] !== ']' || --depth > 0) continue;
    // A bracket that closes early is part of a bare key, as in `eth2/[1-4]/1`.
    if (at < text.length - 1) break;
    const selector = text.slice(open + 1, -1).trim();
    if (selector === '') fail('the brackets are empty');
    return { text, name: text.slice(0, open), selector };
  }
  const [, kind, key] = /^(\D+)(\d+)$/.exec(text) ?? [];
  return kind && key ? { text, name: text, numbered: [kind, key] } : { text, name: text };
}

export function parsePath(typed: string): Path {
  if (typed.length > INPUT_LIMITS.pathLength) throw overLimit('path', 'its length', INPUT_LIMITS.pathLength);
  const fail = (why: string): never => {
    throw new InputError(`path "${typed}": ${why}`);
  };
  const text = typed.trim();
  const dots = /^\.*/.exec(text)?.[0].length ?? 0;
  const rest = text.slice(dots);
  const steps = rest === '' ? [] : splitSteps(rest, fail).map((step) => stepOf(step, fail));
  return { text, up: Math.max(0, dots - 1), steps };
}
