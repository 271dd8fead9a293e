/** The children of one kind: a single child, or one for each key. */
export interface ChildGroup<N> {
  readonly kind: string;
  readonly keys?: readonly string[];
  /** They all have the same subtree, so that `show` need build only one. */
  readonly alike?: boolean;
  make(key: string): N;
}

export function childName(kind: string, key: string | undefined): string {
  if (key === undefined) return kind;
  return /^\d+$/.test(key) ? kind + key : `${kind}[${key}]`;
}

const NO_GROUPS: readonly never[] = [];

/** A place in the tree. Children are built when they are visited. */
export abstract class TreeNode<N extends TreeNode<N>> {
  private knownGroups: readonly ChildGroup<N>[] | undefined;
  private built: Map<string, N>[] | undefined;
  private knownPath: string | undefined;
  private ownSettings: Map<string, string> | undefined;

  constructor(
    readonly parent: N | undefined,
    readonly kind: string,
    readonly key?: string,
  ) {}

  get name(): string {
    return childName(this.kind, this.key);
  }

  get path(): string {
    this.knownPath ??= this.parent ? `${this.parent.path}.${this.name}` : this.name;
    return this.knownPath;
  }

  /** What discovery has turned this node into: `modelA`, `TH3`, `QSFP28`. */
  get type(): string | undefined {
    return undefined;
  }

  get label(): string {
    return this.type === undefined ? this.name : `${this.name}<${this.type}>`;
  }

  /** Reads what `type` needs, where discovering the device did not already. */
  morph?(): Promise<void>;

  /** A child or deeper node that a shorter name stands for here, as `port2` does under `asic`. */
  shortcut?(name: string): N | undefined;

  /** `show -t` from above stops here, since the inside repeats for every port. */
  get foldsFromAbove(): boolean {
    return false;
  }

  protected defineChildren(): readonly ChildGroup<N>[] {
    return NO_GROUPS;
  }

  protected addedChildren(): readonly ChildGroup<N>[] | undefined {
    return undefined;
  }

  get groups(): readonly ChildGroup<N>[] {
    if (!this.knownGroups) {
      const added = this.addedChildren();
      this.knownGroups = added ? [...this.defineChildren(), ...added] : this.defineChildren();
    }
    return this.knownGroups;
  }

  /** The child of one of this node's groups. The key must be one that the group lists. */
  childIn(group: ChildGroup<N>, key = ''): N {
    this.built ??= this.groups.map(() => new Map());
    const made = this.built[this.groups.indexOf(group)] as Map<string, N>;
    let child = made.get(key);
    if (!child) {
      child = group.make(key);
      made.set(key, child);
    }
    return child;
  }

  child(kind: string, key?: string | number): N | undefined {
    for (const group of this.groups) {
      if (group.kind !== kind) continue;
      if (key === undefined ? !group.keys : group.keys?.includes(`${key}`)) return this.childIn(group, `${key ?? ''}`);
    }
    return undefined;
  }

  children(): N[] {
    const children: N[] = [];
    for (const group of this.groups) {
      if (group.keys) for (const key of group.keys) children.push(this.childIn(group, key));
      else children.push(this.childIn(group));
    }
    return children;
  }

  /** A setting made on this node or inherited from above. */
  setting(key: string): string | undefined {
    return this.ownSettings?.get(key) ?? this.parent?.setting(key);
  }

  set(key: string, value: string): void {
    this.ownSettings ??= new Map();
    this.ownSettings.set(key, value);
  }
}

export function single<N>(kind: string, make: () => N): ChildGroup<N> {
  return { kind, make };
}

/** One child for each item, found by its key. */
export function each<N, Item>(
  kind: string,
  items: readonly Item[],
  keyOf: (item: Item, index: number) => string | number,
  make: (item: Item, key: string) => N,
): ChildGroup<N> {
  const keys = items.map((item, index) => `${keyOf(item, index)}`);
  return { kind, keys, make: (key) => make(items[keys.indexOf(key)] as Item, key) };
}
