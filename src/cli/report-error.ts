import { CommanderError } from 'commander';
import { DiagError, messageOf } from '../base/errors.js';
import { oneLine } from '../base/text.js';
import type { Io } from './io.js';

/** Prints an error as one line, and gives its exit code. A fault of our own is UNKNOWN: nothing was learnt. */
export function reportError(error: unknown, io: Io): number {
  if (error instanceof CommanderError) {
    if (error.exitCode === 0) return 0;
    if (error.code !== 'commander.help')
      io.err(`diag: ${oneLine(error.message.replace(/^error: /, ''))}; see --help\n`);
    return 2;
  }
  if (error instanceof DiagError) {
    io.err(`diag: ${oneLine(error.message)}\n`);
    return error.exitCode;
  }
  const detail = io.env.DIAG_DEBUG && error instanceof Error ? `\n${error.stack}` : '; DIAG_DEBUG=1 shows where';
  io.err(`diag: internal error: ${oneLine(messageOf(error))}${detail}\n`);
  return 3;
}
