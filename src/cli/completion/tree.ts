import { InputError } from '../../base/errors.js';
import type { Node } from '../../checks/node.js';
import type { Host } from '../../host/host.js';
import { indexFrom } from '../../report/reference-index.js';
import { childName } from '../../tree/node.js';
import { explainable } from '../verbs/explain.js';
import { verbsAt } from '../verbs/index.js';
import { type Candidate, open, whole } from './candidates.js';

// Completion from a tree that is already built. Nothing here takes a reading.

export const SHOW_TOPICS = ['cmds', 'checks', 'deps', 'settings'];

/** The nodes that a path names, from wherever completion starts. */
export type Resolver = (path: string) => readonly Node[];

/** What is half typed is often wrong, and then has no completions. */
export function orNothing<T>(find: () => readonly T[]): readonly T[] {
  try {
    return find();
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** Where the last step of a path begins: after its last dot outside brackets. */
function lastStepAt(path: string): number {
  let depth = 0;
  let start = 0;
  for (const [at, char] of path.split('').entries()) {
    if (char === '[') depth++;
    else if (char === ']') depth--;
    else if (char === '.' && depth === 0) start = at + 1;
  }
  return start;
}

/** A port is offered by its bare name, which no shell needs quoted, unless `intf[` is being typed. */
function childNames(node: Node, step: string): string[] {
  return node.groups.flatMap(({ kind, keys }) => {
    const byKind = step !== '' && `${kind}[`.toLowerCase().startsWith(step.toLowerCase().slice(0, kind.length + 1));
    const isBare = (key: string): boolean => /^[a-z][\w/-]*$/i.test(key);
    return (
      keys?.flatMap((key) => [
        ...(isBare(key) ? [key] : []),
        ...(byKind || !isBare(key) ? [childName(kind, key)] : []),
      ]) ?? kind
    );
  });
}

export function pathCandidates(typed: string, resolve: Resolver): Candidate[] {
  const [head, step] = [typed.slice(0, lastStepAt(typed)), typed.slice(lastStepAt(typed))];
  const nodes = orNothing(() => resolve(head.replace(/(?<=[^.])\.$/, '')));
  const root =
    head === '' && step !== '' ? orNothing(() => resolve('')).flatMap((node) => (node.parent ? [] : node.name)) : [];
  return open([...nodes.flatMap((node) => childNames(node, step)), ...root].map((name) => head + name));
}

function argumentsOf(
  verb: string,
  current: string,
  host: Host,
  nodes: readonly Node[],
  resolve: Resolver,
): Candidate[] {
  if (verb === 'show') return whole(SHOW_TOPICS);
  if (verb === 'check') return pathCandidates(current, resolve);
  if (verb !== 'explain' && verb !== 'find') return [];
  // With nothing typed, every name in the tree would bury the node's own.
  const own = nodes.flatMap(({ holder }) => [...holder.checks, ...holder.cmds].map(({ name }) => name));
  if (current === '') return whole(own);
  const names = orNothing(() => explainable(host, indexFrom([host.root])));
  return [...(verb === 'explain' ? pathCandidates(current, resolve) : []), ...whole(names)];
}

/** The next word of `[PATH] VERB [ARGUMENT]`. */
export function verbCandidates(before: readonly string[], current: string, host: Host, resolve: Resolver): Candidate[] {
  const here = orNothing(() => resolve(''));
  const [first, ...rest] = before;
  if (here.length === 0) return [];
  if (first === undefined) return [...whole(verbsAt(here)), ...pathCandidates(current, resolve)];
  if (verbsAt(here).includes(first)) return rest.length === 0 ? argumentsOf(first, current, host, here, resolve) : [];
  const nodes = orNothing(() => resolve(first));
  if (nodes.length === 0 || rest.length > 1) return [];
  if (rest[0] === undefined) return whole(verbsAt(nodes));
  return argumentsOf(rest[0], current, host, nodes, (path) => nodes.flatMap((node) => host.resolve(path, node)));
}
