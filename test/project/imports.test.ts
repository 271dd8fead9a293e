import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { expect, it } from 'vitest';

const SRC = resolve(import.meta.dirname, '../../src');
const LEAVES = ['base', 'readings'];
const BELOW_HOST = [...LEAVES, 'codec', 'transport', 'tree', 'checks', 'platform', 'drivers', 'nodes', 'report', 'sim'];

/** The table in docs/architecture.md. */
const MAY_IMPORT = {
  base: [],
  readings: ['base'],
  codec: [],
  transport: ['base'],
  tree: ['base'],
  checks: ['base', 'tree'],
  platform: [...LEAVES, 'codec'],
  drivers: [...LEAVES, 'codec', 'transport', 'platform'],
  nodes: [...LEAVES, 'tree', 'checks', 'platform'],
  report: [...LEAVES, 'tree', 'checks'],
  sim: [...LEAVES, 'codec', 'transport', 'platform'],
  host: BELOW_HOST,
  packs: [...BELOW_HOST, 'host'],
  fleet: [...BELOW_HOST, 'host', 'packs'],
  api: [...BELOW_HOST, 'host', 'packs'],
  cli: [...BELOW_HOST, 'host', 'packs', 'fleet'],
};

const imports = readdirSync(SRC, { recursive: true })
  .filter((file) => file.endsWith('.ts') && file !== 'index.ts')
  .flatMap((file) =>
    [
      ...readFileSync(join(SRC, file), 'utf8').matchAll(
        /^(?:import|export) (type )?[^;'=]*from '([^']+)'|(import)\('([^']+)'\)/gm,
      ),
    ].map(([, type, eager, lazy, lazily]) => ({
      file,
      layer: file.split('/')[0],
      name: eager ?? lazily,
      loads: !type && !lazy,
    })),
  );

it('imports point one way', () => {
  const wrong = imports.filter(({ file, layer, name }) => {
    if (!name.startsWith('.')) return layer === 'codec';
    const [target] = relative(SRC, resolve(SRC, dirname(file), name)).split('/');
    return target !== layer && !MAY_IMPORT[layer].includes(target);
  });
  expect(imports.length).toBeGreaterThan(500);
  expect(wrong.map(({ file, name }) => `${file} imports ${name}`)).toEqual([]);
});
