import type { Node } from '../checks/node.js';
import { DeviceNode } from '../nodes/device-node.js';
import type { Fact } from '../report/diff.js';
import type { Host } from './host.js';

function* everyNode(node: Node): Generator<Node> {
  yield node;
  for (const child of node.children()) yield* everyNode(child);
}

/** What a host is made of and how it is set, as far as it could be read. */
export async function factsOf(host: Host): Promise<Fact[]> {
  const nodes = [...everyNode(host.root)].filter((node) => node instanceof DeviceNode);
  const all = await Promise.all(nodes.map((node) => node.facts?.()));
  return nodes.flatMap(({ path }, index) =>
    (['inventory', 'settings'] as const).flatMap((section) =>
      Object.entries(all[index]?.[section] ?? {}).flatMap(([name, value]) =>
        value === undefined ? [] : { section, path, name, value: `${value}` },
      ),
    ),
  );
}
