import { getOrMake } from '../base/collections.js';
import { type Need, ReadingStore } from '../schema/store.js';
import type { Cmd } from '../tree/member.js';
import { type ChildGroup, TreeNode } from '../tree/node.js';
import type { Check } from './check.js';
import type { Dependency } from './dependency.js';
import type { PartIdentity } from './report.js';

/** What a platform file or a pack adds to one node. */
export interface Additions {
  readonly checks?: readonly Check<Node>[];
  readonly cmds?: readonly Cmd<Node>[];
  readonly children?: readonly ChildGroup<Node>[];
  readonly dependencies?: readonly string[];
}

export type Extender = (node: Node) => Additions | undefined;

/** Why a consumer is not in use. */
export interface Idleness {
  readonly reason: string;
  /** It only looks unused, so it is checked all the same when the user names it. */
  readonly unlessNamed?: boolean;
}

/** The things that a tree's parts work for, each known by its name: a switch's interfaces, a fleet's hosts. */
export interface Consumers {
  /** What one is called. */
  readonly noun: string;
  /** Whether one is in use, and what is left unexamined when it is not. */
  readonly usage?: { readonly idleness: Need<string, Idleness | undefined>; readonly unexamined: string };
}

/** What all the nodes of one tree share. */
export interface Tree {
  readonly extenders: readonly Extender[];
  readonly readings: ReadingStore;
  readonly consumers: Consumers;
}

export function plainTree(extenders: readonly Extender[] = [], noun = 'consumer'): Tree {
  return { extenders, readings: new ReadingStore(), consumers: { noun } };
}

/** A dependency with the nodes that it names. */
export interface BoundDependency {
  readonly dependency: Dependency;
  readonly targets: readonly Node[];
}

const NONE: readonly never[] = [];

const isUsual = ({ onlyWith }: Check<Node>): boolean => onlyWith === undefined;
const usualChecks = new WeakMap<readonly Check<Node>[], readonly Check<Node>[]>();

/** The same list each time, since a walk keeps what it has worked out for a list. */
function withoutOptional(all: readonly Check<Node>[]): readonly Check<Node>[] {
  return all.every(isUsual) ? all : getOrMake(usualChecks, all, () => all.filter(isUsual));
}

function turnedOn(all: readonly Check<Node>[], node: Node): readonly Check<Node>[] {
  return all.filter(({ onlyWith }) => onlyWith === undefined || node.setting(onlyWith) !== undefined);
}

function joined<T>(own: readonly T[], node: Node, what: keyof Additions): readonly T[] {
  const added = node.additions;
  if (added.length === 0) return own;
  let all = own;
  for (const additions of added) {
    const more = additions[what] as readonly T[] | undefined;
    if (more?.length) all = all.length > 0 ? [...all, ...more] : more;
  }
  return all;
}

/** A node that can be checked. Its status is the worst of its checks, children and dependencies. */
export abstract class Node extends TreeNode<Node> {
  readonly tree: Tree;
  private knownAdditions: readonly Additions[] | undefined;

  /** A root is given its tree in place of a parent. */
  constructor(above: Node | Tree, kind: string, key?: string) {
    super(above instanceof Node ? above : undefined, kind, key);
    this.tree = above instanceof Node ? above.tree : above;
  }

  /** Its kind, made unique where one kind occurs in several places: `qsfp`, `line_lane`. Packs attach by it. */
  get role(): string {
    return this.kind;
  }

  abstract get description(): string;

  protected ownChecks(): readonly Check<never>[] {
    return NONE;
  }

  protected ownCmds(): readonly Cmd<never>[] {
    return NONE;
  }

  protected ownDependencies(): readonly string[] {
    return NONE;
  }

  /** The dependencies that follow from the wiring, whose targets need no path to be found. */
  wiredDependencies(): readonly BoundDependency[] {
    return NONE;
  }

  /** Nodes elsewhere that are part of this one, as a link's module is. They count as children do. */
  includes(): readonly Node[] {
    return NONE;
  }

  /** The node whose members this one offers: itself, unless it only stands for another. */
  get holder(): Node {
    return this;
  }

  /** What must work for it to be read at all, such as the agent. Only their own checks are run. */
  guards(): readonly Node[] {
    return NONE;
  }

  /** Walked only after a problem here, to find its cause outside what was asked for. */
  suspects(_consumers: readonly string[] | undefined): readonly Node[] {
    return NONE;
  }

  /** The consumers that suffer when it fails. Absent: it is no part of any. */
  get serves(): readonly string[] | undefined {
    return undefined;
  }

  /** The consumers that it is about. Below it, a problem that touches only others does not count. */
  get subjects(): readonly string[] | undefined {
    return undefined;
  }

  /** Its checks are SKIP while none of the consumers that it serves is in use. */
  get canBeIdle(): boolean {
    return false;
  }

  /** The path of the physical part that gets the blame. */
  get part(): string {
    return this.path;
  }

  identity?(): PartIdentity | undefined;

  /** The node and the check that answer for a daemon which supplies this node's readings. */
  homeOf?(daemon: string): { readonly path: string; readonly checkId: string };

  get additions(): readonly Additions[] {
    if (!this.knownAdditions) {
      this.knownAdditions = NONE;
      const { extenders } = this.tree;
      for (let at = 0; at < extenders.length; at++) {
        const added = extenders[at]?.(this);
        if (added) this.knownAdditions = [...this.knownAdditions, added];
      }
    }
    return this.knownAdditions;
  }

  /** With those that only a setting turns on. */
  get allChecks(): readonly Check<Node>[] {
    return joined(this.ownChecks() as readonly Check<Node>[], this, 'checks');
  }

  get checks(): readonly Check<Node>[] {
    const all = this.allChecks;
    const usual = withoutOptional(all);
    if (usual === all) return all;
    const on = turnedOn(all, this);
    return on.length === usual.length ? usual : on;
  }

  get cmds(): readonly Cmd<Node>[] {
    return joined(this.ownCmds() as readonly Cmd<Node>[], this, 'cmds');
  }

  /** Those that are given as text, by the node itself, a platform file or a pack. */
  get writtenDependencies(): readonly string[] {
    return joined(this.ownDependencies(), this, 'dependencies');
  }

  /** All of them as text, the wired ones first. */
  get dependencies(): readonly string[] {
    const wired = this.wiredDependencies().map(({ dependency }) => dependency.text);
    return [...new Set([...wired, ...this.writtenDependencies])];
  }

  protected override addedChildren(): readonly ChildGroup<Node>[] | undefined {
    const added = joined<ChildGroup<Node>>(NONE, this, 'children');
    return added.length > 0 ? added : undefined;
  }
}
