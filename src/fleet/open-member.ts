import { ConnectError, InputError } from '../base/errors.js';
import type { HostAddress, OpenOptions } from '../host/options.js';
import { CONNECTION_SETTINGS } from '../host/settings.js';
import type { Transport } from '../transport/command.js';
import { mergeSettings } from './data-settings.js';
import { type Fleet, type FleetHost, hostKey, kindOf, type Settings, targetOf } from './fleet.js';

/** The operator's options, which every host of a fleet shares. */
export interface FleetOptions extends OpenOptions {
  readonly settings?: Settings;
}

function noAnswer(name: string): Transport {
  return {
    run: () => Promise.reject(new ConnectError(`cannot connect to ${name}: no answer (simulated)`, 'timeout')),
    close: async () => {},
  };
}

/** The arguments of `openHost` for one host. The command line wins over the inventory. */
export function openingOf(host: FleetHost, options: FleetOptions): [string, OpenOptions] {
  return [
    targetOf(host),
    {
      ...options,
      label: host.name,
      settings: mergeSettings(host.settings, options.settings),
      ssh: { ...options.ssh, hostName: host.address },
      ...(host.dead && { transport: noAnswer(host.name) }),
    },
  ];
}

const withoutLogin = (name: string): string => hostKey(name).replace(/^.*@|(?<=^[^:]*):\d+$/g, '');
const shortName = (name: string): string => (/^[\d.]+$/.test(name) ? name : name.replace(/\..*/s, ''));

/** Finds hosts by name, with or without the domain. A short name that fits two hosts finds neither. */
export function addressBook(fleet: Fleet): (name: string) => FleetHost | undefined {
  let byShortName: Map<string, FleetHost[]> | undefined;
  return (name) => {
    if (!byShortName) {
      byShortName = new Map();
      for (const host of fleet.hosts()) {
        const key = shortName(withoutLogin(host.name));
        byShortName.get(key)?.push(host) ?? byShortName.set(key, [host]);
      }
    }
    const wanted = withoutLogin(name);
    const near = byShortName.get(shortName(wanted)) ?? [];
    const exact = near.find((host) => hostKey(host.name) === hostKey(name));
    const fitting = near.filter((host) => {
      const known = withoutLogin(host.name);
      return known === wanted || known.startsWith(`${wanted}.`) || wanted.startsWith(`${known}.`);
    });
    return exact ?? (new Set(fitting.map((host) => host.name)).size === 1 ? fitting[0] : undefined);
  };
}

/**
 * Lets `--peer` contact the hosts of a fleet, each in its own way. `otherwise` decides on any other name; without
 * it, one from a device is not contacted.
 */
export function neighboursIn(
  fleet: Fleet | undefined,
  given: Settings | undefined,
  otherwise?: OpenOptions['findNeighbour'],
): OpenOptions['findNeighbour'] {
  const find = fleet && addressBook(fleet);
  function addressOf(host: FleetHost): HostAddress {
    // The near end's user, port or jump host must not stand in for a far end that has none.
    const way = CONNECTION_SETTINGS.map((name) => [name, given?.[name] ?? host.settings?.[name] ?? []]);
    return { name: targetOf(host), hostName: host.address, settings: { ...host.settings, ...Object.fromEntries(way) } };
  }
  return async (name, fromDevice) => {
    const host = find?.(name);
    if (host) return addressOf(host);
    if (otherwise) return otherwise(name, fromDevice);
    if (fromDevice) return undefined;
    // The name comes from the cabling, which is data.
    if (['file', 'local'].includes(kindOf(name))) throw new InputError(`${name} is not in the inventory`);
    return addressOf({ name });
  };
}
