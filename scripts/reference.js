// Writes docs/reference.md from the definitions in src/. Given a file's name, it writes that file instead.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const MODULES = [
  'host/open',
  'host/settings',
  'platform/catalog',
  'nodes/registry',
  'checks/node',
  'report/reference',
  'sim/open',
  'fleet/sim-fleet',
  'fleet/tree/nodes',
];

async function loadSources() {
  const outfile = join(root, 'dist', `reference.${process.pid}.tmp.js`);
  const stdin = { contents: MODULES.map((name) => `export * from './src/${name}.ts';`).join(''), resolveDir: root };
  await build({ stdin, outfile, bundle: true, platform: 'node', format: 'esm', packages: 'external' });
  try {
    return await import(pathToFileURL(outfile));
  } finally {
    rmSync(outfile);
  }
}

const {
  LIMITS,
  openCatalog,
  openHost,
  PlaceNode,
  plainTree,
  READINGS,
  referenceText,
  SETTINGS,
  simFleet,
  simulatedModels,
} = await loadSources();
const platforms = await openCatalog([]);
const roots = new Map();
for (const model of simulatedModels(platforms)) roots.set(model, (await openHost(`sim:${model}`)).root);
const fleet = await simFleet({ data_centers: ['1'], racks: ['1'], servers: ['2'] }, platforms);
roots.set('fleet', new PlaceNode(plainTree(), 'fleet', undefined, fleet.root()));
const text = referenceText({ roots, settings: SETTINGS, limits: LIMITS, readings: READINGS });
writeFileSync(process.argv[2] ?? join(root, 'docs/reference.md'), text);
