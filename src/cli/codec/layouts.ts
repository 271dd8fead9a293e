import { existsSync, readdirSync } from 'node:fs';
import { InputError } from '../../base/errors.js';
import { packagePath } from '../../base/package-root.js';
import { clip, nearest, oneLine } from '../../base/text.js';
import { loadYaml } from '../../base/yaml-file.js';
import { CodecError, type Layout, LayoutError, layoutFromData } from '../../codec/index.js';
import type { PageId } from '../../drivers/xcvr/index.js';
import { pageLayouts } from '../../drivers/xcvr/inspect.js';

const EXAMPLES = 'examples/layouts';

export function builtInNames(): string[] {
  const examples = readdirSync(packagePath(EXAMPLES)).flatMap((file) => /^(.+)\.yaml$/.exec(file)?.[1] ?? []);
  return [...examples, ...pageLayouts().map(({ name }) => name)];
}

async function layoutInFile(path: string): Promise<Layout> {
  const file = await loadYaml(path);
  try {
    return layoutFromData(file.data ?? {});
  } catch (error) {
    throw error instanceof LayoutError ? file.errorAt(error.path, error.message) : error;
  }
}

/** A built-in layout or a YAML file. `page` is set for the map of a module's page. */
export async function findLayout(name: string): Promise<{ layout: Layout; page?: PageId }> {
  const map = pageLayouts().find((each) => each.name === name.toLowerCase());
  if (map) return { layout: map.layout(), page: map.page };
  if (builtInNames().includes(name.toLowerCase())) {
    return { layout: await layoutInFile(packagePath(EXAMPLES, `${name.toLowerCase()}.yaml`)) };
  }
  if (existsSync(name) || /[./\\]/.test(name)) return { layout: await layoutInFile(name) };
  const near = nearest(name, ['xcvr', ...builtInNames()]);
  throw new InputError(
    oneLine(`no layout or file "${clip(name, 80)}"; nearest: ${near}; diag decode --list shows all`),
  );
}

/** Runs `work`, and says of any bad input that it meets where that came from. */
export function blaming<T>(where: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof CodecError || error instanceof InputError)) throw error;
    throw new InputError(oneLine(`${where}: ${clip(error.message, 900)}`));
  }
}
