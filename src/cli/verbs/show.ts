import { InputError } from '../../base/errors.js';
import { clip, oneLine } from '../../base/text.js';
import { Expansion } from '../../checks/expand.js';
import type { Node } from '../../checks/node.js';
import { LIMITS } from '../../nodes/registry.js';
import { blocksText } from '../../report/blocks.js';
import { jsonText } from '../../report/json.js';
import { outlineText } from '../../report/outline.js';
import { paintFor } from '../../report/paint.js';
import { outlineOf } from '../../tree/outline.js';
import { runCmd } from './cmd.js';
import { settingsKnownTo } from './explain/limits.js';
import type { Invocation, Verb } from './verb.js';

const LISTS: Readonly<Record<string, (node: Node) => readonly string[]>> = {
  cmds: ({ holder }) =>
    holder.cmds.map(({ name, disruptive }) => `[cmd] ${name}${disruptive ? ' (disturbs traffic)' : ''}`),
  checks: ({ holder }) => holder.checks.map(({ name }) => `[check] ${name}`),
  deps: (node) => node.dependencies,
};

async function showSettings({ host, nodes, flags, io }: Invocation): Promise<number> {
  const node = nodes[0] as Node;
  const settings = settingsKnownTo(host).map(({ name, description }) => {
    const limit = LIMITS.has(name) ? (host.layout?.limits?.[name] ?? LIMITS.get(name)?.fallback) : undefined;
    const set = node.setting(name)?.replaceAll('\n', ', ');
    const value = name === 'host' ? host.name : set === undefined ? limit?.toString() : host.secrets.shown(name, set);
    return { name, value, description };
  });
  const rows = settings.map(({ name, value = '-', description }) => [name, value, description]);
  if (flags.json) io.out(jsonText({ schema: 1, host: host.name, path: node.path, settings }));
  else io.out(await blocksText([{ head: ['setting', 'value', 'meaning'], rows }], await paintFor(io.colour)));
  return 0;
}

export const show: Verb = async (invocation) => {
  const { host, nodes, args, flags, io } = invocation;
  const [what, extra] = args;
  if (extra !== undefined || (what !== undefined && what !== 'settings' && !Object.hasOwn(LISTS, what))) {
    throw new InputError(
      `show "${clip(args.join(' '), 60)}": it takes one of cmds, checks, deps, settings, or nothing`,
    );
  }
  if (flags.format && what !== 'deps') throw new InputError('--format goes with check, or with show deps');
  if (what === 'settings') return showSettings(invocation);
  const hasOwnShow = nodes.every(({ holder }) => holder.cmds.some(({ name }) => name === 'show'));
  if (what === undefined && hasOwnShow && !flags.tree) return runCmd('show', invocation);
  // A cycle or a dangling path is an error here as it is in a check.
  if (what === 'deps') for (const node of nodes) new Expansion().whole(node);
  if (flags.format) return (await import('./show-graph.js')).showGraph(invocation);

  await Promise.all(nodes.map((node) => node.morph?.()));
  const membersOf = what === undefined ? undefined : LISTS[what];
  const depth = flags.tree ? Infinity : membersOf ? 0 : 1;
  const outlines = nodes.map((node) => ({ path: node.path, ...outlineOf(node, { depth, membersOf }) }));
  const [only] = outlines;
  if (flags.json) {
    io.out(jsonText({ schema: 1, host: host.name, model: host.model, notes: host.notes, nodes: outlines }));
    return 0;
  }
  for (const note of host.notes) io.err(`${oneLine(note)}\n`);
  if (what === 'deps' && !flags.tree && only && outlines.length === 1) {
    io.out(only.members.map((line) => `${oneLine(line)}\n`).join('') || `${oneLine(only.path)} has no dependencies\n`);
  } else {
    io.out(
      outlines
        .map((outline) => outlineText(outlines.length > 1 ? { ...outline, label: outline.path } : outline))
        .join(''),
    );
  }
  return 0;
};
