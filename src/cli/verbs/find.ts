import { InputError } from '../../base/errors.js';
import { INPUT_LIMITS } from '../../base/limits.js';
import { clip, oneLine } from '../../base/text.js';
import type { Node } from '../../checks/node.js';
import type { Host } from '../../host/host.js';
import { type Explanation, placesText } from '../../report/explanation.js';
import { jsonText } from '../../report/json.js';
import { paintFor } from '../../report/paint.js';
import { indexOf, reachedFrom } from '../../report/reference-index.js';
import type { Member } from '../../tree/member.js';
import { settingsKnownTo } from './explain/limits.js';
import type { Verb } from './verb.js';

interface Found {
  readonly type: Explanation['type'];
  /** What `explain` takes. */
  readonly name: string;
  readonly description: string;
  readonly nodes: readonly Node[];
  /** The words are in its name, and not only in what is said of it. */
  readonly byName: boolean;
}

type Matcher = (...texts: (string | undefined)[]) => boolean;

/** Every word must be somewhere in the texts, in any letter case. */
function matcherFor(words: readonly string[]): Matcher {
  const wanted = words.map((word) => word.toLowerCase());
  return (...texts) => {
    const text = texts.join('\n').toLowerCase();
    return wanted.every((word) => text.includes(word));
  };
}

function searchAmong(all: readonly Node[], has: Matcher, aliased: Node | undefined): Found[] {
  const { kinds, checks, cmds } = indexOf(all);
  const ofNodes = kinds.flatMap(({ role, nodes }): Found[] => {
    const named = nodes.filter((node) => node === aliased || has(node.label, role));
    const found = named.length > 0 ? named : nodes.filter((node) => has(node.label, role, node.description));
    const description = found[0]?.description;
    return description === undefined
      ? []
      : [{ type: 'node', name: role, description, nodes: found, byName: named === found }];
  });
  const ofMember = (type: Found['type'], name: string, member: Member, nodes: Node[], action?: string): Found[] =>
    has(name, member.description, member.owner, action)
      ? [{ type, name, description: member.description, nodes, byName: has(name) }]
      : [];
  return [
    ...ofNodes,
    ...checks.flatMap(({ member, nodes }) => ofMember('check', member.id, member, nodes, member.action)),
    ...cmds.flatMap(({ member, nodes }) => ofMember('cmd', member.name, member, nodes)),
  ];
}

function search(host: Host, nodes: readonly Node[], words: readonly string[]): { found: Found[]; partial: boolean } {
  const has = matcherFor(words);
  const aliased = host.root.shortcut?.(words.join(' '));
  const { nodes: reached, partial } = reachedFrom(nodes);
  const inTree = searchAmong(reached, has, aliased);
  if (inTree.length === 0 && !nodes.includes(host.root)) return search(host, [host.root], words);
  const settings = settingsKnownTo(host)
    .filter(({ name, description }) => has(name, description))
    .map(({ name, description }): Found => ({ type: 'setting', name, description, nodes: [], byName: has(name) }));
  return { found: [...inTree, ...settings].sort((a, b) => Number(b.byName) - Number(a.byName)), partial };
}

export const find: Verb = async ({ host, nodes, args, flags, io }) => {
  const words = args.flatMap((arg) => arg.split(/\s+/)).filter(Boolean);
  if (words.length === 0) throw new InputError('find needs a word, as in: find light');
  const { found, partial } = search(host, nodes, words);
  if (flags.dryRun) return 0;
  if (flags.json) {
    const matches = found.map(({ type, name, description, nodes: at }) => {
      return { type, name, description, paths: at.map(({ path }) => path) };
    });
    io.out(jsonText({ schema: 1, host: host.name, model: host.model, partial, matches }));
    return 0;
  }
  const paint = await paintFor(io.colour);
  for (const { type, name, description, nodes: at } of found) {
    io.out(`${paint.bold(oneLine(`[${type}] ${name}`))}  ${oneLine(description)}\n`);
    if (at.length > 0) io.out(`    ${paint.dim(oneLine(clip(placesText(at), 300)))}\n`);
  }
  if (found.length === 0) io.out(`Nothing matches "${oneLine(clip(words.join(' '), 60))}".\n`);
  if (partial) io.out(`Only about ${INPUT_LIMITS.searchedNodes} nodes were searched; start lower in the tree.\n`);
  return 0;
};
