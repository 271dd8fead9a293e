import { messageOf } from '../base/errors.js';
import { type Evidence, notOffered, type Reading, read, type Unread, unreadable } from '../base/reading.js';
import { clip } from '../base/text.js';
import type { Ran } from '../transport/runner.js';

export function evidenceOf(ran: Ran): Evidence[] {
  return [{ command: ran.line, text: () => ran.stdout + ran.stderr }];
}

/** Why a command gave no usable output, or `undefined` when it succeeded. */
export function failureOf(ran: Ran): Unread | undefined {
  if (ran.code === 0 && !ran.problem) return undefined;
  const evidence = evidenceOf(ran);
  const program = /^(?:sudo -n )?(\S+)/.exec(ran.line)?.[1];
  if (ran.problem?.kind === 'not_recorded') return notOffered(ran.problem.message, evidence);
  if (ran.problem) return unreadable(`${program}: ${ran.problem.message}`, evidence);
  const said = clip((ran.stderr.trim() || ran.stdout.trim()).split('\n', 1)[0] ?? '', 160);
  if (
    ran.line.startsWith('sudo -n ') &&
    /^sudo:|sudoers|not allowed to execute|sudo: (command )?not found/m.test(ran.stderr)
  ) {
    return unreadable(`${program} needs root and sudo -n was refused: ${said}`, evidence);
  }
  if (ran.code === 127) return unreadable(`${program} is not installed or not on the PATH`, evidence);
  return unreadable(`${program} exited ${ran.code}${said && `: ${said}`}`, evidence);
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
