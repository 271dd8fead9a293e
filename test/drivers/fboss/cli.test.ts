import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { diag } from '../../support/cli.js';

const causes = ({ json }) => json.rootCauses.map(({ path }) => path);

it.each(['modelA', 'minipack'])('checks one link and the whole of a %s in three round trips', async (model) => {
  for (const path of ['tor:intf[eth2/2/1]', 'tor:system']) {
    const { json } = await diag(`sim:${model}`, path, 'check', '--json');
    expect([json.status, json.roundTrips]).toEqual(['OK', 3]);
  }
});

it('needs five when a whole PIM cannot be read, and blames its FPGA', async () => {
  const result = await diag('sim:minipack', '-n', 'fault=pim.fpga@eth3/1/1', 'check', '--json');
  expect([causes(result), result.json.roundTrips]).toEqual([['system.platform.pim2.fpga'], 5]);
});

it.each([
  ['pim.fpga', 'alive', ['piminfo', 'pim_present']],
  ['pim.absent', 'present', ['pim_present', 'show port']],
])('gives as evidence of %s all that the verdict rests on', async (fault, name, commands) => {
  const { json } = await diag('sim', '-n', `fault=${fault}@eth2/1/1`, 'check', '--json');
  const { evidence } = json.results.find(({ check, status }) => check === name && status === 'FAIL');
  for (const command of commands) expect(JSON.stringify(evidence)).toContain(command);
});

it('names a dead agent, and still judges the modules', async () => {
  const faults = ['-n', 'fault=agent.down', '-n', 'fault=qsfp.overheat@eth1/2/1'];
  const result = await diag('sim:wedge400', ...faults, 'check', '--json');
  expect(causes(result)).toContain('system.agent.process');
  const hot = { path: 'system.platform.qsfp2', check: 'temperature', status: 'FAIL' };
  expect(result.json.results).toContainEqual(expect.objectContaining(hot));
});

it('replays one link from a snapshot of a switch with a stuck module', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'diag-fboss-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, 'switch.snapshot');
  await diag('snapshot', 'sim:wedge100', '-n', 'fault=qsfp.i2c_stuck@eth1/2/1', '-o', file);
  const check = (port) => diag(`file:${file}`, `tor:intf[${port}]`, 'check', '--json');
  expect(causes(await check('eth1/2/1'))).toEqual(['system.platform.qsfp2']);
  expect((await check('eth1/3/1')).json.status).toBe('OK');
});
