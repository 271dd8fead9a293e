import type { Host } from '../../host/host.js';
import type { PlatformCatalog } from '../../platform/platform.js';
import { simulatedModels } from '../../sim/open.js';
import { hostCommand } from '../host-command.js';
import type { Io } from '../io.js';
import { SUBCOMMANDS } from '../subcommands.js';
import { DEVICE_ROOTS } from '../target.js';
import { VERBS } from '../verbs/index.js';
import { type Candidate, open, prefixed, whole } from './candidates.js';
import { catalogWith, hostCandidates, settingCandidates, simulatorNamed } from './hosts.js';
import { formatCandidates, type OptionSpec, optionCandidates, type Sorted, sortWords } from './options.js';
import { FILES, SCRIPTS } from './scripts.js';
import { orNothing, pathCandidates, SHOW_TOPICS, verbCandidates } from './tree.js';
import { type Usage, usageOf } from './usage.js';

type Completion = Candidate[] | typeof FILES;

interface Situation extends Sorted {
  /** `platform show`; empty for a command that opens a host. */
  readonly command: string;
  /** The words after the subcommand, or after the host. */
  readonly rest: readonly string[];
  readonly usage: Usage;
  readonly platforms: PlatformCatalog;
  readonly host?: string;
  readonly simulator?: Host;
}

const rootIn = (word = ''): string | undefined =>
  DEVICE_ROOTS.find((root) => word.split(':', 1)[0]?.toLowerCase() === root);

/** The second words of the subcommands that begin with this one. */
function secondWords(first: string): string[] {
  return Object.keys(SUBCOMMANDS).flatMap((name) => (name.startsWith(`${first} `) ? name.slice(first.length + 1) : []));
}

async function commandIn(before: readonly string[], io: Io): Promise<{ command: string; usage: Usage }> {
  const ofHost = await usageOf(hostCommand, [], io);
  const { words } = sortWords(before, ofHost.options);
  const name = [words.slice(0, 2).join(' '), words[0] ?? ''].find((each) => Object.hasOwn(SUBCOMMANDS, each));
  const subcommand = name === undefined ? undefined : await SUBCOMMANDS[name]?.();
  if (name === undefined || !subcommand) return { command: '', usage: ofHost };
  const usage = await usageOf(subcommand, [], io);
  const verb = usage.verbs.find((each) => each === words[1] && each !== 'help');
  return verb ? { command: `${name} ${verb}`, usage: await usageOf(subcommand, [verb], io) } : { command: name, usage };
}

async function situationOf(before: readonly string[], io: Io): Promise<Situation> {
  const { command, usage } = await commandIn(before, io);
  const sorted = sortWords(before, usage.options);
  const valuesOf = (name: string): string[] =>
    sorted.values.flatMap(([option, value]) => (option === name ? value : []));
  const platforms = await catalogWith(valuesOf('--platform'));
  const rest = sorted.words.slice(command === '' ? 0 : command.split(' ').length);
  let host = valuesOf('--node')
    .findLast((pair) => pair.startsWith('host='))
    ?.slice('host='.length);
  if (command === '') host ??= rootIn(rest[0]) ? undefined : rest.shift();
  else host ??= command === 'sim serve' ? ['sim', ...rest.slice(0, 1)].join(':') : rest[0];
  return { ...sorted, command, rest, usage, platforms, host, simulator: await simulatorNamed(host, platforms) };
}

function ofOption({ names, value = '' }: OptionSpec, typed: string, situation: Situation): Completion {
  if (value === 'key=value') return settingCandidates(typed, situation.simulator, situation.platforms);
  if (names.includes('--format')) return formatCandidates(situation.words);
  return /file|folder|input/.test(value) ? FILES : [];
}

function ofSubcommand(typed: string, { command, rest, usage, platforms }: Situation): Completion {
  const first = rest.length === 0;
  const verbs = [...usage.verbs, ...secondWords(command)];
  if (verbs.length > 0) return first ? whole(verbs) : [];
  if (command === 'completion') return first ? whole([...SCRIPTS.keys()]) : [];
  if (command === 'platform show') return first ? whole(platforms.names()) : [];
  if (command === 'sim serve') return first ? whole(['demo', ...simulatedModels(platforms)]) : [];
  if (command === 'snapshot') return first ? hostCandidates(typed, platforms) : [];
  return command === 'diff' && /^(sim|file):/.test(typed) ? hostCandidates(typed, platforms) : FILES;
}

function ofHostCommand(typed: string, { words, rest, host, simulator, platforms }: Situation): Candidate[] {
  if (host === undefined && words.length === 0) {
    const subcommands = Object.keys(SUBCOMMANDS).map((name) => name.split(' ', 1)[0] ?? '');
    return [...hostCandidates(typed, platforms), ...whole(['tor', 'fleet', ...subcommands])];
  }
  const root = rootIn(rest[0]);
  const [path, after] = root ? [rest[0]?.slice(root.length + 1) ?? '', rest.slice(1)] : ['', rest];
  const leading =
    rest.length === 0 ? [...open(['tor:']), ...whole(words.length === 1 ? secondWords(words[0] ?? '') : [])] : [];
  if (!simulator) {
    if (after.at(-1) === 'show') return whole(SHOW_TOPICS);
    return after.some((word) => Object.hasOwn(VERBS, word)) ? [] : [...leading, ...whole(Object.keys(VERBS))];
  }
  const typedRoot = rest.length === 0 && typed.includes(':') ? rootIn(typed) : undefined;
  if (typedRoot) {
    const cut = typedRoot.length + 1;
    return prefixed(
      typed.slice(0, cut),
      pathCandidates(typed.slice(cut), (below) => simulator.resolve(below)),
    );
  }
  const nodes = orNothing(() => simulator.resolve(path));
  const found = verbCandidates(after, typed, simulator, (below) =>
    nodes.flatMap((node) => simulator.resolve(below, node)),
  );
  // After `tor:PATH` a verb comes next, and not a second path.
  return [...leading, ...(path !== '' && after.length === 0 ? found.filter((candidate) => !candidate.open) : found)];
}

/** What may come next on a command line. `before` is without the program's name. No host is contacted. */
export async function completeCommandLine(before: readonly string[], typed: string, io: Io): Promise<Completion> {
  const situation = await situationOf(before, io);
  const { awaiting, usage, command } = situation;
  if (awaiting) return ofOption(awaiting, typed, situation);
  const [name = '', value] = typed.split(/=(.*)/s);
  const joined = usage.options.find(({ names }) => names.includes(name));
  if (joined && value !== undefined) {
    const found = ofOption(joined, value, situation);
    return found === FILES ? found : prefixed(`${name}=`, found);
  }
  if (typed.startsWith('-')) return optionCandidates(usage.options);
  return command === '' ? ofHostCommand(typed, situation) : ofSubcommand(typed, situation);
}
