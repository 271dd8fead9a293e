import { InputError } from '../base/errors.js';
import { readText } from '../base/files.js';
import { INPUT_LIMITS } from '../base/limits.js';
import type { Vocabulary } from './compile.js';
import { recognises } from './model.js';
import type { Platform, PlatformCatalog } from './platform.js';
import { type Entry, shippedEntries } from './shipped.js';
import { platformOf } from './wiring.js';

export { precompileShipped } from './shipped.js';

export interface CatalogOptions {
  /** Without it a file's limits and dependencies go unchecked, which will do where nothing is judged. */
  readonly vocabulary?: Vocabulary;
}

const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

async function entryOf(text: string, fileName: string, options: CatalogOptions): Promise<Entry> {
  const { compile } = await import('./compile.js');
  const model = await compile(text, fileName, options.vocabulary);
  const platform = platformOf(model, text, false);
  return { name: model.name, identity: async () => model, platform: async () => platform };
}

function catalogOf(added: readonly Entry[], options: CatalogOptions): PlatformCatalog {
  const entries = (): Entry[] =>
    [...added, ...shippedEntries()].filter(
      (entry, index, all) => all.findIndex(({ name }) => sameName(name, entry.name)) === index,
    );
  const catalog: PlatformCatalog = {
    names: () => entries().map(({ name }) => name),
    get: async (wanted) =>
      entries()
        .find(({ name }) => sameName(name, wanted))
        ?.platform(),
    async recognise(os, productName) {
      const visible = entries();
      for (const entry of [...added, ...shippedEntries()]) {
        const identity = await entry.identity();
        if (identity.os !== os || !recognises(identity.recognise, productName)) continue;
        // A user's file that replaces a shipped model also serves the products that the shipped one knew.
        return visible.find(({ name }) => sameName(name, entry.name))?.platform();
      }
      return undefined;
    },
    async withText(text, fileName) {
      const known = await catalog.get(/^name: (\S+)$/m.exec(text)?.[1] ?? '');
      if (known?.text === text) return catalog;
      return catalogOf([...added, await entryOf(text, fileName, options)], options);
    },
  };
  return catalog;
}

/** Loads and checks one platform file. */
export async function loadPlatform(path: string, options: CatalogOptions = {}): Promise<Platform> {
  return (await entryOf(readText(path, INPUT_LIMITS.yamlBytes), path, options)).platform();
}

/** The shipped platforms and these files, which win. */
export async function openCatalog(files: readonly string[], options: CatalogOptions = {}): Promise<PlatformCatalog> {
  const added = new Map<string, Entry>();
  for (const path of new Set(files)) {
    const entry = await entryOf(readText(path, INPUT_LIMITS.yamlBytes), path, options);
    for (const [earlier, { name }] of added) {
      if (sameName(name, entry.name)) throw new InputError(`${earlier} and ${path} both define ${name}; give only one`);
    }
    added.set(path, entry);
  }
  return catalogOf([...added.values()], options);
}
