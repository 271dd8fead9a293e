import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { openHost } from '../../../src/host/open.js';
import { openSimulator } from '../../../src/sim/open.js';
import { diag } from '../../support/cli.js';
import { describeWith, sharedData } from '../../support/needs.js';
import { folderWith, simulated, techsupport } from './support.js';

describe('sim:sonic', () => {
  it('is healthy, in at most five round trips with a second sample', async () => {
    const { code, json } = await diag('sim:sonic', 'check', '--json', '-n', 'sample=10ms');
    expect([code, json.status]).toEqual([0, 'OK']);
    expect(json.roundTrips).toBeLessThanOrEqual(5);
  });

  it.each([
    ['qsfp.low_power', 'system.platform.qsfp29'],
    ['iphy.pll', 'system.asic.ports.port113'],
    ['port.flapping', 'system.intf[Ethernet224]'],
  ])('finds %s in three round trips, though it needs more than the databases', async (fault, path) => {
    const { json } = await diag('sim:sonic', 'tor:intf[etp29]', 'check', '--json', '-n', `fault=${fault}@Ethernet224`);
    expect(json.rootCauses.map((cause) => [cause.path, cause.status])).toEqual([[path, 'FAIL']]);
    expect(json.roundTrips).toBe(3);
  });
});

describe('a faulty link, when the command that would show it', () => {
  const fails = { stdout: '', stderr: 'failed', code: 1 };

  it.each([
    ['fails', 'port.flapping@Ethernet224', 'sairedis.rec', fails],
    ['finds nothing', 'port.flapping@Ethernet224', '[P_]', { stdout: '{}', stderr: '', code: 0 }],
    ['fails', 'port.admin_down@Ethernet224', '[DP]', fails],
    ['fails', 'agent.down', 'systemctl', fails],
  ])('%s, does not pass: %s', async (_, fault, word, answer) => {
    const sim = await openSimulator('sonic', { faults: [fault] });
    const run = async (commands) =>
      commands.map(({ argv }) => (argv.join().includes(word) ? answer : sim.answer(argv)));
    const host = await openHost('tor1', { transport: { run, close: async () => {} } });
    expect((await host.check('intf[Ethernet224]')).status).toMatch(/^(UNKNOWN|FAIL)$/);
  });
});

it('a healthy switch is not OK from a truncated archive, and the report says why', async () => {
  const sim = simulated();
  const names = ['APPL_DB', 'ASIC_DB', 'CONFIG_DB', 'COUNTERS_DB', 'STATE_DB'];
  const files = names.map((name) => [`dump/${name}.json`, sim.answer(['sonic-db-dump', '-n', name]).stdout]);
  const whole = gzipSync(readFileSync(techsupport({ ...Object.fromEntries(files), 'log/syslog': 'line\n' })));
  const folder = folderWith({ 'whole.tar.gz': whole, 'cut.tar.gz': whole.subarray(0, -30) });
  expect((await diag(`file:${join(folder, 'whole.tar.gz')}`, 'check')).code).toBe(0);
  const cut = await diag(`file:${join(folder, 'cut.tar.gz')}`, 'check');
  expect(cut.code).toBe(3);
  expect(cut.stdout).toContain('the archive is truncated');
});

describeWith(['data'], "SONiC's own test databases", () => {
  const host = `file:${sharedData('sonic/switch')}`;

  it("name the high temperature of Ethernet0's module", async () => {
    const { code, json } = await diag(host, 'tor:intf[Ethernet0]', 'check', '--json');
    expect(code).toBe(1);
    expect(json.rootCauses).toMatchObject([
      { path: 'system.platform.qsfp0', summary: expect.stringContaining('High temperature') },
    ]);
  });

  it('have each link up or down as show interfaces status does', async () => {
    const { results } = (await diag(host, 'check', '--json')).json;
    const shown = readFileSync(sharedData('sonic/show-interface-status.txt'), 'utf8');
    const rows = [...shown.matchAll(/^ *(Ethernet\d+) .* (up|down) +up /gm)];
    expect(rows).toHaveLength(10);
    for (const [, name, oper] of rows) {
      const link = results.find(({ path, check }) => path === `system.intf[${name}].link` && check === 'ps_up');
      expect([name, link.status]).toEqual([name, oper === 'up' ? 'OK' : 'FAIL']);
    }
  });
});
