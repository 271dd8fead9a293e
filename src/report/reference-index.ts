import { INPUT_LIMITS } from '../base/limits.js';
import type { Check } from '../checks/check.js';
import { dependenciesOf } from '../checks/expand.js';
import type { Node } from '../checks/node.js';
import { accountsFor } from '../checks/problem.js';
import type { Cmd } from '../tree/member.js';

/** Every node of one role. */
export interface KindEntry {
  readonly role: string;
  readonly nodes: Node[];
}

/** A member, and every node that has it. */
export interface MemberEntry<M> {
  readonly member: M;
  readonly nodes: Node[];
}

/** What some trees hold, each definition once. `explain`, `find` and the reference all read it. */
export interface Index {
  readonly kinds: readonly KindEntry[];
  readonly checks: readonly MemberEntry<Check<Node>>[];
  readonly cmds: readonly MemberEntry<Cmd<Node>>[];
}

function addMember<M>(entries: Map<string, MemberEntry<M>>, key: string, member: M, node: Node): void {
  const entry = entries.get(key);
  if (entry) entry.nodes.push(node);
  else entries.set(key, { member, nodes: [node] });
}

/**
 * The nodes that a check of these would reach: their children, and what they depend on. Past the limit, as in a
 * large fleet, one child stands for each group and the result is `partial`.
 */
export function reachedFrom(starts: readonly Node[]): { nodes: Node[]; partial: boolean } {
  const nodes = new Set<Node>();
  let partial = false;
  let ports: ReadonlySet<string> | undefined;
  function add(node: Node): void {
    if (nodes.has(node) || (ports && node.serves?.some((port) => ports?.has(port)) === false)) return;
    nodes.add(node);
    for (const group of node.groups) {
      for (const [at, key] of (group.keys ?? ['']).entries()) {
        const full = at > 0 && nodes.size >= INPUT_LIMITS.searchedNodes;
        partial ||= full;
        if (full) break;
        add(node.childIn(group, key));
      }
    }
  }
  for (const start of starts) add(start);
  // A gearbox is shared, and its lanes for other ports are no part of this one.
  if (starts.every(({ subjects }) => subjects)) ports = new Set(starts.flatMap(({ subjects }) => subjects ?? []));
  // The loop also meets the nodes that it adds.
  for (const node of nodes) {
    for (const other of [...node.includes(), ...dependenciesOf(node).flatMap(({ targets }) => targets)]) add(other);
  }
  return { nodes: [...nodes], partial };
}

export function indexOf(nodes: readonly Node[]): Index {
  const kinds = new Map<string, KindEntry>();
  const checks = new Map<string, MemberEntry<Check<Node>>>();
  const cmds = new Map<string, MemberEntry<Cmd<Node>>>();
  for (const node of nodes) {
    const { role } = node;
    if (!kinds.has(role)) kinds.set(role, { role, nodes: [] });
    kinds.get(role)?.nodes.push(node);
    for (const check of node.allChecks) addMember(checks, `${check.id}\n${check.description}`, check, node);
    for (const cmd of node.cmds) addMember(cmds, `${cmd.name}\n${cmd.description}`, cmd, node);
  }
  return { kinds: [...kinds.values()], checks: [...checks.values()], cmds: [...cmds.values()] };
}

export function indexFrom(starts: readonly Node[]): Index {
  return indexOf(reachedFrom(starts).nodes);
}

/** Only checks that the index has are named. */
export function relationsOf(check: Check<Node>, { checks }: Index): { explainedBy: string[]; explains: string[] } {
  const idsWhere = (holds: (other: Check<Node>) => boolean): string[] =>
    [...new Set(checks.filter(({ member }) => holds(member)).map(({ member }) => member.id))].sort();
  return {
    explainedBy: idsWhere((other) => accountsFor(other, check)),
    explains: idsWhere((other) => accountsFor(check, other)),
  };
}
