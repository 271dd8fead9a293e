import { InputError } from '../base/errors.js';
import { clip, nearest } from '../base/text.js';
import { childName, type TreeNode } from './node.js';
import { type Path, parsePath, type Step } from './path.js';
import { selectKeys } from './selector.js';

/** The selector that a step means for a group of this kind, if it names that kind. */
function selectorFor(kind: string, step: Step): string | undefined {
  const name = step.name.toLowerCase();
  const wanted = kind.toLowerCase();
  if (name === wanted) return step.selector ?? '*';
  const suffix = name.startsWith(wanted) && step.selector === undefined ? name.slice(wanted.length) : '';
  return /^\d+$/.test(suffix) ? suffix : undefined;
}

function byKind<N extends TreeNode<N>>(node: N, step: Step): N[] {
  const found: N[] = [];
  const groups = node.groups;
  for (const group of groups) {
    if (group.keys) continue;
    if (step.text.toLowerCase() === group.kind.toLowerCase()) return [node.childIn(group)];
  }
  const named = groups.filter((group) => group.keys && selectorFor(group.kind, step) !== undefined);
  const selector = named[0] && selectorFor(named[0].kind, step);
  if (selector === undefined) return found;
  const { keys, missing } = selectKeys(
    named.flatMap((group) => group.keys ?? []),
    selector,
  );
  if (missing !== undefined) return found;
  const picked = new Set(keys);
  for (const group of named) {
    for (const key of group.keys ?? []) if (picked.has(key)) found.push(node.childIn(group, key));
  }
  return found;
}

/** `eth4/9/1` for `intf[eth4/9/1]`, and `[*]` for every keyed child. */
function byBareKey<N extends TreeNode<N>>(node: N, step: Step): N[] {
  const selector = step.name === '' ? (step.selector ?? '') : step.text;
  if (step.name !== '' && /^\d+$/.test(selector)) return [];
  return node.groups.flatMap((group) => {
    const { keys, missing } = selectKeys(group.keys ?? [], selector);
    return missing === undefined ? keys.map((key) => node.childIn(group, key)) : [];
  });
}

function stepFrom<N extends TreeNode<N>>(node: N, step: Step): N[] {
  const exact = step.numbered ? node.child(step.numbered[0], step.numbered[1]) : node.child(step.text);
  if (exact) return [exact];
  const named = byKind(node, step);
  if (named.length > 0) return named;
  const short = node.shortcut?.(step.text);
  return short ? [short] : byBareKey(node, step);
}

function noSuchChild<N extends TreeNode<N>>(node: N, step: Step, path: Path): InputError {
  const names = node.groups.flatMap(({ kind, keys }) =>
    keys ? keys.slice(0, 2000).map((key) => childName(kind, key)) : [kind],
  );
  const bare = step.selector === undefined && !node.groups.some(({ kind }) => step.name.startsWith(kind));
  const keys = bare ? node.groups.flatMap((group) => group.keys?.slice(0, 2000) ?? []) : [];
  const choices = [...names, ...keys.filter((key) => /^[a-z]/i.test(key))];
  const hint = names.length === 0 ? 'it has no children' : `nearest: ${nearest(step.text, choices)}`;
  return new InputError(`path "${clip(path.text, 120)}": ${node.path} has no "${clip(step.text, 60)}"; ${hint}`);
}

export function rootOf<N extends TreeNode<N>>(node: N): N {
  return node.parent ? rootOf(node.parent) : node;
}

/** The nodes that a path names, starting at `from`. A path that begins with the root's name starts at the root. */
export function resolve<N extends TreeNode<N>>(from: N, typed: string | Path): N[] {
  const path = typeof typed === 'string' ? parsePath(typed) : typed;
  let start = from;
  for (let level = 0; level < path.up; level++) {
    if (!start.parent) throw new InputError(`path "${path.text}": ${start.path} has no parent`);
    start = start.parent;
  }
  const root = rootOf(from);
  const first = path.steps[0];
  const absolute =
    path.up === 0 && first?.text.toLowerCase() === root.name.toLowerCase() && byKind(from, first).length === 0;
  let nodes = [absolute ? root : start];
  for (const step of absolute ? path.steps.slice(1) : path.steps) {
    const next = nodes.length === 1 ? stepFrom(nodes[0] as N, step) : nodes.flatMap((node) => stepFrom(node, step));
    if (next.length === 0) throw noSuchChild(nodes[0] as N, step, path);
    nodes = next;
  }
  return nodes;
}
