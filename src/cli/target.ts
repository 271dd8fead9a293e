import { InputError } from '../base/errors.js';
import { clip, nearest } from '../base/text.js';
import type { Node } from '../checks/node.js';
import type { Host } from '../host/host.js';
import { VERBS, verbsAt } from './verbs/index.js';

export const DEVICE_ROOTS = ['tor', 'server'];

/** The words of a command line that can be told apart before the host is open. */
export interface Target {
  readonly host: string;
  readonly root?: string;
  readonly path?: string;
  readonly words: readonly string[];
}

/** Takes `[HOST] [ROOT[:PATH]]` off the front. `setHost` is the value of `-n host=`. */
export function splitTarget(typed: readonly string[], setHost: string | undefined, roots: readonly string[]): Target {
  const words = [...typed];
  const rootIn = (word = ''): string | undefined => roots.find((name) => word.split(':', 1)[0]?.toLowerCase() === name);
  const host = setHost ?? (rootIn(words[0]) ? undefined : words.shift());
  if (host === undefined || (setHost === undefined && Object.hasOwn(VERBS, host))) {
    throw new InputError('no host was given; name it first, or with -n host=NAME. host=sim is a simulated switch');
  }
  const root = rootIn(words[0]);
  const path = root ? words.shift()?.slice(root.length + 1) || undefined : undefined;
  if (!root && /^[a-z_]+:/i.test(words[0] ?? '')) {
    const name = words[0]?.split(':', 1)[0] ?? '';
    throw new InputError(`there is no root "${clip(name, 40)}"; it is one of ${roots.join(', ')}`);
  }
  return { host, root, path, words };
}

export interface Located {
  readonly nodes: readonly Node[];
  readonly path: string;
  readonly verb?: string;
  readonly args: readonly string[];
}

/** Reads `[PATH] [VERB [ARGS]]`, which takes the tree: a word is a verb if the node has one of that name. */
export function locate(host: Host, from: Node, given: string | undefined, words: readonly string[]): Located {
  const [first, ...rest] = words;
  const verbs = verbsAt([from]);
  if (given !== undefined || first === undefined || verbs.includes(first)) {
    return { nodes: host.resolve(given ?? '', from), path: given ?? '', verb: first, args: rest };
  }
  try {
    return { nodes: host.resolve(first, from), path: first, verb: rest[0], args: rest.slice(1) };
  } catch (error) {
    const couldBeVerb = /^[a-z_]+$/i.test(first) && !Object.hasOwn(VERBS, rest[0] ?? '');
    if (!(error instanceof InputError) || !couldBeVerb) throw error;
    const choices = [...verbs, ...from.groups.map(({ kind }) => kind)];
    throw new InputError(`${from.path} has no verb or child "${clip(first, 60)}"; nearest: ${nearest(first, choices)}`);
  }
}
