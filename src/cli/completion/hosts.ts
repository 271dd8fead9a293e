import { readdirSync, statSync } from 'node:fs';
import { DiagError } from '../../base/errors.js';
import { simulatedModel } from '../../host/connect.js';
import type { Host } from '../../host/host.js';
import { openHost } from '../../host/open.js';
import { SETTINGS } from '../../host/settings.js';
import { openCatalog } from '../../platform/catalog.js';
import type { PlatformCatalog } from '../../platform/platform.js';
import { canHave, FAULTS, isOfWholeBox } from '../../sim/faults.js';
import { simulatedModels } from '../../sim/open.js';
import { type Candidate, open, prefixed, whole } from './candidates.js';

function orElse<T>(fallback: T): (error: unknown) => T {
  return (error) => {
    if (error instanceof DiagError) return fallback;
    throw error;
  };
}

/** Only regular files: Tab must not wait on a pipe. */
export async function catalogWith(files: readonly string[]): Promise<PlatformCatalog> {
  const regular = files.filter((file) => file !== '-' && statSync(file, { throwIfNoEntry: false })?.isFile());
  return (await openCatalog(regular).catch(orElse(undefined))) ?? openCatalog([]);
}

/** The only host that completion opens. It takes no setting and no pack, so it reaches nothing and runs nothing. */
export async function simulatorNamed(name: string | undefined, platforms: PlatformCatalog): Promise<Host | undefined> {
  if (name === undefined || simulatedModel(name) === undefined) return undefined;
  return openHost(name, { platforms }).catch(orElse(undefined));
}

function filesLike(typed: string): Candidate[] {
  const folder = typed.slice(0, typed.lastIndexOf('/') + 1);
  try {
    return readdirSync(folder || '.', { withFileTypes: true })
      .filter(({ name }) => !name.startsWith('.') || typed.startsWith(`${folder}.`))
      .map((entry) =>
        entry.isDirectory() ? { word: `${folder}${entry.name}/`, open: true } : { word: folder + entry.name },
      );
  } catch {
    return [];
  }
}

export function hostCandidates(typed: string, platforms: PlatformCatalog): Candidate[] {
  if (typed.startsWith('file:')) return prefixed('file:', filesLike(typed.slice('file:'.length)));
  if (typed.startsWith('sim:')) return prefixed('sim:', whole(['demo', 'fleet', ...simulatedModels(platforms)]));
  return [...whole(['sim', 'local']), ...open(['sim:', 'file:'])];
}

function faultCandidates(typed: string, simulator: Host | undefined): Candidate[] {
  const layout = simulator?.connection.simulator?.box.layout;
  return FAULTS.flatMap((fault) => {
    const able = layout?.ports.filter((port) => canHave(fault, layout, port));
    if (typed.startsWith(`${fault.id}@`)) return prefixed(`${fault.id}@`, whole(able?.map(({ name }) => name) ?? []));
    if (able?.length === 0) return [];
    return isOfWholeBox(fault) ? whole([fault.id]) : open([`${fault.id}@`]);
  });
}

/** The value of `-n`. */
export function settingCandidates(typed: string, simulator: Host | undefined, platforms: PlatformCatalog): Candidate[] {
  const [name = '', value] = typed.split(/=(.*)/s);
  if (value === undefined) return open(SETTINGS.map((setting) => `${setting.name}=`));
  const values: Readonly<Record<string, () => Candidate[]>> = {
    host: () => hostCandidates(value, platforms),
    fault: () => faultCandidates(value, simulator),
    peer_fault: () => faultCandidates(value, simulator),
    expect: () => whole(['up', 'down', 'auto']),
    peer: () => whole(['auto']),
    identity: () => filesLike(value),
    ssh_config: () => filesLike(value),
    known_hosts: () => filesLike(value),
  };
  return Object.hasOwn(values, name) ? prefixed(`${name}=`, values[name]?.() ?? []) : [];
}
