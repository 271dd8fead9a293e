import type { Evidence, Unread } from '../base/reading.js';
import { evidenceOf } from '../drivers/parse-output.js';
import type { Runner } from '../transport/runner.js';
import { commandOptions, failureIn } from './command.js';
import type { PackRead } from './types.js';
import { textOf } from './value.js';

export class CommandFailed extends Error {
  constructor(readonly failure: Unread) {
    super(failure.reason);
  }
}

export function readerOf(runner: Runner, evidence: Evidence[]): PackRead {
  return async (argv, options = {}) => {
    if (!Array.isArray(argv)) throw new Error('read takes a list of arguments');
    const ran = await runner.read({ ...commandOptions(options), argv: argv.map(String) });
    evidence.push(...evidenceOf(ran));
    const failure = failureIn(ran, options.exits);
    if (failure) throw new CommandFailed(failure);
    return textOf(ran);
  };
}
