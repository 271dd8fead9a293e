import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { expect, it } from 'vitest';

const SRC = resolve(import.meta.dirname, '../../src');
const LEAVES = ['base', 'schema', 'readings'];
const BELOW_HOST = [
  ...LEAVES,
  'codec',
  'transport',
  'tree',
  'causes',
  'checks',
  'platform',
  'drivers',
  'nodes',
  'report',
  'sim',
];

/** The table in docs/architecture.md. */
const MAY_IMPORT = {
  base: [],
  schema: ['base'],
  readings: ['base', 'schema'],
  causes: [],
  codec: [],
  transport: ['base'],
  tree: ['base'],
  checks: ['base', 'schema', 'tree', 'causes'],
  platform: [...LEAVES, 'codec'],
  drivers: [...LEAVES, 'codec', 'transport', 'platform'],
  nodes: [...LEAVES, 'tree', 'causes', 'checks', 'platform'],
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

const targetOf = ({ file, name }) => relative(SRC, resolve(SRC, dirname(file), name)).replace(/\.js$/, '.ts');
const within = imports.filter(({ name }) => name.startsWith('.'));

/** The groups of vertices that all reach each other. */
function circlesIn(edges) {
  const next = new Map();
  for (const [from, to] of edges) next.set(from, [...(next.get(from) ?? []), to]);
  const reached = new Map([...next].map(([from, targets]) => [from, new Set(targets)]));
  for (const all of reached.values()) for (const one of all) for (const to of next.get(one) ?? []) all.add(to);
  const circles = [...reached].map(([from, all]) => [...all].filter((to) => reached.get(to)?.has(from)).sort());
  return [...new Set(circles.filter(({ length }) => length > 1).map(String))].map((circle) => circle.split(','));
}

it('no circle of imports has more than 3 files, type imports and lazy ones included', () => {
  expect(circlesIn([...'abcd'].map((from, at) => [from, 'bcda'[at]]))).toEqual([[...'abcd']]);
  expect(circlesIn(within.map((one) => [one.file, targetOf(one)])).filter(({ length }) => length > 3)).toEqual([]);
});

it('no two subsystems import each other, and none knows the root', () => {
  const folderOf = (file) => /^nodes\/([\w-]+)/.exec(file)?.[1];
  const edges = within
    .map((one) => [one.file, targetOf(one)].map(folderOf))
    .filter(([from, to]) => from && to && from !== to);
  expect(edges.length).toBeGreaterThan(50);
  expect(circlesIn(edges)).toEqual([]);
  expect(edges.filter(([from, to]) => to === 'system' || (from === 'device' && to !== 'device'))).toEqual([]);
});

it('the engine names no port, PIM or cage', () => {
  const files = ['checks', 'causes'].flatMap((folder) =>
    readdirSync(join(SRC, folder)).map((name) => join(folder, name)),
  );
  const wordsIn = (file) =>
    readFileSync(join(SRC, file), 'utf8')
      .replace(/([a-z])([A-Z])/g, '$1 $2')
      .toLowerCase()
      .split(/[^a-z]+/);
  const naming = files.filter((file) => wordsIn(file).some((word) => /^(port|pim|cage)s?$/.test(word)));
  expect(naming).toEqual([]);
});
