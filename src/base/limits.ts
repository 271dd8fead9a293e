import { InputError } from './errors.js';

const MIB = 1024 * 1024;

/** The most that diag accepts. docs/limits.md states each one. */
export const INPUT_LIMITS = {
  commandOutputBytes: 32 * MIB,
  fileBytes: 32 * MIB,
  yamlBytes: 2 * MIB,
  sshConfigBytes: 8 * MIB,
  decompressedBytes: 64 * MIB,
  yamlAliases: 1000,
  yamlValues: 200_000,
  nesting: 64,
  rangeItems: 2_000_000,
  listedHosts: 100_000,
  inventoryLines: 1_000_000,
  inventoryLineLength: 65_536,
  inventoryCells: 5_000_000,
  walkedHosts: 25_000,
  platformItems: 8192,
  portLanes: 32,
  mappingValues: 1_000_000,
  dependencyDepth: 200,
  pathLength: 1000,
  lineLength: 4096,
  scriptBytes: MIB,
  searchedNodes: 50_000,
  sonicRows: 10_000,
} as const;

export function formatBytes(bytes: number): string {
  return bytes >= MIB ? `${Number((bytes / MIB).toFixed(1))} MiB` : `${bytes} bytes`;
}

export function overLimit(where: string, what: string, limit: string | number): InputError {
  return new InputError(`${where}: over the limit on ${what} (${limit})`);
}
