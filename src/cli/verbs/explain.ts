import { InputError } from '../../base/errors.js';
import { clip, nearest } from '../../base/text.js';
import type { Node } from '../../checks/node.js';
import type { Host } from '../../host/host.js';
import { type Explanation, explanationText, placesText } from '../../report/explanation.js';
import { jsonText } from '../../report/json.js';
import { paintFor } from '../../report/paint.js';
import { type Index, indexFrom, indexOf } from '../../report/reference-index.js';
import type { Member } from '../../tree/member.js';
import { explainCheck, explainCmd, explainNode, explainSetting } from './explain/describe.js';
import { settingsKnownTo } from './explain/limits.js';
import type { Verb } from './verb.js';

/** Called one at a time, since explaining a command puts the host in a dry run. */
type Match = () => Promise<Explanation>;

function resolved(path: string, from: readonly Node[], host: Host): Node[] {
  try {
    // A host in a fleet takes any word for a path into itself, which is no node that could be explained.
    const isListed = (node: Node): boolean => !node.parent || node.parent.child(node.kind, node.key) === node;
    return from.flatMap((node) => host.resolve(path, node)).filter(isListed);
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** The first node stands for all that are alike. */
function among(nodes: readonly Node[], explainAt: (node: Node) => Promise<Explanation>): Match {
  return async () => ({ ...(await explainAt(nodes[0] as Node)), foundAt: placesText(nodes) });
}

/** A pack may make a member afresh for each node. */
function ownOf<M extends Member>(members: readonly M[], like: M): M {
  return members.find(({ name, description }) => name === like.name && description === like.description) ?? like;
}

/** Finds what a word means, as near as it can to the nodes that it was asked at. */
class Lookup {
  readonly whole: Index;

  constructor(
    private readonly host: Host,
    private readonly here: readonly Node[],
  ) {
    this.whole = indexFrom([host.root]);
  }

  matches(word: string): Match[] {
    const { host, here, whole } = this;
    const settings = settingsKnownTo(host)
      .filter(({ name }) => name.toLowerCase() === word.toLowerCase())
      .map((setting) => async () => explainSetting(setting, here[0] as Node, host, whole));
    const ways = [
      () => this.inIndex(word, { ...indexOf(here.map(({ holder }) => holder)), kinds: [] }),
      () => this.atPath(word, here),
      () => (here.includes(host.root) ? [] : this.inIndex(word, indexFrom(here))),
      () => this.inIndex(word, whole),
      () => this.atPath(word, [host.root]),
      () => this.afterPath(word),
    ];
    for (const way of ways) {
      const found = way();
      if (found.length > 0) return [...found, ...settings];
    }
    return settings;
  }

  private atPath(path: string, from: readonly Node[]): Match[] {
    return indexOf(resolved(path, from, this.host)).kinds.map(({ nodes }) => among(nodes, explainNode));
  }

  /** `PATH.MEMBER`. */
  private afterPath(word: string): Match[] {
    const [path, name] = [word.slice(0, word.lastIndexOf('.') + 1), word.slice(word.lastIndexOf('.') + 1)];
    const nodes = path === '' ? [] : resolved(path.replace(/(?<=[^.])\.$/, ''), this.here, this.host);
    return nodes.length > 0 ? this.inIndex(name, indexFrom(nodes)) : [];
  }

  private inIndex(word: string, { checks, cmds, kinds }: Index): Match[] {
    const { host, whole } = this;
    const named = (...names: (string | undefined)[]): boolean =>
      names.some((name) => name?.toLowerCase() === word.toLowerCase());
    return [
      ...checks
        .filter(({ member }) => named(member.name, member.id))
        .map(({ member, nodes }) =>
          among(nodes, (node) => explainCheck(ownOf(node.allChecks, member), node, host, whole)),
        ),
      ...cmds
        .filter(({ member }) => named(member.name))
        .map(({ member, nodes }) => among(nodes, (node) => explainCmd(ownOf(node.cmds, member), node, host))),
      ...kinds.filter(({ role, nodes }) => named(role, nodes[0]?.kind)).map(({ nodes }) => among(nodes, explainNode)),
    ];
  }
}

/** Every word that `explain` knows in a tree, but for paths. */
export function explainable(host: Host, { checks, cmds, kinds }: Index): string[] {
  return [
    ...checks.flatMap(({ member }) => [member.name, member.id]),
    ...cmds.map(({ member }) => member.name),
    ...kinds.map(({ role }) => role),
    ...settingsKnownTo(host).map(({ name }) => name),
  ];
}

export const explain: Verb = async ({ host, nodes, args, flags, io }) => {
  const [word = '.', extra] = args;
  if (extra !== undefined) throw new InputError(`explain takes one name, and was also given "${clip(extra, 60)}"`);
  const lookup = new Lookup(host, nodes);
  const matches = lookup.matches(word);
  if (matches.length === 0) {
    const hint = `nearest: ${nearest(word, explainable(host, lookup.whole))} (find searches descriptions too)`;
    throw new InputError(`explain "${clip(word, 60)}": no check, command, node or setting has that name; ${hint}`);
  }
  const explanations: Explanation[] = [];
  for (const match of matches) explanations.push(await match());
  if (flags.dryRun) return 0;
  const paint = await paintFor(io.colour);
  if (flags.json) io.out(jsonText({ schema: 1, host: host.name, model: host.model, explanations }));
  else io.out(explanations.map((explanation) => explanationText(explanation, paint)).join('\n'));
  return 0;
};
