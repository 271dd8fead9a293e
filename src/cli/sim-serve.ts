import { InputError } from '../base/errors.js';
import { clip, oneLine, printable } from '../base/text.js';
import { openCatalog } from '../platform/catalog.js';
import { DEFAULT_MODEL, openSimulator } from '../sim/open.js';
import { type Served, serveSimulator } from '../sim/serve/index.js';
import { quoteArgument } from '../transport/command.js';
import type { Io, Subcommand } from './io.js';
import { collect, newParser } from './parser.js';

/** Not `sim`, which would be answered in process. */
const HOSTNAME = 'simswitch';

interface Flags {
  readonly port?: string;
  readonly dir?: string;
  readonly set?: string[];
  readonly platform?: string[];
  readonly json?: boolean;
}

function portOf(text = '0'): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InputError(`--port: "${oneLine(clip(text, 40))}" is not a port from 1 to 65535`);
}

function faultOf(setting: string): string {
  const fault = /^fault=(.+)$/.exec(setting)?.[1];
  if (fault) return fault;
  throw new InputError(`-n ${oneLine(clip(setting, 80))}: the only setting of sim serve is fault=ID or fault=ID@PORT`);
}

function announce(io: Io, served: Served, flags: Flags): void {
  const { counts: _counts, close: _close, ...facts } = served;
  const platforms = (flags.platform ?? []).flatMap((file) => ['--platform', file]);
  const words = ['diag', served.host, '-n', `ssh_config=${served.configFile}`, ...platforms, 'check'];
  const command = `PATH=${quoteArgument(served.dir)}:"$PATH" ${words.map(quoteArgument).join(' ')}`;
  const text = `Serving a simulated switch on ${served.address} port ${served.port}. Ctrl-C stops it.
In another terminal:

  ${command}
`;
  // JSON on one line, so that a script can read it while the server runs on.
  io.out(flags.json ? `${JSON.stringify({ schema: 1, ...facts, command })}\n` : printable(text));
}

export const simServe: Subcommand = async (args, io) => {
  const parser = newParser('diag sim serve', io)
    .description('Serves a simulated switch over SSH on loopback, until Ctrl-C.')
    .addHelpText('after', '\nExample:\n  diag sim serve minipack -n fault=qsfp.los@eth2/2/1')
    .argument('[model]', 'the model to simulate, or demo', DEFAULT_MODEL)
    .option('--port <number>', 'the port to listen on (default: a free one)')
    .option('--dir <folder>', "where to put the client's key, ssh config and bcm_shell (default: a temporary folder)")
    .option('-n, --set <key=value>', 'inject a fault: fault=ID@PORT, or fault=ID', collect)
    .option('--platform <file>', 'add a platform file', collect)
    .option('--json', 'print one line of JSON')
    .parse(args, { from: 'user' });
  const flags = parser.opts<Flags>();
  const port = portOf(flags.port);
  const simulator = await openSimulator(parser.processedArgs[0], {
    hostname: HOSTNAME,
    faults: (flags.set ?? []).map(faultOf),
    platforms: await openCatalog(flags.platform ?? []),
  });
  return io.interruptible(async (signal) => {
    const served = await serveSimulator(simulator, { port, dir: flags.dir });
    try {
      announce(io, served, flags);
      if (!signal.aborted) await new Promise((resolve) => signal.addEventListener('abort', resolve));
      return 0;
    } finally {
      await served.close();
    }
  });
};
