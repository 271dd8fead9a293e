import { messageOf } from '../base/errors.js';
import type { Evidence, Unread } from '../base/reading.js';
import { evidenceOf } from '../drivers/parse-output.js';
import { type CliLine, type ErrorFinder, vendorCli } from '../transport/cli-line.js';
import { packId } from '../transport/key.js';
import type { Runner } from '../transport/runner.js';
import { commandOptions, failureIn, packCommand } from './command.js';
import type { PackDriver, PackRead } from './types.js';
import { textOf } from './value.js';

type ReadOptions = NonNullable<Parameters<PackRead>[1]>;

export class CommandFailed extends Error {
  constructor(readonly failure: Unread) {
    super(failure.reason);
  }
}

/** Every word is a value to the CLI: the driver may have had it from the device. */
function cliLine(errorIn: ErrorFinder, words: readonly string[], options: ReadOptions): CliLine {
  const text = [...words.map((_, at) => (at === 0 ? '' : ' ')), options.pipe === undefined ? '' : ` | ${options.pipe}`];
  const request = vendorCli(errorIn)(text, ...words);
  return { id: packId(request.line), timeoutMs: commandOptions(options).timeoutMs, ...request };
}

/** A function that throws has not shown the text to be an answer. */
function finderOf(driver: PackDriver): ErrorFinder {
  return (text) => {
    try {
      return driver.cliError?.(text);
    } catch (error) {
      return `cliError failed: ${messageOf(error)}`;
    }
  };
}

export function readerOf(runner: Runner, evidence: Evidence[], driver: PackDriver): PackRead {
  return async (argv, options = {}) => {
    if (!Array.isArray(argv)) throw new Error('read takes a list of arguments');
    const ran = await runner.read(
      driver.cliError && options.where !== 'operator'
        ? cliLine(finderOf(driver), argv, options)
        : packCommand({ ...commandOptions(options), argv: argv.map(String) }),
    );
    evidence.push(...evidenceOf(ran));
    const failure = failureIn(ran, options.exits);
    if (failure) throw new CommandFailed(failure);
    return textOf(ran);
  };
}
