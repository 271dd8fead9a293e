import { indexBy } from '../../base/collections.js';
import type { Additions, Extender, Node } from '../../checks/node.js';
import type { Layout } from '../../readings/layout.js';
import type { ChildGroup } from '../../tree/node.js';
import type { Attachment, Subsystem } from '../device/subsystem.js';

/** Commands and children are made when they are asked for. */
class Attached implements Additions {
  constructor(
    private readonly node: Node,
    private readonly attachments: readonly Attachment[],
    readonly checks: Additions['checks'],
  ) {}

  get cmds(): Additions['cmds'] {
    return this.attachments.flatMap(({ cmds }) => cmds?.(this.node) ?? []);
  }

  get children(): Additions['children'] {
    const groups: ChildGroup<Node>[] = [];
    for (const { children } of this.attachments) if (children) groups.push(...children(this.node));
    return groups;
  }
}

export function subsystemsExtender(subsystems: readonly Subsystem[]): Extender {
  const byRole = indexBy(
    subsystems.flatMap(({ attachments }) => attachments),
    ({ role }) => role,
  );
  const checksByRole = new Map([...byRole].map(([role, all]) => [role, all.flatMap(({ checks = [] }) => checks)]));
  return (node) => {
    const attachments = byRole.get(node.role);
    return attachments && new Attached(node, attachments, checksByRole.get(node.role));
  };
}

export function platformExtenders({ dependencies }: Layout): Extender[] {
  if (!dependencies || Object.keys(dependencies).length === 0) return [];
  return [({ role }) => (Object.hasOwn(dependencies, role) ? { dependencies: dependencies[role] } : undefined)];
}
