import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { packagePath } from '../../src/base/package-root.js';
import { openCatalog, precompileShipped } from '../../src/platform/catalog.js';
import { importMapping } from '../../src/platform/fboss/import.js';
import { entriesIn } from '../../src/platform/shipped.js';
import { describeWith, sharedData } from '../support/needs.js';
import { wiringInSource, wiringOfPort } from './source-mapping.js';

const catalog = await openCatalog([]);
const sourceOf = (name) => readFileSync(sharedData('fboss/mapping', `${name}.json`), 'utf8');
const portIn = (platform, name, profile) => platform.layout(new Map([[name, profile]])).ports[0];

describeWith(['data'], 'wiring against the FBOSS mappings', () => {
  it.each(['minipack', 'yamp', 'wedge100', 'wedge400'])('%s: every lane of every port and profile', async (model) => {
    const expected = wiringInSource(JSON.parse(sourceOf(model)));
    const text = await importMapping(sourceOf(model), 'mapping.json', { name: 'fresh' });
    for (const platform of [await catalog.get(model), await (await catalog.withText(text, 'f')).get('fresh')]) {
      const found = expected.map((row) => ({ ...row, wiring: wiringOfPort(portIn(platform, row.name, row.profile)) }));
      expect(found).toEqual(expected);
      expect([...platform.ports().values()].flat()).toHaveLength(expected.length);
    }
  });

  it('modelA is Minipack, renumbered, with the ports of pim1 exchanged', async () => {
    const source = wiringInSource(JSON.parse(sourceOf('minipack')));
    const modelA = await catalog.get('modelA');
    const lanesFrom = { 'eth2/2/1': 'eth2/6/1', 'eth2/6/1': 'eth2/2/1' };
    const cageFrom = { 'eth2/2/1': 'eth2/10/1', 'eth2/10/1': 'eth2/2/1' };
    expect(source).toHaveLength(256);
    for (const { name, profile } of source) {
      const of = (other = name) => source.find((row) => row.name === other && row.profile === profile).wiring;
      const [slot, cage] = name.match(/\d+/g).map(Number);
      const number = (slot - 2) * 16 + cage;
      const port = portIn(modelA, name, profile);
      expect(wiringOfPort(port)).toEqual({ ...of(lanesFrom[name]), number, module: of(cageFrom[name]).module });
      expect(port.sdkName).toBe(`ce${number - 1}`);
    }
  });
});

describe('shipped platforms', () => {
  it.each([
    ['eth2/2/1', 2, { pim: 1, number: 2 }, 3, { pim: 1, number: 10 }],
    ['eth4/9/1', 41, { pim: 3, number: 3, id: 0x48 }, 2, { pim: 3, number: 9 }],
  ])('modelA wires %s as its table says', async (name, number, gearbox, channel, cage) => {
    const { ports } = (await catalog.get('MODELA')).layout();
    const port = ports.find((each) => each.name === name);
    expect(port).toMatchObject({ asicPort: { number }, xphy: { gearbox, channel }, module: { cage } });
  });

  it.each([
    ['modelA', 8, 32, { 100000: 128 }],
    ['minipack', 8, 32, { 100000: 128 }],
    ['yamp', 8, 64, { 100000: 128 }],
    ['wedge100', 0, 0, { 100000: 32 }],
    ['wedge400', 0, 0, { 400000: 16, 200000: 32 }],
  ])(
    '%s has its default configuration, and is known by its own product name',
    async (name, pims, gearboxes, speeds) => {
      const platform = await catalog.get(name);
      const layout = platform.layout();
      const counts = {};
      for (const { profile } of layout.ports) counts[profile.speedMbps] = (counts[profile.speedMbps] ?? 0) + 1;
      expect([layout.pims.length, layout.gearboxes.length, counts]).toEqual([pims, gearboxes, speeds]);
      expect(layout.ports.every(({ module }) => layout.cages.includes(module.cage))).toBe(true);
      expect(await catalog.recognise('fboss', platform.productName)).toBe(platform);
      expect(platform.registers !== undefined).toBe(name === 'modelA');
    },
  );

  it.each([
    ['MINIPACK_CHASSIS', 'minipack'],
    ['MINIPHOTON', 'minipack'],
    ['DCS-7368X4', 'yamp'],
    ['Wedge100S12V', 'wedge100'],
    ['WEDGE400-T2', 'wedge400'],
    ...['MINIPACK2', 'Minipack3N', 'WEDGE400C', 'Wedge400c-EVT', 'WEDGE', 'MODELA2', ''].map((name) => [
      name,
      undefined,
    ]),
  ])('recognises "%s" as %s', async (product, model) => {
    expect((await catalog.recognise('fboss', product))?.name).toBe(model);
    expect(await catalog.recognise('sonic', product)).toBeUndefined();
  });

  it('gives switches that run alike the same layout object', async () => {
    const platform = await (await openCatalog([])).get('modelA');
    const running = (id) => new Map(platform.layout().ports.map(({ name }) => [name, id]));
    expect(platform.layout(running(8))).toBe((await catalog.get('modelA')).layout());
    expect(platform.layout(running(4))).toBe(platform.layout(running(4)));
    expect(platform.layout(running(4)).ports[0].profile).toEqual({ id: 4, speedMbps: 40_000, fec: 'none' });
  });

  it('keeps a port or profile that it does not know, without lanes, and says so', async () => {
    const layout = (await catalog.get('minipack')).layout(new Map(Object.entries({ 'eth2/1/1': 39, 'eth77/1/1': 8 })));
    expect(layout.ports.map(({ iphy }) => iphy.lanes)).toEqual([[], []]);
    expect(layout.incomplete).toContain('eth2/1/1, eth77/1/1');
  });

  it("uses the build's copy until its source changes or it is damaged", async () => {
    const folder = mkdtempSync(join(tmpdir(), 'diag-platforms-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const [sources, compiled] = [join(folder, 'platforms'), join(folder, 'dist')];
    cpSync(packagePath('platforms'), sources, { recursive: true });
    await precompileShipped(compiled);
    const load = (model) =>
      entriesIn(sources, compiled)
        .find(({ name }) => name === model)
        .platform();
    const edit = (path, from, to) => writeFileSync(path, readFileSync(path, 'utf8').replace(from, to));

    expect((await load('modelA')).layout()).toEqual((await catalog.get('modelA')).layout());
    edit(join(compiled, 'yamp.json'), '"description":"', '"description":"built ');
    expect((await load('yamp')).description).toMatch(/^built /);
    edit(join(sources, 'yamp.yaml'), 'description: ', 'description: edited ');
    expect((await load('yamp')).description).toMatch(/^edited /);
    writeFileSync(join(compiled, 'minipack.json'), '{"name":');
    expect((await load('minipack')).layout().ports).toHaveLength(128);
  });
});
