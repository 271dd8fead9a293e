import { DiagError, InputError } from '../base/errors.js';
import { oneLine } from '../base/text.js';
import { noteFilesOf } from '../host/files-read.js';
import type { Host } from '../host/host.js';
import { openHost } from '../host/open.js';
import { type HostAddress, type OpenOptions, packRoots } from '../host/options.js';
import { errorReport } from '../report/check-report.js';
import { type HostFlags, openOptionsOf, withHostFlags } from './flags.js';
import { concernsFleet, type FleetFlags, fleetIn, withFleetFlags } from './fleet/flags.js';
import { HELP, USAGE, version } from './help.js';
import { agrees, type Io, type Subcommand } from './io.js';
import { checkOutputs, printReport } from './outputs.js';
import { newParser } from './parser.js';
import { DEVICE_ROOTS, locate, splitTarget, type Target } from './target.js';
import { runVerb } from './verbs/index.js';
import { type VerbFlags, withVerbFlags } from './verbs/verb.js';

interface Flags extends HostFlags, VerbFlags, FleetFlags {
  readonly execute?: boolean;
  readonly peer?: boolean;
  readonly version?: boolean;
}

/** A name that a device gave is contacted only once the user has agreed. One question is asked at a time. */
function neighbourFinder(flags: Flags, io: Io): OpenOptions['findNeighbour'] {
  let asking: Promise<unknown> = Promise.resolve();
  return async (name, fromDevice): Promise<HostAddress | undefined> => {
    if (!fromDevice || flags.yes) return { name };
    if (!io.interactive) return undefined;
    const answer = asking.then(() => agrees(io, `The device names ${oneLine(name)} as its neighbour. Contact it?`));
    asking = answer;
    return (await answer) ? { name } : undefined;
  };
}

/** A script that asked for a report gets one even from a host that cannot be reached. */
async function reportUnreachable(error: unknown, target: Target, flags: Flags, io: Io): Promise<number> {
  const wantsReport = target.words.includes('check') && (flags.json || flags.format || flags.output);
  if (!(error instanceof DiagError) || error.exitCode !== 3 || !wantsReport) throw error;
  io.err(`diag: ${oneLine(error.message)}\n`);
  return printReport(errorReport(target.host, target.path ?? 'system', error.message), flags, io);
}

export const hostCommand: Subcommand = async (argv, io) => {
  const parser = withFleetFlags(withVerbFlags(withHostFlags(newParser('diag', io))))
    .usage(USAGE)
    .argument('[words...]')
    .option('-x, --execute', 'run the verb and exit')
    .option('--peer', "read each link's far end too, found from the topology or LLDP")
    .option('-V, --version', "print diag's version")
    .addHelpText('after', HELP)
    .parse(argv, { from: 'user' });
  const flags = parser.opts<Flags>();
  if (flags.version) {
    io.out(`${version()}\n`);
    return 0;
  }
  if (argv.length === 0) parser.help();

  const options = await openOptionsOf(flags, io);
  const roots = [...DEVICE_ROOTS, ...packRoots(options)];
  const setHost = options.settings.host?.at(-1);
  const fleet = fleetIn(parser.args, setHost);
  const typed = splitTarget(parser.args, fleet === 'fleet' ? fleet : setHost, fleet ? ['fleet'] : roots);
  const settings = { ...(flags.peer && { peer: ['auto'] }), ...options.settings };
  const opening = { ...options, settings, root: typed.root, findNeighbour: neighbourFinder(flags, io) };
  const { target, open } = concernsFleet(fleet, flags)
    ? await (await import('./fleet/entrance.js')).enter(fleet, typed, flags, opening, io)
    : { target: typed, open: () => openHost(typed.host, opening) };
  await noteFilesOf(target.host, settings);
  if (target.words.includes('check')) await checkOutputs(flags, io);
  let host: Host;
  try {
    host = await open();
  } catch (error) {
    return reportUnreachable(error, target, flags, io);
  }
  try {
    const { nodes, path, verb, args } = locate(host, host.root, target.path, target.words);
    if (verb !== undefined) return await runVerb(verb, { host, nodes, path, args, flags, io });
    if (flags.execute) throw new InputError('-x needs a verb, such as show or check');
    const openMember = async (member: string): Promise<Host> => {
      const { enter } = await import('./fleet/entrance.js');
      return (await enter(fleet, { ...typed, path: member, words: [] }, flags, opening, io)).open();
    };
    const { browse } = await import('./browser/index.js');
    return await browse({ host, nodes, path, flags, io }, host.root.name === 'fleet' ? openMember : undefined);
  } finally {
    await host.close();
  }
};
