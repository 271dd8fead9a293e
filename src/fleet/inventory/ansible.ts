import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { addTo } from '../../base/collections.js';
import { InputError } from '../../base/errors.js';
import { INPUT_LIMITS, overLimit } from '../../base/limits.js';
import { clip } from '../../base/text.js';
import { withFlaws } from '../flaws.js';
import { type Flaw, type Fleet, type FleetHost, hostKey, type Where } from '../fleet.js';
import { literal, type Names, namesIn } from '../ranges.js';
import { readVariable, resolveVariables, type Variables } from './ansible-variables.js';
import { checkListSize, listedFleet, namesOf, reach, roleOf } from './listed.js';

const BUILT_IN = ['all', 'ungrouped'];
const IGNORED: readonly [RegExp, string][] = [
  [/^ansible_(ssh_)?pass(word)?$/, 'set DIAG_SSH_PASSWORD'],
  [/^ansible_ssh_(common_|extra_)?args$/, 'use the ssh config, or diag_jump for a jump host'],
];

export interface HostEntry {
  readonly pattern: string;
  /** The pattern is a name, whatever brackets it has. */
  readonly isLiteral?: boolean;
  readonly given: readonly (readonly [string, unknown])[];
  readonly flaws: readonly Flaw[];
  readonly where: Where;
}

interface Group {
  readonly name: string;
  readonly parents: Set<Group>;
  readonly variables: Variables;
  priority: number;
  flaw?: Flaw;
  lineage?: { readonly depth: number; readonly all: ReadonlySet<Group> };
}

interface Mention {
  readonly names: Names;
  readonly group: Group;
  readonly variables: Variables;
  readonly flaws: readonly Flaw[];
  readonly where: Where;
  /** Kept, since a range has one mention for all its names. */
  location?: Location;
}

interface Location {
  readonly address?: string;
  readonly ownSite?: string;
  readonly site?: string;
}

/** In Ansible's order, in which the last one's variable wins: by depth, then priority, then name. */
function groupsOf(mentions: readonly Pick<Mention, 'group'>[]): Group[] {
  const depthOf = ({ lineage }: Group): number => lineage?.depth ?? 0;
  return [...new Set(mentions.flatMap(({ group }) => [...(group.lineage?.all ?? [])]))].sort(
    (a, b) => depthOf(a) - depthOf(b) || a.priority - b.priority || (a.name < b.name ? -1 : 1),
  );
}

function locationOf(mention: Mention): Location {
  if (mention.location) return mention.location;
  const own = resolveVariables([mention]);
  const [address, ownSite] = [own.one('address'), own.one('dataCenter')];
  // The site under `all` is only a default, so it places no entry that lacks an address.
  const groups = groupsOf([mention]).filter((group) => address !== undefined || group.name !== 'all');
  const site = ownSite ?? resolveVariables(groups).one('dataCenter');
  mention.location = {
    address: address && hostKey(address),
    ownSite: ownSite?.toLowerCase(),
    site: site?.toLowerCase(),
  };
  return mention.location;
}

/** Ansible's model of groups and variables, which its INI, YAML and JSON forms all fill. */
export class AnsibleInventory {
  private readonly groups = new Map<string, Group>();
  private readonly mentions: Mention[] = [];
  /** One for each subject, however many hosts it concerns. */
  private readonly notes = new Map<string, string>();
  private readonly patterns = new Set<string>();
  private count = 0;

  constructor(private readonly file: string) {}

  addChild(parent: string, child: string): void {
    this.group(child).parents.add(this.group(parent));
  }

  setVariable(group: string, name: string, value: unknown, where: Where): void {
    const holder = this.group(group);
    if (name !== 'ansible_group_priority') this.keep(holder.variables, name, value, where);
    else if (/^\s*[+-]?\d+(\.\d*)?\s*$/.test(`${value}`)) holder.priority = Math.trunc(Number(value));
    else holder.flaw = { message: `${where}: ansible_group_priority must be a whole number` };
  }

