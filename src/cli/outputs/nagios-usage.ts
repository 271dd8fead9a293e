import { CommanderError } from 'commander';
import { DiagError, InputError } from '../../base/errors.js';
import { oneLine } from '../../base/text.js';
import type { Subcommand } from '../io.js';

/** The words are read here, since the error may be that they cannot be parsed. */
function asksForNagios(args: readonly string[]): boolean {
  const formats = args.map((arg, at) => (args[at - 1] === '--format' ? arg : /^--format=(.*)/.exec(arg)?.[1]));
  return formats.some((list) => /(^|,) *nagios *(,|$)/i.test(list ?? ''));
}

/** To a monitor, exit code 2 is CRITICAL, and only standard output is shown. So bad usage becomes UNKNOWN there. */
export function withNagiosUsage(command: Subcommand): Subcommand {
  return (args, io) =>
    command(args, io).catch((error: unknown) => {
      const isUsage = error instanceof InputError || (error instanceof CommanderError && error.exitCode !== 0);
      if (!isUsage || !asksForNagios(args)) throw error;
      const message = oneLine(error.message.replace(/^error: /, ''));
      io.out(`DIAG UNKNOWN - ${message.replaceAll('|', '/')}\n`);
      throw new DiagError(message, 3);
    });
}
