import { clip, nearest } from '../base/text.js';
import type { Node } from '../checks/node.js';
import { BUILT_IN_DRIVERS } from '../drivers/registry.js';
import { builtInRoles, type Role, type Roles, roleNamed } from '../nodes/system/roles.js';
import { NODE_PLACEHOLDERS } from './placeholders.js';
import { MOST_NODES } from './schema.js';
import type { Place, Source } from './source.js';
import type { PackWhen } from './types.js';

/** Words that the command line or the browser takes for its own before it looks at the tree. */
export const VERB_WORDS: readonly string[] =
  'show check explain find ls cd back pwd set unset refresh log help exit quit'.split(' ');
export const FIRST_WORDS: readonly string[] =
  'tor server sim local file sweep snapshot diff decode encode platform worker completion'.split(' ');

const MOST_DEPTH = 16;

/** Names that must be unique across all packs and what is built in. */
export class Names {
  private readonly places = new Map<string, Place | undefined>();

  /** Where `reserved` is given, a pack may take any built-in name but those. */
  constructor(
    private readonly what: string,
    builtIn: Iterable<string>,
    private readonly reserved?: readonly string[],
  ) {
    for (const name of builtIn) this.places.set(name, undefined);
  }

  claim(name: string, place: Place): void {
    const earlier = this.places.get(name);
    if (earlier || (this.places.has(name) && this.reserved?.includes(name) !== false)) {
      const whose = earlier ? `already defined at ${earlier.where}` : "one of diag's own";
      throw place.error(`the ${this.what} ${name} is ${whose}; choose another name`);
    }
    this.places.set(name, place);
  }

  expect(name: string, place: Place): void {
    if (this.places.has(name)) return;
    throw place.error(`there is no ${this.what} "${clip(name, 60)}"; nearest: ${nearest(name, this.places.keys(), 3)}`);
  }
}

/** The shape of every tree once the packs have added to it. A pack may build on one that is loaded before it. */
export class Shape {
  private readonly all = new Map<string, Role>(builtInRoles());
  /** For a pack's role: how deep it lies, how many nodes have it under one built-in node, and its placeholders. */
  private readonly added = new Map<string, { depth: number; count: number; placeholders: readonly string[] }>();
  private readonly discovered = new Set<string>();
  private readonly systems = new Names(
    'network OS',
    BUILT_IN_DRIVERS.map(({ name }) => name),
  );

  constructor(sources: readonly Source[]) {
    const kinds = [...this.all.values()].flatMap(({ children }) => children.map(({ kind }) => kind.toLowerCase()));
    const names = new Names('name', [...this.all.keys(), ...kinds, ...VERB_WORDS, ...FIRST_WORDS]);
    for (const { pack, place } of sources) {
      pack.drivers?.forEach(({ name }, at) => void this.systems.claim(name, place.at('drivers', at, 'name')));
      if (pack.root) {
        names.claim(pack.root.name, place.at('root', 'name'));
        this.all.set(pack.root.name, { parents: [], children: [] });
        this.added.set(pack.root.name, { depth: 0, count: 1, placeholders: [] });
      }
      for (const [index, { name, at, keys, discover, when }] of (pack.nodes ?? []).entries()) {
        const here = place.at('nodes', index);
        names.claim(name, here.at('name'));
        if (keys && new Set(keys.map((key) => String(key).toLowerCase())).size < keys.length) {
          throw here.at('keys').error('a key is there twice');
        }
        if (keys && discover) throw here.at('discover').error('give keys or discover, not both');
        if (discover) this.discovered.add(name);
        this.addNode(name, at, discover ? 1 : keys?.length, here);
        this.checkWhen(when, here);
      }
    }
  }

  get roles(): Roles {
    return this.all;
  }

  /** The role that a node, check or command is put at. */
  holderNamed(name: string, place: Place): Role {
    const role = place.attempt(() => roleNamed(name, this.all));
    const holder = role.specimen?.holder.role ?? name;
    if (holder !== name) throw place.error(`${name} only stands for another node; use ${holder}`);
    return role;
  }

  placeholdersAt(name: string): readonly string[] {
    const specimen = this.all.get(name)?.specimen;
    if (!specimen) return this.added.get(name)?.placeholders ?? [];
    return Object.entries(NODE_PLACEHOLDERS).flatMap(([key, find]) => (find(specimen) === undefined ? [] : key));
  }

  /** A built-in node of this role, or of the nearest role above it. */
  specimenAt(name: string | undefined): Node | undefined {
    const role = name === undefined ? undefined : this.all.get(name);
    return role && (role.specimen ?? this.specimenAt(role.parents[0]));
  }

  /** Whether the nodes of this role, or of one above it, are found on each host. */
  isDiscovered(name: string | undefined): boolean {
    return name !== undefined && (this.discovered.has(name) || this.isDiscovered(this.all.get(name)?.parents[0]));
  }

  /** A misspelt OS would switch a check off for good. */
  checkWhen(when: PackWhen | undefined, place: Place): void {
    for (const os of [when?.os ?? []].flat()) this.systems.expect(os.toLowerCase(), place.at('when', 'os'));
  }

  private addNode(name: string, at: string, keys: number | undefined, place: Place): void {
    const parent = this.holderNamed(at, place.at('at'));
    const above = this.added.get(at) ?? { depth: 0, count: 1 };
    const [depth, count] = [above.depth + 1, above.count * (keys ?? 1)];
    const total = [...this.added.values()].reduce((sum, role) => sum + role.count, count);
    if (depth > MOST_DEPTH) throw place.error(`over the limit on the depth of a pack's nodes (${MOST_DEPTH})`);
    if (total > MOST_NODES) throw place.error(`over the limit on nodes from packs (${MOST_NODES})`);
    this.added.set(name, { depth, count, placeholders: [...this.placeholdersAt(at), ...(keys ? ['key'] : [])] });
    this.all.set(at, {
      ...parent,
      children: [...parent.children, { kind: name, role: name, keyed: keys !== undefined }],
    });
    this.all.set(name, { parents: [at], children: [] });
  }
}