  addHosts(group: string, { pattern, isLiteral, given, flaws: found, where }: HostEntry): void {
    const [, bare = pattern, port] = /^((?:[^:[\]]|\[[^\]]*\])+):(\d+)$/.exec(pattern.slice(0, 2000)) ?? [];
    const variables: Variables = new Map();
    if (port) this.keep(variables, 'ansible_port', port, where);
    for (const [name, value] of given) this.keep(variables, name, value, where);
    const flaws = [...found];
    const names = isLiteral ? literal(bare) : namesOf(bare, where, flaws);
    // A host is mentioned once for each group that it is in.
    this.count += names.count;
    if (this.count > INPUT_LIMITS.rangeItems) throw overLimit(`${where}`, 'range expansion', INPUT_LIMITS.rangeItems);
    checkListSize(Math.max(names.count, this.patterns.add(bare).size), where);
    this.mentions.push({ names, group: this.group(group), variables, flaws, where });
  }

  fleet(notes: readonly string[]): Fleet {
    this.group('ungrouped');
    for (const group of this.groups.values()) this.lineageOf(group, []);
    const byName = new Map<string, Mention[]>();
    for (const mention of this.mentions) {
      for (const name of namesIn(mention.names)) addTo(byName, name, mention);
      checkListSize(byName.size, mention.where);
    }
    const hosts = [...byName].flatMap(([name, mentions]) =>
      this.devicesIn(name, mentions).map((own) => [this.hostOf(name, own), own[0]?.where ?? this.file] as const),
    );
    const unread = ['group_vars', 'host_vars']
      .filter((folder) => existsSync(join(dirname(this.file), folder)))
      .map((folder) => `${this.file}: ${folder}/ is not read; the output of ansible-inventory --list includes it`);
    return listedFleet(this.file, hosts, [...notes, ...this.notes.values(), ...unread]);
  }

  private group(name: string): Group {
    let group = this.groups.get(name);
    if (!group) {
      group = { name, parents: new Set(), variables: new Map(), priority: 1 };
      this.groups.set(name, group);
    }
    return group;
  }

  /** Keeps the variables that mean something here. The rest belong to playbooks. */
  private keep(variables: Variables, name: string, value: unknown, where: Where): void {
    const ignore = (why: string): void => this.note(name, where, `${name} is ignored; ${why}`);
    const advice = IGNORED.find(([pattern]) => pattern.test(name))?.[1];
    if (advice) ignore(advice);
    const variable = readVariable(name, value, where, ignore);
    if (variable) variables.set(name, variable);
  }

  private note(subject: string, where: Where, text: string): void {
    if (!this.notes.has(subject)) this.notes.set(subject, `${where}: ${text}`);
  }

  private lineageOf(group: Group, trail: readonly Group[]): NonNullable<Group['lineage']> {
    if (group.lineage) return group.lineage;
    if (trail.includes(group)) {
      const loop = [...trail.slice(trail.indexOf(group)), group].map(({ name }) => name).reverse();
      throw new InputError(`${this.file}: a group contains itself: ${clip(loop.join(' > '), 200)}`);
    }
    const tooDeep = () => overLimit(`${this.file}: group ${clip(group.name, 60)}`, 'nesting', INPUT_LIMITS.nesting);
    if (trail.length > INPUT_LIMITS.nesting) throw tooDeep();
    const parents = group.name === 'all' ? group.parents : new Set([...group.parents, this.group('all')]);
    const above = [...parents].map((parent) => this.lineageOf(parent, [...trail, group]));
    const depth = above.reduce((most, lineage) => Math.max(most, lineage.depth + 1), 0);
    if (depth > INPUT_LIMITS.nesting) throw tooDeep();
    group.lineage = { depth, all: new Set([group, ...above.flatMap(({ all }) => [...all])]) };
    return group.lineage;
  }

  /**
   * To Ansible a name is one host. Entries that put it at different sites are kept apart here if they also give it
   * different addresses, or each names its site itself. An entry without a site belongs to all of them.
   */
  private devicesIn(name: string, mentions: readonly Mention[]): (readonly Mention[])[] {
    if (mentions.length < 2) return [mentions];
    const entries = mentions.map((mention) => ({ mention, ...locationOf(mention) }));
    const distinct = (values: (string | undefined)[]): string[] =>
      [...new Set(values)].filter((value) => value !== undefined);
    const sites = distinct(entries.map(({ site }) => site));
    const addresses = distinct(entries.map(({ address }) => address));
    const addressed = distinct(entries.map(({ address, site }) => address && site));
    const named = distinct(entries.map(({ ownSite }) => ownSite));
    if ((addresses.length > 1 && addressed.length > 1) || named.length > 1) {
      const bySite = new Map(distinct([...addressed, ...named]).map((site): [string, Mention[]] => [site, []]));
      checkListSize(bySite.size * mentions.length, mentions[0]?.where ?? this.file);
      for (const { mention, site = '' } of entries) {
        const own = bySite.get(site);
        for (const list of own ? [own] : bySite.values()) list.push(mention);
      }
      return [...bySite.values()];
    }
    const doubt = addresses.length > 1 ? addresses : sites;
    if (doubt.length > 1) {
      const text = `${name} is listed at ${clip(doubt.join(' and '), 200)}; as in Ansible, it is one host`;
      this.note(`listed at ${doubt === sites ? 'sites' : 'addresses'}`, mentions.at(-1)?.where ?? this.file, text);
    }
    return [mentions];
  }

  private hostOf(name: string, mentions: readonly Mention[]): FleetHost {
    // A host is in `ungrouped` exactly if it is in no other group, wherever it is listed.
    const grouped = mentions.filter(({ group }) => !BUILT_IN.includes(group.name));
    const groups = groupsOf(grouped.length > 0 ? grouped : [{ group: this.group('ungrouped') }]);
    const { meant, labels, one } = resolveVariables([...groups, ...mentions]);
    const settings = [...meant].flatMap(([meaning, { values }]) =>
      meaning.startsWith('diag_') && values.length > 0 ? [[meaning.slice('diag_'.length), values]] : [],
    );
    const local = /(^|\.)local$/.test(one('connection') ?? '') && name === 'localhost';
    // Only on localhost does the kind of connection matter.
    if (name !== 'localhost') meant.delete('connection');
    const flaws = [
      ...mentions.flatMap(({ flaws }) => flaws),
      ...[...groups, ...meant.values()].flatMap(({ flaw }) => flaw ?? []),
    ];
    const names = groups.map((group) => group.name).filter((group) => !BUILT_IN.includes(group));
    const host = {
      ...reach(name, local ? 'local' : one('address'), mentions[0]?.where ?? this.file, this.file),
      settings: Object.fromEntries(settings),
      dataCenter: one('dataCenter'),
      rack: one('rack'),
      role: roleOf(one('role') ?? names.join(' ')),
      groups: [...new Set([...names, ...labels])],
    };
    return withFlaws(host, flaws);
  }
}
