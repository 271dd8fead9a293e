import { InputError } from '../../base/errors.js';
import { clip, nearest, printable } from '../../base/text.js';
import type { Node } from '../../checks/node.js';
import { jsonText } from '../../report/json.js';
import type { Invocation, Verb } from './verb.js';

/** The verbs that every node takes. A node's own `[cmd]` members are verbs too. */
export const VERBS: Readonly<Record<string, () => Promise<Verb>>> = {
  show: async () => (await import('./show.js')).show,
  check: async () => (await import('./check.js')).check,
  explain: async () => (await import('./explain.js')).explain,
  find: async () => (await import('./find.js')).find,
};

export function verbsAt(nodes: readonly Node[]): string[] {
  const shared = (name: string): boolean => nodes.every(({ holder }) => holder.cmds.some((cmd) => cmd.name === name));
  return [...new Set([...Object.keys(VERBS), ...(nodes[0]?.holder.cmds.map(({ name }) => name).filter(shared) ?? [])])];
}

async function run(name: string, invocation: Invocation): Promise<number> {
  const load = Object.hasOwn(VERBS, name) ? VERBS[name] : undefined;
  return load ? (await load())(invocation) : (await import('./cmd.js')).runCmd(name, invocation);
}

async function dryRun(name: string, invocation: Invocation): Promise<number> {
  const { host, flags, io } = invocation;
  const log = host.runner.log;
  const before = log.commands.length;
  // What discovery read is asked for again, so that the list is whole.
  await host.refresh();
  log.dryRun = true;
  try {
    await run(name, invocation);
  } finally {
    log.dryRun = false;
    await host.refresh();
  }
  const commands = log.commands.splice(before);
  if (flags.json) io.out(jsonText({ schema: 1, host: host.name, dryRun: true, commands }));
  else io.out(commands.map((line) => `${printable(line)}\n`).join(''));
  return 0;
}

export async function runVerb(name: string, invocation: Invocation): Promise<number> {
  const { nodes, flags } = invocation;
  const verbs = verbsAt(nodes);
  if (!verbs.includes(name)) {
    throw new InputError(
      `${nodes[0]?.path} has no verb "${clip(name, 60)}"; it takes ${nearest(name, verbs, verbs.length)}`,
    );
  }
  if (flags.watch && name !== 'check') throw new InputError('--watch goes with check');
  if ((flags.baseline ?? flags.waivers) && (name !== 'check' || flags.watch)) {
    throw new InputError('--baseline and --waivers go with check, and not with --watch');
  }
  if (name !== 'check' && (flags.output || (flags.format && name !== 'show'))) {
    throw new InputError(`${flags.output ? '-o' : '--format'} goes with check, and not with ${name}`);
  }
  if ((flags.interval ?? flags.count) && !flags.watch) throw new InputError('--interval and --count go with --watch');
  return flags.dryRun ? dryRun(name, invocation) : run(name, invocation);
}
