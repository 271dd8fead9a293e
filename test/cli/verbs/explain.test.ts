import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { explainable } from '../../../src/cli/verbs/explain.js';
import { runVerb } from '../../../src/cli/verbs/index.js';
import { openHost } from '../../../src/host/open.js';
import { indexFrom } from '../../../src/report/reference-index.js';
import { diag } from '../../support/cli.js';
import { memoryIo } from '../../support/io.js';

const STACK = ['stack', '--pack', join(import.meta.dirname, '../../../examples/packs/stack.yaml')];
const explained = async (...args) => (await diag(...args, '--json')).json.explanations;

describe('explain', () => {
  it("gives a check's meaning, owner, causes, next step, and the commands that check sends", async () => {
    const [snr, ...others] = await explained('sim', 'tor:eth4/9/1.link.xphy_sys.lane1', 'explain', 'snr');
    const { results } = (await diag('sim', 'tor:eth4/9/1.link.xphy_sys.lane1', 'check', '--json')).json;
    expect(others).toEqual([]);
    expect(snr).toMatchObject({ type: 'check', id: 'sys_lane.SNR', owner: 'gearbox' });
    expect(snr.explainedBy).toContain('xphy.responding');
    expect(snr.explains).toContain('sys_lane.peak');
    expect(snr.commands).toEqual(results.find(({ check }) => check === 'SNR').evidence.map(({ command }) => command));
    const { stdout } = await diag('sim', 'explain', 'SNR');
    for (const text of [snr.description, 'next step:', 'xphy lw_dsc']) expect(stdout).toContain(text);
  });

  it('names the source of each limit', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'diag-explain-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const pack = join(folder, 'site.yaml');
    writeFileSync(pack, 'version: 1\nlimits:\n  xphy_sys.snr_min_db: 17\n');
    const limit = async (host, name, ...args) => (await explained(host, 'explain', name, ...args))[0].limits[0];
    expect(await limit('sim:sonic', 'flaps')).toMatchObject({ name: 'link.flaps_fail', value: 5, source: 'default' });
    expect(await limit('sim', 'SNR')).toMatchObject({ value: 16, source: 'platform file' });
    expect(await limit('sim', 'SNR', '--pack', pack)).toMatchObject({ value: 17, source: `pack ${pack}:3` });
    const set = ['--pack', pack, '-n', 'xphy_sys.snr_min_db=17'];
    expect(await limit('sim', 'SNR', ...set)).toMatchObject({ value: 17, source: 'setting' });
    expect(await limit('sim', 'rx_power')).toMatchObject({ value: -14.5, unit: 'dBm', source: "the module's own" });
  });

  it.each([
    [
      ['explain', 'LOS'],
      ['system.platform.pim[1..8].qsfp[1..16]', 'system.platform.pim[1..8].xphy[1..4].lane[0..3]'],
    ],
    [
      ['eth2/2/1', 'explain', 'LOS'],
      ['system.platform.pim1.xphy2.lane3', 'system.platform.pim1.qsfp10'],
    ],
    [['eth2/2/1.link.qsfp', 'explain', 'LOS'], ['system.platform.pim1.qsfp10']],
    [['explain', 'platform.pim2.qsfp3.LOS'], ['system.platform.pim2.qsfp3']],
    [['sdk', 'explain', 'run_env.disk'], ['system.agent.process.run_env']],
    [['explain', 'psu'], ['system.platform.psu[1..4]']],
    [['eth2/2/1', 'explain'], ['system.intf[eth2/2/1]']],
  ])('finds %j nearest to where it is asked', async (words, places) => {
    expect((await explained('sim', ...words)).map(({ foundAt }) => foundAt).sort()).toEqual(places.sort());
  });

  it('explains a node and a setting', async () => {
    const [intf] = await explained('sim', 'explain', 'eth2/2/1');
    expect(intf).toMatchObject({ type: 'node', children: ['link'] });
    expect(intf.dependencies).toContain('..platform.pim1.qsfp10 == OK');
    const [limit] = await explained('sim:sonic', 'explain', 'link.ber_fail');
    expect(limit).toMatchObject({ type: 'setting', value: 2.4e-4, source: 'default', usedBy: ['link.ber'] });
  });

  it('says why a reading is missing, and suggests a name', async () => {
    expect((await diag('sim', 'eth2/2/1', 'explain', 'rx_power', '-n', 'fault=qsfp.absent@eth2/2/1')).code).toBe(0);
    expect((await diag('sim', ...STACK, 'explain', 'ping')).stdout).toContain('Its reading is UNKNOWN here');
    expect(await diag('sim', 'explain', 'rx_powr')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('rx_power'),
    });
  });

  it("explains a pack's members", async () => {
    const [space] = await explained('sim', ...STACK, 'explain', 'space');
    expect(space).toMatchObject({ owner: 'storage', explainedBy: ['disk.folder'], commands: ['df -P /var/lib/redis'] });
    expect(space.limits[0]).toMatchObject({ name: 'disk_full_percent', value: '98' });
    const [save] = await explained('sim', ...STACK, 'explain', 'save');
    expect(save).toMatchObject({ disruptive: true, commands: ['redis-cli -e -p 6379 save'] });
  });

  it.each(['modelA', 'sonic', 'server'])('explains all that %s has, with no write and no neighbour', async (model) => {
    const asked = [];
    const findNeighbour = async (name) => void asked.push(name);
    const host = await openHost(`sim:${model}`, { settings: { peer: 'auto' }, findNeighbour });
    const { checks, cmds } = indexFrom([host.root]);
    const names = new Set(explainable(host, { checks, cmds, kinds: [] }).filter((name) => !name.includes('.')));
    const nodes = [host.resolve('intf[*]')[0]];
    for (const name of names) {
      const io = memoryIo();
      await runVerb('explain', { host, nodes, path: '', args: [name], flags: { yes: true, force: true }, io });
      expect(io.stdout).toContain(`] ${name}`);
    }
    expect(host.connection.simulator.log.filter(({ wrote }) => wrote)).toEqual([]);
    expect(host.runner.log.commands.filter((line) => line.includes(' set '))).toEqual([]);
    expect(asked).toEqual([]);
  });
});

