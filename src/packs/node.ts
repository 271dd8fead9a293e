import { type Extender, Node } from '../checks/node.js';
import { SystemNode } from '../nodes/system.js';
import { type ChildGroup, each, single } from '../tree/node.js';
import { rootOf } from '../tree/resolve.js';
import type { PackNode, PackWhen } from './types.js';

type Definition = Pick<PackNode, 'name' | 'description'>;

/** A node that a pack adds. It is about the same ports as its parent, and gets its members as any node does. */
export class PackTreeNode extends Node {
  constructor(
    parent: Node | undefined,
    private readonly definition: Definition,
    key?: string,
    extenders?: readonly Extender[],
  ) {
    super(parent, definition.name, key, extenders);
    if (parent?.usage) this.usage = parent.usage.bind(parent);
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

  override guards(): readonly Node[] {
    return this.parent?.guards() ?? [];
  }

  override suspects(ports: readonly string[] | undefined): readonly Node[] {
    return this.parent?.suspects(ports) ?? [];
  }
}

export function childGroup(parent: Node, definition: PackNode): ChildGroup<Node> {
  const { name, keys } = definition;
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
