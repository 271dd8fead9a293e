import type { Node } from '../checks/node.js';
import { DeviceNode } from '../nodes/device/device-node.js';
import type { Fact } from '../report/diff.js';

function* everyNode(node: Node): Generator<Node> {
  yield node;
  for (const child of node.children()) yield* everyNode(child);
}

/** What a host is made of and how it is set, as far as it could be read. */
export async function factsOf(root: Node): Promise<Fact[]> {
  const nodes = [...everyNode(root)].filter((node) => node instanceof DeviceNode);
  const all = await Promise.all(nodes.map((node) => node.facts?.()));
  return nodes.flatMap(({ path }, index) =>
    (['inventory', 'settings'] as const).flatMap((section) =>
      Object.entries(all[index]?.[section] ?? {}).flatMap(([name, value]) =>
        value === undefined ? [] : { section, path, name, value: `${value}` },
      ),
    ),
  );
}
