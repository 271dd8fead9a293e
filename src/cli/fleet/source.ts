import { InputError } from '../../base/errors.js';
import { oneLine } from '../../base/text.js';
import type { Fleet } from '../../fleet/fleet.js';
import type { FleetOptions } from '../../fleet/open-member.js';
import { openCatalog } from '../../platform/catalog.js';
import type { Io } from '../io.js';
import { SIM_FLEET } from './flags.js';

export function noteOn(io: Io): (message: string) => void {
  return (message) => io.err(`diag: ${oneLine(message)}\n`);
}

export async function inventoryAt(path: string, io: Io): Promise<Fleet> {
  const fleet = await (await import('../../fleet/inventory/load.js')).loadInventory(path);
  fleet.notes.forEach(noteOn(io));
  return fleet;
}

/** The fleet that the flags name, and the options without the settings that only shaped it. */
export async function openFleet(
  { hosts, inventory }: { readonly hosts?: readonly string[]; readonly inventory?: string },
  options: FleetOptions,
  io: Io,
): Promise<{ fleet: Fleet; options: FleetOptions }> {
  if (hosts && inventory !== undefined) {
    throw new InputError('give --hosts or --inventory, not both; --limit selects from an inventory');
  }
  if (inventory !== undefined) return { fleet: await inventoryAt(inventory, io), options };
  if (!hosts)
    throw new InputError("no hosts were given; use --hosts 'rsw[001-128]', --inventory FILE or --hosts sim:fleet");
  if (hosts.join().trim().toLowerCase() !== SIM_FLEET) {
    return { fleet: (await import('../../fleet/inventory/host-list.js')).hostsFromFlags(hosts), options };
  }
  const { simFleet, SIM_FLEET_SETTINGS } = await import('../../fleet/sim-fleet.js');
  const given = options.settings ?? {};
  const settings = Object.fromEntries(Object.entries(given).filter(([name]) => !SIM_FLEET_SETTINGS.includes(name)));
  return {
    fleet: await simFleet(given, options.platforms ?? (await openCatalog([]))),
    options: { ...options, settings },
  };
}
