import { expect, it, onTestFinished } from 'vitest';
import { openHost } from '../../src/host/open.js';
import { openSimulator } from '../../src/sim/open.js';
import { serveSimulator } from '../../src/sim/serve/index.js';

it.each([
  ['minipack', 'eth2/2/1', 'eth2/2/1', 3],
  ['minipack', 'eth2/2/1', '', 5],
  ['sonic', 'Ethernet2', 'Ethernet2', 3],
  ['sonic', 'Ethernet2', '', 5],
  ['modelA', 'eth2/2/1', 'eth2/2/1', 3],
  ['modelA', 'eth2/2/1', '', 5],
])('over SSH, %s with %s dark checks "%s" in at most %i round trips', async (model, port, path, most) => {
  const simulator = await openSimulator(model, { hostname: 'rsw1', faults: [`qsfp.los@${port}`] });
  const served = await serveSimulator(simulator);
  onTestFinished(() => served.close());
  const host = await openHost(served.host, {
    settings: { ssh_config: served.configFile },
    ssh: { env: { PATH: served.dir } },
  });
  const report = await host.check(path, { brief: true });
  await host.close();
  expect([report.rootCauses.length, report.unknowns.length, report.ports.length]).toEqual([1, 0, path ? 1 : 128]);
  // Counted by the server.
  expect(served.counts.connections).toBe(1);
  expect(served.counts.batches).toBeLessThanOrEqual(most);
  expect(simulator.log.filter(({ argv }) => argv[0] === 'bcm_shell').length).toBeLessThanOrEqual(3);
});
