import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../base/errors.js';
import { INPUT_LIMITS, overLimit } from '../../base/limits.js';
import { clip } from '../../base/text.js';
import { checkInventorySetting } from '../data-settings.js';
import type { Fleet, FleetHost, Where } from '../fleet.js';
import { type Names, namesIn, parseRange, splitList } from '../ranges.js';
import { checkListSize, HostSet, listedFleet, reach, roleOf } from './listed.js';

/** What each variable stands for. `diag_NAME` is the setting NAME. */
const MEANINGS = new Map(
  Object.entries({
    address: ['ansible_host', 'ansible_ssh_host'],
    connection: ['ansible_connection'],
    dataCenter: ['data_center', 'datacenter', 'site'],
    rack: ['rack'],
    role: ['role', 'device_role'],
    diag_user: ['ansible_user', 'ansible_ssh_user'],
    diag_port: ['ansible_port', 'ansible_ssh_port'],
    diag_identity: ['ansible_private_key_file', 'ansible_ssh_private_key_file'],
  }).flatMap(([meaning, names]) => names.map((name) => [name, meaning] as const)),
);
const ONLY_LABELS = ['dataCenter', 'rack', 'role'];
const IGNORED: readonly [RegExp, string][] = [
  [/^ansible_(ssh_)?pass(word)?$/, 'set DIAG_SSH_PASSWORD'],
  [/^ansible_ssh_(common_|extra_)?args$/, 'use the ssh config, or diag_jump for a jump host'],
];

type Variables = Map<string, readonly string[]>;

interface Group {
  readonly name: string;
  readonly parents: Set<Group>;
  readonly variables: Variables;
  lineage?: { readonly depth: number; readonly all: ReadonlySet<Group> };
}

interface Mention {
  readonly names: Names;
  readonly group: Group;
  readonly variables: Variables;
  readonly where: Where;
}

/** Ansible's model of groups and variables, which its INI, YAML and JSON forms all fill. */
export class AnsibleInventory {
  private readonly groups = new Map<string, Group>();
  private readonly mentions: Mention[] = [];
  private readonly ignored = new Map<string, string>();
  private readonly patterns = new Set<string>();
  private count = 0;

  constructor(private readonly file: string) {}

  addChild(parent: string, child: string): void {
    this.group(child).parents.add(this.group(parent));
  }

  setVariable(group: string, name: string, value: unknown, where: Where): void {
    this.keep(this.group(group).variables, name, value, where);
  }

  addHosts(group: string, pattern: string, given: Iterable<[string, unknown]>, where: Where): void {
    const [, bare = pattern, port] = /^((?:[^:[\]]|\[[^\]]*\])+):(\d+)$/.exec(pattern.slice(0, 2000)) ?? [];
    const variables: Variables = new Map();
    if (port) this.keep(variables, 'ansible_port', port, where);
    for (const [name, value] of given) this.keep(variables, name, value, where);
    const names = parseRange(bare, where);
    // A host is mentioned once for each group that it is in.
    this.count += names.count;
    if (this.count > INPUT_LIMITS.rangeItems) throw overLimit(`${where}`, 'range expansion', INPUT_LIMITS.rangeItems);
    checkListSize(Math.max(names.count, this.patterns.add(bare).size), where);
    this.mentions.push({ names, group: this.group(group), variables, where });
  }

  fleet(notes: readonly string[]): Fleet {
    for (const group of this.groups.values()) this.lineageOf(group, []);
    const byName = new Map<string, Mention[]>();
    for (const mention of this.mentions) {
      for (const name of namesIn(mention.names)) byName.get(name)?.push(mention) ?? byName.set(name, [mention]);
      checkListSize(byName.size, mention.where);
    }
    const hosts = new HostSet();
    for (const [name, mentions] of byName) hosts.add(this.hostOf(name, mentions), mentions[0]?.where ?? this.file);
    const unread = ['group_vars', 'host_vars']
      .filter((folder) => existsSync(join(dirname(this.file), folder)))
      .map((folder) => `${this.file}: ${folder}/ is not read; the output of ansible-inventory --list includes it`);
    return listedFleet(this.file, hosts.list(), [...notes, ...this.ignored.values(), ...unread]);
  }

  private group(name: string): Group {
    let group = this.groups.get(name);
    if (!group) {
      group = { name, parents: new Set(), variables: new Map() };
      this.groups.set(name, group);
    }
    return group;
  }

  /** Keeps the variables that mean something here. The rest belong to playbooks. */
  private keep(variables: Variables, name: string, value: unknown, where: Where): void {
    const advice = IGNORED.find(([pattern]) => pattern.test(name))?.[1];
    if (advice && !this.ignored.has(name)) this.ignored.set(name, `${where}: ${name} is ignored; ${advice}`);
    const meaning = MEANINGS.get(name.toLowerCase()) ?? (name.startsWith('diag_') ? name : undefined);
    if (meaning === undefined || value === null || value === '') return;
    const items = [value].flat();
    const usable = items.every((item) => typeof item !== 'object' && !/\{[{%]/.test(`${item}`));
    if (!usable && ONLY_LABELS.includes(meaning)) return;
    if (!usable) throw new InputError(`${where}: ${clip(name, 60)} must be plain text; diag fills in no templates`);
    const repeats = meaning === 'diag_cable' || meaning === 'diag_fault';
    const values = items.flatMap((item) => (repeats ? splitList(`${item}`, ', ') : `${item}`.trim()));
    if (meaning.startsWith('diag_')) checkInventorySetting(meaning.slice('diag_'.length), values, where);
    variables.set(meaning, values);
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

  /** As in Ansible, a host's own variable wins, then that of the deepest group, then that of the last by name. */
  private hostOf(name: string, mentions: readonly Mention[]): FleetHost {
    const depthOf = ({ lineage }: Group): number => lineage?.depth ?? 0;
    const groups = [...new Set(mentions.flatMap(({ group }) => [...(group.lineage?.all ?? [])]))].sort(
      (a, b) => depthOf(a) - depthOf(b) || (a.name < b.name ? -1 : 1),
    );
    const variables = new Map([...groups, ...mentions].flatMap((holder) => [...holder.variables]));
    const one = (meaning: string): string | undefined => variables.get(meaning)?.at(-1);
    const settings = [...variables].flatMap(([meaning, values]) =>
      meaning.startsWith('diag_') ? [[meaning.slice('diag_'.length), values]] : [],
    );
    const local = /(^|\.)local$/.test(one('connection') ?? '') && name === 'localhost';
    const names = groups.map((group) => group.name).filter((group) => group !== 'all' && group !== 'ungrouped');
    return {
      ...reach(name, local ? 'local' : one('address'), mentions[0]?.where ?? this.file, this.file),
      settings: Object.fromEntries(settings),
      dataCenter: one('dataCenter'),
      rack: one('rack'),
      role: variables.has('role') ? roleOf(one('role')) : roleOf(names.join(' ')),
      groups: names,
    };
  }
}
