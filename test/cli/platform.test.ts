import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { packagePath } from '../../src/base/package-root.js';
import { openHost } from '../../src/host/open.js';
import { vocabulary } from '../../src/nodes/system/roles.js';
import { wiringInSource } from '../platform/source-mapping.js';
import { diag } from '../support/cli.js';
import { describeWith, sharedData } from '../support/needs.js';

const folder = mkdtempSync(join(tmpdir(), 'diag-platform-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const EXAMPLE = packagePath('examples/platforms/leaf32.yaml');
const example = readFileSync(EXAMPLE, 'utf8');

describe('diag platform', () => {
  it('lists the added and the shipped models', async () => {
    const { json } = await diag('platform', 'list', '--json', '--platform', EXAMPLE);
    expect(json.platforms.map(({ name }) => name)).toEqual([
      'leaf32',
      'minipack',
      'modelA',
      'wedge100',
      'wedge400',
      'yamp',
    ]);
    expect((await diag('platform', 'list')).stdout).toMatch(/^wedge400 +WEDGE400 +TH3 +48 +48 +0 /m);
  });

  it('shows wiring, and a file that validates even when saved on Windows', async () => {
    const { stdout } = await diag('platform', 'show', 'modela');
    expect(stdout).toMatch(/^eth2\/2\/1 +100G \(8\) +port2 BC4:6,7 +pim1.xphy2 .* pim1.qsfp10 /m);
    const text = (await diag('platform', 'show', 'modelA', '--yaml')).stdout;
    const copy = saved('copy.yaml', Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le'));
    expect(await diag('platform', 'validate', copy)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('128 ports'),
    });
  });

  const broken = saved('broken.yaml', example.replace('qsfp: 1-32\n', 'qsfp: 2-33\n'));
  const dependent = (name, line) => saved(name, `${example}dependencies:\n  ${line}\n`);
  it.each([
    [['platform'], 'needs a verb'],
    [['platform', 'show', 'minipak'], 'nearest: minipack'],
    [['platform', 'validate', broken], 'broken.yaml:27: ports[0].qsfp: eth1/32/1: qsfp33 is not under cages'],
    [['--platform', broken, 'sim', 'check'], 'broken.yaml:27: ports[0].qsfp'],
    [['platform', 'validate', dependent('text.yaml', 'intf: [all is well]')], 'text.yaml:31: dependencies.intf[0]'],
    [['platform', 'validate', dependent('kind.yaml', 'intff: [link == OK]')], 'kind.yaml:31: dependencies.intff'],
    [['platform', 'validate', join(folder, 'absent.yaml')], 'no such file'],
    [['platform', 'list', '--platform', EXAMPLE, '--platform', saved('again.yaml', example)], 'both define leaf32'],
    [['platform', 'import', EXAMPLE], '--name'],
    [['platform', 'import', EXAMPLE, '--name', 'x'], 'not an FBOSS platform mapping'],
  ])('exits 2 with one line for bad input (%#)', async (args, message) => {
    const { code, stdout, stderr } = await diag(...args);
    expect([code, stdout, stderr.trimEnd().split('\n').length]).toEqual([2, '', 1]);
    expect(stderr).toContain(message);
  });
});

describe('the page on adding a model', () => {
  it('shows the example file as it is', () => {
    expect(readFileSync(packagePath('docs/add-a-model.md'), 'utf8')).toContain(`\`\`\`yaml\n${example}\`\`\``);
  });

  it('gives a model that simulates, and whose faults are traced', async () => {
    const check = (...more) => diag('--platform', EXAMPLE, 'sim:leaf32', ...more, 'check', '--json');
    expect(await check()).toMatchObject({ code: 0, json: { model: 'leaf32', status: 'OK' } });
    expect(await check('-n', 'fault=qsfp.los@eth1/7/1')).toMatchObject({
      code: 1,
      json: { rootCauses: [{ path: 'system.platform.qsfp7', affects: ['eth1/7/1'] }] },
    });
  });
});

describe('modelA', () => {
  it('derives dependencies from the wiring', async () => {
    const { stdout } = await diag('sim', 'tor:intf[eth2/2/1]', 'show', 'deps');
    for (const part of ['asic.port2', 'platform.pim1.xphy2', 'platform.pim1.qsfp10']) {
      expect(stdout).toContain(`..${part} == OK`);
    }
  });

  it('has every kind of node that a platform file may name, and no other', async () => {
    const host = await openHost('sim');
    const rolesUnder = (node) => [node.role, ...node.children().flatMap(rolesUnder)];
    expect([...new Set(rolesUnder(host.root))].sort()).toEqual([...vocabulary.kinds()].sort());
    await host.close();
  });

  it("judges by a copy's limits, and follows its dependencies", async () => {
    const text = (await diag('platform', 'show', 'modelA', '--yaml')).stdout
      .replace('peak_max: 28', 'peak_max: 11')
      .replace('dependencies:\n', 'dependencies:\n  intf: [..platform.psu1 == OK]\n');
    const port = ['--platform', saved('strict.yaml', text), 'sim', 'tor:intf[eth4/9/1]'];
    expect(await diag(...port, 'check', 'xphy.lane1')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('above 11'),
    });
    expect((await diag(...port, 'show', 'deps')).stdout).toContain('..platform.psu1 == OK');
  });

  it('reads one gearbox lane with one exact command', async () => {
    const { code, stderr } = await diag('sim', 'tor:intf[eth4/9/1]', 'check', 'xphy.lane1', '-v');
    expect(code).toBe(0);
    expect(stderr).toContain(
      "bcm_shell sim --timeout 3000 -c 'xphy lw_dsc phy_id=0x48 if_side=1 lane_mask=0x100000'\n",
    );
  });

  it.each(['sim', 'sim:demo'])('starts bcm_shell three times for the whole of %s', async (host) => {
    const { json } = await diag(host, 'check', '--json');
    expect(json.commands.filter((line) => line.startsWith('bcm_shell '))).toHaveLength(3);
  });
});

describeWith(['data'], 'FBOSS mappings through the CLI', () => {
  it('imports a mapping that then simulates', async () => {
    const options = ['--name', 'fuji', '--product', 'MINIPACK2', '--asic', 'TH4'];
    const { stdout } = await diag('platform', 'import', sharedData('fboss/mapping/yamp.json'), ...options);
    const checked = await diag('--platform', saved('fuji.yaml', stdout), 'sim:fuji', 'check', '--json');
    expect(checked).toMatchObject({ code: 0, json: { model: 'fuji', status: 'OK' } });
  });

  it.each(['minipack', 'yamp', 'wedge100', 'wedge400'])(
    '%s: xphy_map equals the mapping',
    { timeout: 120_000 },
    async (model) => {
      const mapping = JSON.parse(readFileSync(sharedData('fboss/mapping', `${model}.json`), 'utf8'));
      const source = wiringInSource(mapping);
      const { ports } = (await diag('platform', 'show', model, '--json')).json.layout;
      for (const { name, profile } of ports) {
        const { json } = await diag(`sim:${model}`, `tor:intf[${name}].link`, 'xphy_map', '--json');
        const { iphy, xphy, module } = source.find((row) => row.name === name && row.profile === profile.id).wiring;
        expect(json).toMatchObject({ iphy, module });
        expect(json.xphy?.phyId).toBe(xphy?.id);

        // Lane by lane, against the board's own connections, which the importer does not take its lanes from.
        const { pins } = Object.values(mapping.ports).find((port) => port.mapping.name === name).mapping;
        for (const { a, z } of pins.filter((pin) => iphy.lanes.includes(pin.a.lane))) {
          const rows = json.lanes.filter((row) => row.iphy === a.lane);
          const line = z.junction?.line;
          expect(rows.flatMap((row) => row.module)).toEqual((line ?? [{ z }]).map((pin) => pin.z.end.lane));
          if (!line) continue;
          expect(rows.flatMap((row) => row.xphyLine)).toEqual(line.map((pin) => pin.a.lane));
          expect(rows[0].xphySys).toEqual([z.junction.system.lane]);
        }
      }
    },
  );
});
