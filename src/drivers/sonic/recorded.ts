import { INPUT_LIMITS, overLimit } from '../../base/limits.js';

// What the driver and the reader of support dumps agree on.

export const VERSION_FILE = '/etc/sonic/sonic_version.yml';
/** Lists the database of each ASIC. A switch with one ASIC has no such file. */
export const NAMESPACES_FILE = '/var/run/redis/sonic-db/database_global.json';

/** Files that only a dump has. Their requests are worded as `cat`, so that no live switch can be asked to make them. */
export const MODULE_MEMORY_FILE = 'dump/interface.xcvrs.eeprom.raw';
export const CONTAINERS_FILE = 'dump/docker.ps';
/** `ps` and `conf show`. With several ASICs each name ends in `.N`. */
export const BROADCOM_FILES = ['dump/broadcom.ps', 'dump/conf.summary'] as const;

export function broadcomFiles(asic: number | undefined): string[] {
  return BROADCOM_FILES.map((file) => (asic === undefined ? file : `${file}.${asic}`));
}

/** Marks the lines of the SAI log that tell of a link going up or down. */
export const LINK_CHANGE_MARK = '|n|port_state_change|';

export function linkLogName(asic: number | undefined): string {
  return asic === undefined ? 'sairedis.rec' : `sairedis.asic${asic}.rec`;
}

export function checkRowCount(source: string, rows: number): void {
  if (rows > INPUT_LIMITS.sonicRows) throw overLimit(source, 'rows that list ports and parts', INPUT_LIMITS.sonicRows);
}
