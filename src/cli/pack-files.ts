import { existsSync, readdirSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { fileError } from '../base/files.js';
import type { Io } from './io.js';

/** The packs in the user's configuration folder, by name. A relative folder is ignored: it would be the current one. */
export function configuredPacks({ XDG_CONFIG_HOME = '', HOME = '' }: Io['env']): string[] {
  const home = [XDG_CONFIG_HOME, join(HOME, '.config')].find((path) => isAbsolute(path));
  const folder = home && join(home, 'diag', 'packs');
  if (!folder || !existsSync(folder)) return [];
  try {
    const names = readdirSync(folder).filter((name) => /^[^.#].*\.(?:ya?ml|[cm]?js)$/i.test(name));
    return names.sort().map((name) => join(folder, name));
  } catch (error) {
    throw fileError('read', folder, error);
  }
}
