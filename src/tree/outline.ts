import { foldKeys } from './fold.js';
import type { TreeNode } from './node.js';

/** A node, or several alike, as `show` prints it. */
export interface Outline {
  /** `pim[1..8]`, `link<ce40>`. */
  readonly label: string;
  readonly members: readonly string[];
  readonly children: readonly Outline[];
}

export interface OutlineOptions<N> {
  /** Levels below the start. */
  readonly depth: number;
  /** The lines to list under each node. With them the outline also enters nodes that fold from above. */
  readonly membersOf?: (node: N) => readonly string[];
}

function childOutlines<N extends TreeNode<N>>(node: N, options: OutlineOptions<N>): Outline[] {
  const below = { ...options, depth: options.depth - 1 };
  const inner = (child: N): Outline =>
    outlineOf(child, child.foldsFromAbove && !options.membersOf ? { depth: 0 } : below);
  return node.groups.flatMap((group) => {
    if (!group.keys) return [inner(node.childIn(group))];
    const alike = new Map<string, { outline: Outline; keys: string[] }>();
    for (const key of group.alike ? group.keys.slice(0, 1) : group.keys) {
      const outline = inner(node.childIn(group, key));
      // Types differ from port to port, and would stop the folding.
      const shape = JSON.stringify([outline.members, outline.children]).replace(/<[^<>"]*>/g, '');
      const same = alike.get(shape);
      if (same) same.keys.push(key);
      else alike.set(shape, { outline, keys: group.alike ? [...group.keys] : [key] });
    }
    return [...alike.values()].map(({ outline, keys }) =>
      keys.length === 1 ? outline : { ...untyped(outline), label: `${group.kind}[${foldKeys(keys)}]` },
    );
  });
}

function untyped(outline: Outline): Outline {
  return { ...outline, label: outline.label.replace(/<.*>$/, ''), children: outline.children.map(untyped) };
}

/** The subtree under a node, with siblings that are alike folded into ranges. */
export function outlineOf<N extends TreeNode<N>>(node: N, options: OutlineOptions<N>): Outline {
  return {
    label: node.label,
    members: options.membersOf?.(node) ?? [],
    children: options.depth > 0 ? childOutlines(node, options) : [],
  };
}