describe('find', () => {
  const found = async (...args) => (await diag(...args, '--json')).json.matches;

  it('searches nodes, members and settings, names first', async () => {
    const matches = await found('sim', 'find', 'SNR');
    expect(matches[0]).toMatchObject({ type: 'check', name: 'sys_lane.SNR' });
    expect(matches.map(({ name }) => name)).toContain('xphy_sys.snr_min_db');
    expect((await found('sim', 'find', 'ce40'))[0].paths).toEqual(['system.intf[eth4/9/1].link']);
    expect((await found('sim', 'find', 'light', 'arrives')).map(({ name }) => name)).toEqual(['qsfp.LOS']);
    expect((await found('sim', ...STACK, 'find', 'PING'))[0]).toMatchObject({ name: 'database.ping' });
  });

  it('looks under the node first, and then everywhere', async () => {
    expect((await found('sim', 'eth2/2/1', 'find', 'qsfp.LOS'))[0].paths).toEqual(['system.platform.pim1.qsfp10']);
    expect((await found('sim', 'eth2/2/1', 'find', 'psu'))[0].paths).toHaveLength(4);
  });

  it('prints paths that can be pasted back', async () => {
    const [, path] = (await diag('sim', 'find', 'sys_lane.SNR')).stdout.split('\n');
    expect((await diag('sim', path.trim(), 'show', '--json')).json.nodes).toHaveLength(256);
  });

  it('takes a word as text, and needs one', async () => {
    expect(await diag('sim', 'find', '(.*')).toMatchObject({ code: 0, stdout: 'Nothing matches "(.*".\n' });
    expect((await diag('sim', 'find')).code).toBe(2);
  });

  it('says so when a fleet is too large to search whole', async () => {
    const { json } = await diag('sim:fleet', 'find', 'health', '--json', '-n', 'racks=520', '-n', 'servers=100');
    expect(json.partial).toBe(true);
    expect(json.matches.map(({ name }) => name)).toContain('servers.health');
  });
});
