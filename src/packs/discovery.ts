import { getOrMake } from '../base/collections.js';
import { valueIn } from '../base/reading.js';
import { clip, plural } from '../base/text.js';
import { type Check, checksOn } from '../checks/check.js';
import type { Node } from '../checks/node.js';
import { skip, unknown } from '../checks/verdict.js';
import type { ExtensionContext } from '../host/options.js';
import type { Roles } from '../nodes/system/roles.js';
import { whyNot } from './node.js';
import { KEY, KEY_RULE, MOST_ITEMS, MOST_NODES } from './schema.js';
import type { Seen, ValueSource } from './seen.js';
import type { PackNode } from './types.js';

/** A pack's node whose keys are found on each host. */
export interface Discovered {
  readonly node: PackNode;
  readonly source: ValueSource;
  readonly owner?: string;
}

const NONE: readonly string[] = [];

/** By the parent node, and then by the name of the pack's node. */
const found = new WeakMap<Node, Map<string, readonly string[]>>();

export function keysUnder(parent: Node, name: string): readonly string[] {
  return found.get(parent)?.get(name) ?? NONE;
}

function listedIn({ values, shown }: Seen): string[] {
  return [...new Set(values.map((value) => String(shown(value))))];
}

/** Only the groups on the way are opened, since those of nodes that are not yet discovered would stay empty. */
function nodesOfRole(root: Node, role: string, roles: Roles): Node[] {
  const { parents = [] } = roles.get(role) ?? {};
  if (parents.length === 0) return root.role === role ? [root] : [];
  return parents.flatMap((parentRole) => {
    const kinds = roles.get(parentRole)?.children.flatMap((child) => (child.role === role ? child.kind : [])) ?? [];
    return nodesOfRole(root, parentRole, roles)
      .flatMap((parent) =>
        parent.groups
          .filter(({ kind }) => kinds.includes(kind))
          .flatMap((group) => (group.keys ?? ['']).map((key) => parent.childIn(group, key))),
      )
      .filter((node) => node.role === role);
  });
}

/** Finds the keys. Nodes that do not lie under another discovered one share a round trip. */
export async function discoverKeys(
  all: readonly Discovered[],
  root: Node,
  context: ExtensionContext,
  roles: Roles,
): Promise<void> {
  const done = new Map<string, Promise<void>>();
  const above = (role: string | undefined): Promise<void> | undefined =>
    role === undefined ? undefined : (done.get(role) ?? above(roles.get(role)?.parents[0]));
  let room = MOST_NODES;

  async function discover({ node: { name, at, when }, source }: Discovered): Promise<void> {
    await above(at);
    const parents = nodesOfRole(root, at, roles).filter((parent) => !whyNot(when, parent));
    const need = source.needOn(context);
    const readings = await Promise.all(parents.map((parent) => root.tree.readings.read(need, parent)));
    parents.forEach((parent, index) => {
      const seen = readings[index] && valueIn(readings[index]);
      const keys = (seen ? listedIn(seen) : []).filter((key) => KEY.test(key)).slice(0, Math.min(MOST_ITEMS, room));
      room -= keys.length;
      getOrMake(found, parent, () => new Map()).set(name, keys);
    });
  }

  for (const one of all) done.set(one.node.name, discover(one));
  await Promise.all(done.values());
}

/** The check, on the parent, that keeps a list which failed or has grown from passing for a healthy one. */
export function listingCheck(
  { node: { name, at }, source, owner }: Discovered,
  context: ExtensionContext,
): Check<Node> {
  return checksOn<Node>()({
    id: `${at}.${name}_listed`,
    description: `Every ${name} that the host lists has a node.`,
    action: 'See why the list could not be read.',
    owner,
    needs: { seen: source.needOn(context) },
    judge({ seen }, parent) {
      const keys = new Set(keysUnder(parent, name));
      const left = listedIn(seen).filter((key) => !keys.has(key));
      const { gaps } = seen;
      // Never OK: knowing what is there says nothing of its health.
      if (left.length === 0) return skip(`${plural(keys.size, 'node')} of ${name} found`, { gaps });
      const [why, action] = left.some((key) => !KEY.test(key))
        ? [KEY_RULE, 'Make the pack list other keys.']
        : keys.size >= MOST_ITEMS
          ? [`there may be at most ${MOST_ITEMS}`, 'Make the pack list fewer.']
          : [`it is new since the host was opened, or past the limit of ${MOST_NODES} nodes`, 'Open the host again.'];
      return unknown(`${name} ${clip(left.join(', '), 200)} is not checked: ${why}`, { action, gaps });
    },
  });
}
