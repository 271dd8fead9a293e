import { trackInputs } from '../base/inputs.js';
import type { Io } from './io.js';
import { withNagiosUsage } from './outputs/nagios-usage.js';
import { reportError } from './report-error.js';
import { SUBCOMMANDS } from './subcommands.js';

/** The options that may stand before a subcommand and take a value. */
const TAKES_VALUE = [
  '-n',
  '--node',
  '--platform',
  '--pack',
  '--format',
  '-o',
  '--output',
  '--inventory',
  '--baseline',
  '--waivers',
];

async function dispatch(argv: readonly string[], io: Io): Promise<number> {
  const words = [...argv.keys()].filter(
    (at) => !argv[at]?.startsWith('-') && !TAKES_VALUE.includes(argv[at - 1] ?? ''),
  );
  for (const positions of [words.slice(0, 2), words.slice(0, 1)]) {
    const name = positions.map((at) => argv[at]).join(' ');
    const load = Object.hasOwn(SUBCOMMANDS, name) ? SUBCOMMANDS[name] : undefined;
    if (load)
      return (await load())(
        argv.filter((_, at) => !positions.includes(at)),
        io,
      );
  }
  return (await import('./host-command.js')).hostCommand([...argv], io);
}

export async function main(argv: readonly string[], io: Io): Promise<number> {
  trackInputs();
  try {
    return await withNagiosUsage(dispatch)([...argv], io);
  } catch (error) {
    return reportError(error, io);
  }
}
