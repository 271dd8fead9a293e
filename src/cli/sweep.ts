import { statSync } from 'node:fs';
import { InputError } from '../base/errors.js';
import { refuseIfInput } from '../base/inputs.js';
import { isSamePlace } from '../base/write-file.js';
import { CablingNotes, withFarCables } from '../fleet/cabling.js';
import { type Checker, LocalChecker, type Task } from '../fleet/checker.js';
import type { Fleet, FleetHost, Settings } from '../fleet/fleet.js';
import { Journal } from '../fleet/journal.js';
import { checkToldApart } from '../fleet/namesakes.js';
import { fitConcurrency } from '../fleet/open-files.js';
import { type FleetOptions, neighboursIn } from '../fleet/open-member.js';
import { selectHosts } from '../fleet/select.js';
import { digestOf, parseShard, takeShard } from '../fleet/shard.js';
import { sweepHosts } from '../fleet/sweep.js';
import { isSecretSetting, packSettings } from '../host/options.js';
import { CONNECTION_SETTINGS, checkSettings } from '../host/settings.js';
import { parsePath } from '../tree/path.js';
import { type HostFlags, openOptionsOf, withHostFlags } from './flags.js';
import { noteFilesIn } from './fleet/files-read.js';
import { concurrencyOf, type PaceFlags, SIM_FLEET, taskOf, withPaceFlags } from './fleet/flags.js';
import { Progress } from './fleet/progress.js';
import { noteOn, openFleet } from './fleet/source.js';
import { withThreads, workAsThread } from './fleet/threads.js';
import type { Io, Subcommand } from './io.js';
import { type OutputFlags, openSweepOutputs, withOutputFlags } from './outputs.js';
import { collect, newParser } from './parser.js';

/** With a queue, the workers set the pace. This only keeps them supplied. */
const QUEUED_AT_ONCE = 512;

const EXAMPLES = `
Examples:
  diag sweep --hosts 'rsw[001-128]' -o report.xml
  diag sweep 'intf[*]' --inventory hosts.ini --limit 'tors,!rsw007' --peer
  diag sweep --hosts sim:fleet -n size=100 -n seed=7 -n fault_rate=0.1
  diag sweep merge shard-*.json`;

interface Flags extends HostFlags, OutputFlags, PaceFlags {
  readonly hosts?: string[];
  readonly inventory?: string;
  readonly limit?: string[];
  readonly list?: boolean;
  readonly peer?: boolean;
  readonly shard?: string;
  readonly resume?: boolean;
  readonly journal?: string;
  readonly queue?: string;
}

function parse(argv: readonly string[], io: Io): { flags: Flags; path: string } {
  const start = newParser('diag sweep', io)
    .description('Checks a path on every host of a fleet, and says what to fix first.')
    .usage('[PATH] --hosts LIST | --inventory FILE [options]')
    .argument('[path]', "what to check on each host, or a pack's ROOT[:PATH]; all of the device by default")
    .option('--hosts <list>', "hosts and ranges, as in 'rsw[001-128],other', or sim:fleet; repeatable", collect)
    .option('--inventory <file>', "a host list, CSV, Ansible's INI, YAML or JSON, or diag's YAML")
    .option('--limit <patterns>', "only these hosts, groups or racks, as in 'tors,&dc1,!rsw007'", collect)
    .option('--list', 'print the selected hosts, and contact none')
    .option('--peer', "read each link's far end too, where it is in the inventory")
    .option('--shard <I/N>', 'check one of N parts; diag sweep merge joins them')
    .option('--resume', 'finish the sweep that was interrupted or killed')
    .option('--journal <file>', 'where results are kept for --resume (default: the first -o FILE, plus .journal)')
    .option('--queue <url>', 'have the hosts checked by diag worker, through redis://host:port');
  const parser = withHostFlags(withOutputFlags(withPaceFlags(start)))
    .option('-t, --tree', 'leave nothing folded')
    .addHelpText('after', EXAMPLES)
    .parse(argv, { from: 'user' });
  const flags = parser.opts<Flags>();
  const [word = ''] = parser.args;
  if (word === SIM_FLEET && !flags.hosts) return { flags: { ...flags, hosts: [word] }, path: '' };
  const path = word.replace(/^(tor|server)(:|$)/i, '');
  if (parsePath(path).up > 0) throw new InputError(`path "${path}": a host's root has no parent`);
  return { flags, path };
}

function settingsFor(flags: Flags, options: FleetOptions): Settings {
  const settings: Settings = { ...(flags.peer && { peer: ['auto'] }), ...options.settings };
  if (settings.host) throw new InputError('a sweep takes its hosts from --hosts or --inventory, not from -n host=');
  if (settings.peer?.some((peer) => peer !== 'auto')) {
    throw new InputError('-n peer= names the far end of one link; in a sweep, use --peer');
  }
  checkSettings(settings, packSettings(options));
  return settings;
}

