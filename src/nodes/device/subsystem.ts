import type { Check, CheckReference } from '../../checks/check.js';
import type { Node } from '../../checks/node.js';
import type { Limit } from '../../schema/limit.js';
import type { ReadingDefinition } from '../../schema/reading.js';
import type { Cmd } from '../../tree/member.js';
import type { ChildGroup } from '../../tree/node.js';
import type { DeviceNode } from './device-node.js';
import type { PortNode } from './port-node.js';

/** A role that subsystems can add to, with the type of its nodes. */
export interface Mount<N> {
  readonly role: string;
  /** Never set: it carries the type. */
  readonly node?: N;
}

export const AT_SYSTEM: Mount<DeviceNode> = { role: 'system' };
export const AT_PLATFORM: Mount<DeviceNode> = { role: 'platform' };
export const AT_PIM: Mount<DeviceNode> = { role: 'pim' };
export const AT_INTF: Mount<PortNode> = { role: 'intf' };
export const AT_LINK: Mount<PortNode> = { role: 'link' };

interface Members<N> {
  readonly checks?: readonly Check<N>[];
  readonly cmds?: (node: N) => readonly Cmd<N>[];
  readonly children?: (node: N) => readonly ChildGroup<Node>[];
}

export interface Attachment extends Members<Node> {
  readonly role: string;
}

export function attach<N>({ role }: Mount<N>, members: Members<NoInfer<N>>): Attachment {
  return { role, ...(members as unknown as Members<Node>) };
}

/** A reading of the whole device that says which nodes exist. `specimen` has one of everything. */
export interface Structure<T = unknown> {
  readonly reading: ReadingDefinition<unknown, null, T>;
  readonly specimen: T;
}

/** All that one folder of `nodes` adds to the tree. */
export interface Subsystem {
  readonly attachments: readonly Attachment[];
  /** Those that packs can judge and provide. */
  readonly readings?: readonly ReadingDefinition[];
  readonly limits?: readonly Limit[];
  readonly structure?: readonly Structure[];
  /** Its own nodes that must work for any node to be read. */
  guardsOf?(node: DeviceNode): readonly Node[];
  /** The node, from the root, and the check that answer for a daemon. The last subsystem to name one wins. */
  homeOf?(daemon: string): { readonly path: string; readonly check: CheckReference } | undefined;
}
