import type { Check } from '../../checks/check.js';
import type { Node } from '../../checks/node.js';
import type { Cmd } from '../../tree/member.js';
import { type ChildGroup, each, single } from '../../tree/node.js';
import { DeviceNode, type Facts } from './device-node.js';

/** A kind of node that holds nothing but its members and children. */
export interface PlainKind {
  readonly kind: string;
  readonly description: string;
  readonly checks?: readonly Check<DeviceNode>[];
  readonly cmds?: readonly Cmd<DeviceNode>[];
  typeOf?(node: DeviceNode): string | undefined;
  factsOf?(node: DeviceNode): Promise<Facts>;
  childrenOf?(node: DeviceNode): readonly ChildGroup<Node>[];
}

class PlainNode extends DeviceNode {
  constructor(
    parent: DeviceNode,
    private readonly definition: PlainKind,
    key?: string,
  ) {
    super(parent, definition.kind, key);
  }

  get description(): string {
    return this.definition.description;
  }

  override get type(): string | undefined {
    return this.definition.typeOf?.(this);
  }

  override async facts(): Promise<Facts | undefined> {
    return this.definition.factsOf?.(this);
  }

  protected override defineChildren() {
    return this.definition.childrenOf?.(this) ?? [];
  }

  protected override ownChecks() {
    return this.definition.checks ?? [];
  }

  protected override ownCmds() {
    return this.definition.cmds ?? [];
  }
}

export function plainChildren(parent: DeviceNode, ...kinds: PlainKind[]): ChildGroup<Node>[] {
  return kinds.map((definition) => single(definition.kind, () => new PlainNode(parent, definition)));
}

/** A group with no keys would be offered as a child that cannot be entered. */
export function unlessEmpty(group: ChildGroup<Node>): ChildGroup<Node>[] {
  return group.keys?.length === 0 ? [] : [group];
}

/** Those of the layout's parts that are on a board, which is a PIM or the main board. */
export function partsOn<Part extends { readonly pim?: number; readonly number: number }>(
  board: DeviceNode,
  kind: string,
  all: readonly Part[],
  make: (part: Part) => Node,
): ChildGroup<Node>[] {
  const parts = all.filter(({ pim }) => pim === board.pim);
  return unlessEmpty(each(kind, parts, ({ number }) => number, make));
}
