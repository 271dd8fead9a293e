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

const SEARCHED_KEYS = 32;
const indexes = new WeakMap<readonly string[], Map<string, number>>();

function indexOfKey(keys: readonly string[], key: string): number {
  if (keys.length <= SEARCHED_KEYS) return keys.indexOf(key);
  let index = indexes.get(keys);
  if (!index) {
    index = new Map(keys.map((known, at) => [known, at]));
    indexes.set(keys, index);
  }
  return index.get(key) ?? -1;
}

/** A place in the tree. Children are built when they are visited. */
export abstract class TreeNode<N extends TreeNode<N>> {
  private knownGroups: readonly ChildGroup<N>[] | undefined;
  private built: N[][] | undefined;
  private knownChildren: readonly N[] | undefined;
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

  private childAt(place: number, index: number): N {
    this.built ??= [];
    this.built[place] ??= [];
    const made = this.built[place];
    const group = this.groups[place] as ChildGroup<N>;
    made[index] ??= group.make(group.keys?.[index] ?? '');
    return made[index];
  }

  /** The child of one of this node's groups. The key must be one that the group lists. */
  childIn(group: ChildGroup<N>, key = ''): N {
    return this.childAt(this.groups.indexOf(group), group.keys ? indexOfKey(group.keys, key) : 0);
  }

  child(kind: string, key?: string | number): N | undefined {
    const groups = this.groups;
    for (let place = 0; place < groups.length; place++) {
      const { kind: known, keys } = groups[place] as ChildGroup<N>;
      if (known !== kind || (key === undefined) !== (keys === undefined)) continue;
      const index = keys ? indexOfKey(keys, `${key}`) : 0;
      if (index >= 0) return this.childAt(place, index);
    }
    return undefined;
  }

  children(): readonly N[] {
    const groups = this.groups;
    if (groups.length === 0) return NO_GROUPS;
    if (!this.knownChildren) {
      const children: N[] = [];
      for (let place = 0; place < groups.length; place++) {
        const count = groups[place]?.keys?.length ?? 1;
        for (let index = 0; index < count; index++) children.push(this.childAt(place, index));
      }
      this.knownChildren = children;
    }
    return this.knownChildren;
  }

  /** A setting made on this node or inherited from above. */
  setting(key: string): string | undefined {
    for (let node: TreeNode<N> | undefined = this; node; node = node.parent) {
      const value = node.ownSettings?.get(key);
      if (value !== undefined) return value;
    }
    return undefined;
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
  return { kind, keys, make: (key) => make(items[indexOfKey(keys, key)] as Item, key) };
}
