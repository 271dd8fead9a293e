import { messageOf } from '../base/errors.js';
import { type Evidence, notOffered, type Reading, read, type Unread, unreadable } from '../base/reading.js';
import { clip } from '../base/text.js';
import type { Ran } from '../transport/runner.js';

export function evidenceOf(ran: Ran): Evidence[] {
  return [{ command: ran.line, text: () => ran.stdout + ran.stderr }];
}

/** Why a request gave no usable output, or `undefined` when it succeeded. */
export function failureOf(ran: Ran): Unread | undefined {
  if (ran.failure === undefined) return undefined;
  if (ran.problem?.kind === 'not_recorded') return notOffered(ran.problem.message, evidenceOf(ran));
  return unreadable(ran.failure, evidenceOf(ran));
}

/** Parses a command's output. A failed command, or a parser that throws, is UNKNOWN and keeps the raw text. */
export function parseOutput<T>(ran: Ran, parse: (stdout: string) => T): Reading<T> {
  const failure = failureOf(ran);
  if (failure) return failure;
  try {
    return read(parse(ran.stdout), evidenceOf(ran));
  } catch (error) {
    return unreadable(`output of ${clip(ran.line, 60)} not understood: ${messageOf(error)}`, evidenceOf(ran));
  }
}
