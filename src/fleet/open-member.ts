import { ConnectError, InputError } from '../base/errors.js';
import type { HostAddress, OpenOptions } from '../host/options.js';
import { CONNECTION_SETTINGS } from '../host/settings.js';
import type { Transport } from '../transport/transport.js';
import { addressBook } from './address-book.js';
import { mergeSettings } from './data-settings.js';
import { checkUsable } from './flaws.js';
import { type Fleet, type FleetHost, kindOf, type Settings, targetOf } from './fleet.js';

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
  const { findNeighbour } = options;
  return [
    targetOf(host),
    {
      ...options,
      label: host.name,
      findNeighbour: findNeighbour && ((name, fromDevice) => findNeighbour(name, fromDevice, host.dataCenter)),
      settings: mergeSettings(host.settings, options.settings),
      ssh: { ...options.ssh, hostName: host.address },
      ...(host.dead && { transport: noAnswer(host.name) }),
    },
  ];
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
    checkUsable(host, given);
    // The near end's user, port or jump host must not stand in for a far end that has none.
    const way = CONNECTION_SETTINGS.map((name) => [name, given?.[name] ?? host.settings?.[name] ?? []]);
    return {
      name: targetOf(host),
      label: host.name,
      hostName: host.address,
      settings: { ...host.settings, ...Object.fromEntries(way) },
    };
  }
  return async (name, fromDevice, site) => {
    const host = find?.(name, site);
    if (host) return addressOf(host);
    if (otherwise) return otherwise(name, fromDevice);
    if (fromDevice) return undefined;
    // The name comes from the cabling, which is data.
    if (['file', 'local'].includes(kindOf(name))) throw new InputError(`${name} is not in the inventory`);
    return addressOf({ name });
  };
}
