import { dirname, isAbsolute, join } from 'node:path';
import { addTo } from '../../base/collections.js';
import { INPUT_LIMITS, overLimit } from '../../base/limits.js';
import { clip } from '../../base/text.js';
import { mergeSettings } from '../data-settings.js';
import { withFlaws } from '../flaws.js';
import { type Flaw, type Fleet, type FleetHost, hostKey, kindOf, type Where } from '../fleet.js';
import { sharedNames, siteOf, withSiteInName } from '../namesakes.js';
import { placeHosts } from '../places.js';
import { type Names, parseRange } from '../ranges.js';

const SSH_HOST = /^(?:ssh:\/\/)?(?:[\p{L}\w][\p{L}\w.@\\$+-]*@)?(?:\[[\w:.%]+\](?::\d+)?|[\w:][\w.:%-]{0,254})$/u;
const BARE_ADDRESS = /^(?:[\w][\w.-]*|\[?[\da-f]*:[\da-f]*:[\da-f:.]*(?:%\w+)?\]?)$/i;

export function isHostName(text: string): boolean {
  return kindOf(text) === 'ssh' ? text.length < 400 && SSH_HOST.test(text) : !/\p{Cc}/u.test(text);
}

/** A path in an inventory starts at the inventory's folder. */
function besideFile(target: string, file: string | undefined): string {
  const path = target.slice('file:'.length);
  if (kindOf(target) !== 'file' || file === undefined || isAbsolute(path)) return target;
  return `file:${join(dirname(file), path)}`;
}

/** The names of an entry. A range that cannot be read stands as one host, which has that flaw. */
export function namesOf(pattern: string, where: Where, flaws: Flaw[]): Names {
  return parseRange(pattern, where, (message) => {
    flaws.push({ message, stem: pattern.split('[', 1)[0], loose: pattern.split(/[\s,;]+/) });
  });
}

/** How to reach a host that has this name, and perhaps an address, which may be any form of host. */
export function reach(
  name: string,
  given: string | undefined,
  where: Where,
  file?: string,
): Pick<FleetHost, 'name' | 'target' | 'address' | 'flaws'> {
  // An address manager writes an address with its prefix length.
  const address = given?.replace(/^([\da-f:.]+)\/\d+$/i, '$1');
  const target = address ?? name;
  const flawed = (why: string) => ({ name, flaws: [{ message: `${where}: ${why}` }] });
  if (name.includes('\ufffd')) return flawed('the name is not in UTF-8 or UTF-16; save the file as UTF-8');
  if (target.toLowerCase() === 'sim:fleet')
    return flawed('sim:fleet is a whole fleet, and cannot be listed beside other hosts');
  if (!isHostName(target) || /\p{Cc}/u.test(name)) {
    const wrong = isHostName(target) ? name : target;
    return flawed(`"${clip(wrong, 80)}" is not a host; write [user@]host[:port], or give an address`);
  }
  const plain = address !== undefined && kindOf(address) === 'ssh' && BARE_ADDRESS.test(address);
  if (plain && kindOf(name) === 'ssh' && isHostName(name)) return { name, address };
  const opened = besideFile(target, file);
  return opened === name ? { name } : { name, target: opened };
}

/** Two devices under one name must not pass for one. */
function clashBetween(first: FleetHost, second: FleetHost): string | undefined {
  const ways = (host: FleetHost) => [
    host.address ?? (host.target === host.listedAs ? undefined : host.target),
    host.settings?.port?.at(-1),
  ];
  const [these, those] = [ways(first), ways(second)];
  if (these.some((way, at) => way && those[at] && hostKey(way) !== hostKey(those[at] ?? ''))) {
    const [one, other] = [these, those].map((way) => way.filter(Boolean).join(' port '));
    return `at ${one} and at ${other}`;
  }
  const apart = first.dataCenter && second.dataCenter && siteOf(first) !== siteOf(second);
  return apart ? `at ${first.dataCenter} and at ${second.dataCenter}` : undefined;
}

/** One host from all its mentions. The first to give a field wins. */
function mergeHosts(first: FleetHost, later: readonly (readonly [FleetHost, Where])[]): FleetHost {
  const groups = new Set(first.groups);
  const flaws = [...(first.flaws ?? [])];
  let merged = first;
  for (const [host, where] of later) {
    const clash = clashBetween(merged, host);
    const loose = [host.dataCenter, host.rack, host.role].filter((label) => label !== undefined);
    if (clash) flaws.push({ message: `${where}: ${host.name} is listed twice, ${clash}; rename one`, loose });
    flaws.push(...(host.flaws ?? []));
    for (const group of host.groups ?? []) groups.add(group);
    merged = {
      ...host,
      ...Object.fromEntries(Object.entries(merged).filter(([, value]) => value !== undefined)),
      settings: mergeSettings(host.settings, merged.settings),
    };
  }
  return withFlaws({ ...merged, groups: [...groups], flaws: undefined }, flaws);
}

/** Hosts in the order of their first mention, each once. */
export class HostSet {
  private readonly firsts = new Map<string, FleetHost>();
  private readonly repeats = new Map<string, [FleetHost, Where][]>();

  add(host: FleetHost, where: Where): void {
    const key = hostKey(host.name);
    if (!this.firsts.has(key)) this.firsts.set(key, host);
    else addTo(this.repeats, key, [host, where]);
  }

  list(): FleetHost[] {
    return Array.from(this.firsts, ([key, first]) => {
      const later = this.repeats.get(key);
      return later ? mergeHosts(first, later) : first;
    });
  }
}

/** Refuses a list that is too long, before any of it is built. */
export function checkListSize(count: number, where: Where): void {
  if (count > INPUT_LIMITS.listedHosts) throw overLimit(`${where}`, 'hosts in a list', INPUT_LIMITS.listedHosts);
}

/** Any role that is neither is left out of the dependencies. */
export function roleOf(text: string | undefined): FleetHost['role'] {
  const words = ` ${text?.toLowerCase().replace(/[^a-z]+/g, ' ')} `;
  if (/ (spine|core|border|console|terminal|oob|mgmt|management)s? /.test(words)) return undefined;
  if (/ (tors?|top of rack|leaf|leafs|leaves|rsw|switch|switches) /.test(words)) return 'tor';
  return / (servers?|compute|storage|hypervisors?) /.test(words) ? 'server' : undefined;
}

/** A fleet of hosts that are all in memory. */
export function listedFleet(
  source: string,
  mentions: readonly (readonly [FleetHost, Where])[],
  notes: readonly string[] = [],
): Fleet {
  const shared = sharedNames(mentions.map(([host]) => host));
  const distinct = new HostSet();
  for (const [host, where] of mentions) distinct.add(withSiteInName(host, shared), where);
  const listed = distinct.list();
  const rackKey = ({ dataCenter = '', rack }: FleetHost): string => `${dataCenter}\n${rack}`;
  const switches = new Map<string, string[]>();
  for (const host of listed) {
    if (host.role !== 'tor' || host.rack === undefined) continue;
    addTo(switches, rackKey(host), host.name);
  }
  const hosts = listed.map((host) =>
    host.role === 'server' && switches.has(rackKey(host)) ? { ...host, switches: switches.get(rackKey(host)) } : host,
  );
  const cabledTo = hosts.some(({ settings }) => settings?.cable) ? undefined : [];
  return { source, notes, cabledTo, hosts: () => hosts, root: () => placeHosts(hosts) };
}
