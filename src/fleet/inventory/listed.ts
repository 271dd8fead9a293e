import { dirname, isAbsolute, join } from 'node:path';
import { InputError } from '../../base/errors.js';
import { INPUT_LIMITS, overLimit } from '../../base/limits.js';
import { clip } from '../../base/text.js';
import { mergeSettings } from '../data-settings.js';
import { type Fleet, type FleetHost, hostKey, kindOf, targetOf, type Where } from '../fleet.js';
import { placeHosts } from '../places.js';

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

/** How to reach a host that has this name, and perhaps an address, which may be any form of host. */
export function reach(
  name: string,
  given: string | undefined,
  where: Where,
  file?: string,
): Pick<FleetHost, 'name' | 'target' | 'address'> {
  // An address manager writes an address with its prefix length.
  const address = given?.replace(/^([\da-f:.]+)\/\d+$/i, '$1');
  const target = address ?? name;
  if (name.includes('\ufffd'))
    throw new InputError(`${where}: the name is not in UTF-8 or UTF-16; save the file as UTF-8`);
  if (!isHostName(target) || /\p{Cc}/u.test(name)) {
    const wrong = isHostName(target) ? name : target;
    throw new InputError(`${where}: "${clip(wrong, 80)}" is not a host; write [user@]host[:port], or give an address`);
  }
  const plain = address !== undefined && kindOf(address) === 'ssh' && BARE_ADDRESS.test(address);
  if (plain && kindOf(name) === 'ssh' && isHostName(name)) return { name, address };
  const opened = besideFile(target, file);
  return opened === name ? { name } : { name, target: opened };
}

/** One host from two mentions. Two devices under one name must not pass for one. */
function mergeHosts(first: FleetHost, second: FleetHost, where: Where): FleetHost {
  const ways = (host: FleetHost) => [host.address ?? host.target, host.settings?.port?.at(-1)];
  const [these, those] = [ways(first), ways(second)];
  if (these.some((way, at) => way && those[at] && hostKey(way) !== hostKey(those[at] ?? ''))) {
    const [one, other] = [these, those].map((way) => way.filter(Boolean).join(' port '));
    throw new InputError(`${where}: ${second.name} is listed twice, at ${one} and at ${other}; rename one`);
  }
  return {
    ...second,
    ...Object.fromEntries(Object.entries(first).filter(([, value]) => value !== undefined)),
    settings: mergeSettings(second.settings, first.settings),
    groups: [...new Set([...(first.groups ?? []), ...(second.groups ?? [])])],
  };
}

/** Hosts in the order of their first mention, each once. */
export class HostSet {
  private readonly byKey = new Map<string, FleetHost>();

  add(host: FleetHost, where: Where): void {
    const key = hostKey(host.name);
    const first = this.byKey.get(key);
    if (targetOf(host).toLowerCase() === 'sim:fleet') {
      throw new InputError(`${where}: sim:fleet is a whole fleet, and cannot be listed beside other hosts`);
    }
    this.byKey.set(key, first ? mergeHosts(first, host, where) : host);
  }

  list(): FleetHost[] {
    return [...this.byKey.values()];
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
export function listedFleet(source: string, listed: readonly FleetHost[], notes: readonly string[] = []): Fleet {
  const rackKey = ({ dataCenter = '', rack }: FleetHost): string => `${dataCenter}\n${rack}`;
  const switches = new Map<string, string[]>();
  for (const host of listed) {
    if (host.role !== 'tor' || host.rack === undefined) continue;
    switches.get(rackKey(host))?.push(host.name) ?? switches.set(rackKey(host), [host.name]);
  }
  const hosts = listed.map((host) =>
    host.role === 'server' && switches.has(rackKey(host)) ? { ...host, switches: switches.get(rackKey(host)) } : host,
  );
  return { source, notes, hosts: () => hosts, root: () => placeHosts(hosts) };
}
