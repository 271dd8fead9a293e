import { INPUT_LIMITS, overLimit } from '../../base/limits.js';
import type { ChildGroup } from '../../tree/node.js';
import { checkInventorySetting, mergeSettings } from '../data-settings.js';
import { type Fleet, type FleetHost, hostKey, type Place, type Settings, type Where } from '../fleet.js';
import { hostsIn, namedGroup, numbered } from '../places.js';
import { type Names, namesIn, parseRange } from '../ranges.js';
import type { Value } from './document.js';
import { checkListSize, HostSet, reach } from './listed.js';

const VERSION = 1;
const PLACEHOLDER = /\{(\w*)\}/g;

/** Where a host stands, and what it inherits there. */
type Around = Pick<FleetHost, 'dataCenter' | 'rack' | 'settings' | 'role' | 'switches'>;

interface Details {
  readonly address?: string;
  readonly settings?: Settings;
  readonly groups: readonly string[];
  readonly where: Where;
}

interface HostsEntry extends Details {
  readonly names: Names;
}

/** A part of the file that is checked and counted, and not yet built. */
interface Plan<T> {
  readonly size: number;
  build(around: Around): T;
}

type Groups = ChildGroup<Place | FleetHost>[];

const sum = (counts: readonly number[]): number => counts.reduce((total, count) => total + count, 0);

function settingsOf(holder: Value): Settings | undefined {
  const settings: Record<string, string[]> = {};
  const keep = (name: string, values: string[], { where }: Value): void => {
    checkInventorySetting(name, values, where);
    settings[name] = [...(settings[name] ?? []), ...values];
  };
  for (const [name, value] of holder.get('settings').entries()) {
    const values = (value.isAbsent ? [value] : value.items()).map((item) => item.text());
    keep(name, values, value);
  }
  for (const [port, far] of holder.get('cables').entries()) keep('cable', [`${port}=${far.text()}`], far);
  return Object.keys(settings).length > 0 ? settings : undefined;
}

function detailsOf(entry: Value): Details {
  const [address, groups] = [entry.get('address'), entry.get('groups').items()];
  return {
    address: address.isAbsent ? undefined : address.text(),
    settings: settingsOf(entry),
    groups: groups.map((group) => group.text()),
    where: entry.where,
  };
}

/** `placeholders` tells of each whether it is needed, since it stands for several places. */
function hostsEntry(entry: Value, placeholders: ReadonlyMap<string, boolean>): HostsEntry {
  const name = entry.isMap ? entry.only('name', 'address', 'settings', 'cables', 'groups').get('name') : entry;
  const details = detailsOf(entry);
  for (const [token, key = ''] of `${name.text()} ${details.address} ${details.settings?.cable}`.matchAll(
    PLACEHOLDER,
  )) {
    if (!placeholders.has(key)) name.refuse(`${token} stands for nothing here; a rack has {data_center} and {rack}`);
  }
  for (const [key, needed] of placeholders) {
    if (needed && !name.text().includes(`{${key}}`)) name.refuse(`it needs {${key}}, or one host is in several places`);
  }
  const names = parseRange(name.text(), name.where);
  if (names.count > 1 && details.address && !/^sim(:|$)/.test(details.address))
    name.refuse('a range cannot have one address');
  return { ...details, names };
}

/** diag's own YAML. Ranges of data centres and racks stay unexpanded until they are visited. */
class Layout {
  private readonly overrides = new Map<string, Details>();
  private placeNames = 0;

  constructor(
    private readonly document: Value,
    private readonly file: string,
  ) {
    for (const [name, entry] of document.get('overrides').entries()) {
      this.overrides.set(hostKey(name), detailsOf(entry.only('address', 'settings', 'cables', 'groups')));
    }
  }

  fleet(notes: readonly string[]): Fleet {
    const { document, file, overrides } = this;
    const plan = this.contents(document, new Map());
    if (plan.size > INPUT_LIMITS.rangeItems) throw overLimit(file, 'range expansion', INPUT_LIMITS.rangeItems);
    const root = (): Place => ({ groups: plan.build({}) });
    function* hosts(): Iterable<FleetHost> {
      const unused = new Set(overrides.keys());
      for (const host of hostsIn(root())) {
        if (unused.size > 0) unused.delete(hostKey(host.name));
        yield host;
      }
      for (const [name, entry] of document.get('overrides').entries()) {
        if (unused.has(hostKey(name))) entry.refuse('there is no such host in this inventory');
      }
    }
    return { source: file, notes, root, hosts };
  }