function journalPath({ journal, output = [], resume }: Flags): string | undefined {
  if (output.some((file) => journal !== undefined && isSamePlace(file, journal))) {
    throw new InputError(`${journal} cannot be both the journal and an output`);
  }
  const isPlainFile = (file: string): boolean =>
    file !== '-' && !file.startsWith('/dev/') && statSync(file, { throwIfNoEntry: false })?.isFile() !== false;
  const path = journal ?? output.find(isPlainFile)?.concat('.journal');
  if (resume && path === undefined)
    throw new InputError('--resume needs the -o FILE or --journal FILE of the first run');
  if (path !== undefined) refuseIfInput(path);
  return path;
}

/** A password could be guessed from a digest of it. */
function withoutSecrets(settings: Settings, options: FleetOptions): Settings {
  return Object.fromEntries(Object.entries(settings).filter(([name]) => !isSecretSetting(name, options)));
}

/** How a host is reached may change between two runs, as after a failed login. What is judged may not. */
function digestOfSweep(hosts: readonly FleetHost[], path: string, flags: Flags, settings: Settings): string {
  const judging = (all: Settings = {}) => Object.entries(all).filter(([name]) => !CONNECTION_SETTINGS.includes(name));
  const each = hosts.map((host) => JSON.stringify([host.name, host.target, host.dead, judging(host.settings).sort()]));
  return digestOf([path, flags.platform, flags.pack, judging(settings).sort(), ...each.sort()]);
}

async function openChecker(
  { fleet, hosts, task }: { fleet: Fleet; hosts: readonly FleetHost[]; task: Task },
  flags: Flags,
  options: FleetOptions & { readonly settings: Settings },
  io: Io,
): Promise<Checker> {
  const { settings, extensions } = options;
  if (flags.queue === undefined) {
    const checker = new LocalChecker(task, { ...options, findNeighbour: neighboursIn(fleet, settings) });
    await checker.rehearse(hosts);
    return withThreads(checker, hosts, { task, settings, flags }, io);
  }
  if (flags.platform || flags.verbose || extensions?.length) {
    throw new InputError('with --queue, give --platform, --pack and -v to diag worker');
  }
  const { QueueChecker } = await import('../fleet/queue/checker.js');
  return QueueChecker.open(hosts, task, { url: flags.queue, env: io.env, settings, note: noteOn(io) });
}

export const sweep: Subcommand = async (argv, terminal) => {
  if (await workAsThread(terminal)) return 0;
  const progress = new Progress(terminal);
  const { io } = progress;
  const { flags, path } = parse(argv, io);
  const task = taskOf(path, flags);
  const concurrency = concurrencyOf(flags, flags.queue === undefined ? undefined : QUEUED_AT_ONCE);
  const wanted = flags.shard === undefined ? undefined : parseShard(flags.shard);
  const { fleet, options } = await openFleet(flags, await openOptionsOf(flags, io), io);
  const settings = settingsFor(flags, options);
  const selected = selectHosts(fleet, flags.limit, { settings, onlyListed: flags.list ? noteOn(io) : undefined });
  const { hosts, shard } = wanted ? takeShard(selected, wanted) : { hosts: selected, shard: undefined };
  if (flags.list) return (await import('./fleet/list.js')).listHosts(hosts, flags, io);

  checkToldApart(selected, fleet.source, settings);
  const note = noteOn(io);
  if (flags.output || flags.journal) await noteFilesIn(fleet, settings);
  const checker = await openChecker({ fleet, hosts, task }, flags, { ...options, settings }, io);
  const undo: (() => unknown)[] = [() => checker.close(), () => progress.stop()];
  try {
    const outputs = await openSweepOutputs(flags, io, { path: path || 'system', shard });
    undo.push(() => outputs.abandon());
    const file = journalPath(flags);
    const resume = flags.resume === true;
    const journal =
      file === undefined
        ? undefined
        : await Journal.open(file, {
            sweep: digestOfSweep(hosts, path, flags, withoutSecrets(settings, options)),
            formerSweep: resume ? digestOfSweep(hosts, path, flags, settings) : undefined,
            resume,
            note,
          });
    undo.push(() => journal?.close());

    const cabling = new CablingNotes();
    const load = { hosts: flags.queue === undefined ? hosts : [], peer: settings.peer !== undefined };
    const fitting = fitConcurrency(concurrency, load, note);
    progress.start(hosts.length);
    const end = await io.interruptible((signal) =>
      sweepHosts(withFarCables(hosts, fleet), {
        checker,
        concurrency: fitting,
        signal,
        journal,
        onEntry(entry) {
          progress.add(entry.status);
          outputs.add(entry);
          cabling.add(entry);
        },
      }),
    );
    progress.stop();
    const code = await outputs.finish(end);
    cabling.list().forEach(note);
    const kept = journal?.finish(end.stopped === undefined);
    if (end.stopped) note(`the sweep stopped: ${end.stopped}${kept ? '; add --resume to finish it' : ''}`);
    return code;
  } finally {
    for (const step of undo.reverse()) await step();
  }
};
