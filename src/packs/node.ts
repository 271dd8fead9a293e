import { Node, type Tree } from '../checks/node.js';
import { SystemNode } from '../nodes/system/node.js';
import { type ChildGroup, each, single } from '../tree/node.js';
import { rootOf } from '../tree/resolve.js';
import type { PackNode, PackWhen } from './types.js';

type Definition = Pick<PackNode, 'name' | 'description'>;

/** A node that a pack adds. It is about the same ports as its parent, and gets its members as any node does. */
export class PackTreeNode extends Node {
  constructor(
    above: Node | Tree,
    private readonly definition: Definition,
    key?: string,
  ) {
    super(above, definition.name, key);
  }

  get description(): string {
    return this.definition.description || 'A node from a pack.';
  }

  override get serves(): readonly string[] | undefined {
    return this.parent?.serves;
  }

  override get subjects(): readonly string[] | undefined {
    return this.parent?.subjects;
  }

  override get canBeIdle(): boolean {
    return this.parent?.canBeIdle === true;
  }

  override guards(): readonly Node[] {
    return this.parent?.guards() ?? [];
  }

  override suspects(ports: readonly string[] | undefined): readonly Node[] {
    return this.parent?.suspects(ports) ?? [];
  }
}

/** `discovered` gives the keys that were found under this parent, once they have been. */
export function childGroup(parent: Node, definition: PackNode, discovered: () => readonly string[]): ChildGroup<Node> {
  const { name, keys, discover } = definition;
  if (discover) {
    return {
      kind: name,
      get keys() {
        return discovered();
      },
      make: (key) => new PackTreeNode(parent, definition, key),
    };
  }
  if (!keys) return single<Node>(name, () => new PackTreeNode(parent, definition));
  return each<Node, string | number>(name, keys, String, (_, key) => new PackTreeNode(parent, definition, key));
}

/** Why something is not for this node's device, if it is not. */
export function whyNot(when: PackWhen | undefined, node: Node): string | undefined {
  if (!when) return undefined;
  const root = rootOf(node);
  const layout = root instanceof SystemNode ? root.layout : undefined;
  for (const key of ['os', 'model'] as const) {
    const wanted = [when[key] ?? []].flat();
    const fits = wanted.length === 0 || wanted.some((name) => name.toLowerCase() === layout?.[key].toLowerCase());
    if (!fits) return `it is only for ${wanted.join(', ')}`;
  }
  return undefined;
}