  private host(entry: HostsEntry, index: number, around: Around): FleetHost {
    const fill = (text: string): string =>
      text.replace(PLACEHOLDER, (token, key) => (key === 'rack' ? around.rack : around.dataCenter) ?? token);
    const name = fill(entry.names.at(index));
    const own = this.overrides.get(hostKey(name));
    const address = own?.address ?? entry.address;
    const settings = mergeSettings(mergeSettings(around.settings, entry.settings), own?.settings);
    return {
      ...around,
      ...reach(name, address && fill(address), (own ?? entry).where, this.file),
      settings: settings?.cable ? { ...settings, cable: settings.cable.map(fill) } : settings,
      groups: own ? [...entry.groups, ...own.groups] : entry.groups,
    };
  }

  private listed(entries: readonly HostsEntry[], around: Around): FleetHost[] {
    const hosts = new HostSet();
    for (const entry of entries) {
      for (let index = 0; index < entry.names.count; index++) hosts.add(this.host(entry, index, around), entry.where);
    }
    return hosts.list();
  }

  /** Servers go by their position, so that racks that are alike read alike. */
  private servers(entries: readonly HostsEntry[], around: Around): Groups {
    const count = sum(entries.map(({ names }) => names.count));
    const make = (key: string): FleetHost => {
      let index = Number(key);
      const entry = entries.find(({ names }) => {
        index -= names.count;
        return index <= 0;
      }) as HostsEntry;
      return this.host(entry, index + entry.names.count - 1, around);
    };
    return count > 0 ? [{ kind: 'servers', keys: numbered(count), alike: true, make }] : [];
  }

  /** What the fleet, a data centre or a rack holds. */
  private contents(place: Value, placeholders: ReadonlyMap<string, boolean>): Plan<Groups> {
    const [tors = [], servers = [], others = []] = ['tor', 'servers', 'hosts'].map((key) =>
      place
        .get(key)
        .items()
        .map((entry) => hostsEntry(entry, placeholders)),
    );
    const own = sum([...tors, ...servers, ...others].map(({ names }) => names.count));
    checkListSize(own, place.where);
    const inner = [
      ...this.places('data_center', place.get('data_centers'), placeholders),
      ...this.places('rack', place.get('racks'), placeholders),
    ];
    const settings = settingsOf(place);
    return {
      size: own + sum(inner.map(({ size }) => size)),
      build: (outer) => {
        const around = { ...outer, settings: mergeSettings(outer.settings, settings) };
        const switches = this.listed(tors, { ...around, role: 'tor' });
        return [
          ...inner.flatMap(({ build }) => build(around)),
          ...namedGroup('tor', switches),
          ...this.servers(servers, { ...around, role: 'server', switches: switches.map(({ name }) => name) }),
          ...namedGroup('host', this.listed(others, around)),
        ];
      },
    };
  }

  private places(kind: 'data_center' | 'rack', list: Value, outer: ReadonlyMap<string, boolean>): Plan<Groups>[] {
    const taken = new Set<string>();
    return list.items().map((entry) => {
      entry.only('name', 'settings', 'hosts', ...(kind === 'rack' ? ['tor', 'servers'] : ['racks']));
      const name = entry.get('name');
      const names = parseRange(name.text(), name.where);
      this.placeNames += names.count;
      checkListSize(this.placeNames, name.where);
      const keys = [...namesIn(names)];
      for (const key of keys) {
        if (taken.has(key)) name.refuse(`${kind} ${key} is listed twice`);
        taken.add(key);
      }
      const plan = this.contents(entry, new Map([...outer, [kind, keys.length > 1]]));
      const field = kind === 'rack' ? 'rack' : 'dataCenter';
      return {
        size: keys.length * Math.max(1, plan.size),
        build: (around) => [
          { kind, keys, alike: true, make: (key) => ({ groups: plan.build({ ...around, [field]: key }) }) },
        ],
      };
    });
  }
}

export function isOwnFormat(document: Value): boolean {
  const version = document.get('version');
  return !version.isAbsent && !version.isMap;
}

export function readOwnFormat(document: Value, file: string, notes: readonly string[]): Fleet {
  const version = document.get('version');
  const number = Number(version.text());
  if (number > VERSION) version.refuse(`it is for a newer diag; this one reads version ${VERSION}`);
  if (number !== VERSION) version.refuse(`expected ${VERSION}`);
  return new Layout(document.only('version', 'settings', 'hosts', 'data_centers', 'racks', 'overrides'), file).fleet(
    notes,
  );
}
