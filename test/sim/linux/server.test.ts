import { describe, expect, it } from 'vitest';
import { healthySwitch } from '../../../src/sim/build.js';
import { linuxServerPersonality, serverLayout } from '../../../src/sim/linux/index.js';
import { Simulator } from '../../../src/sim/simulator.js';
import { Runner } from '../../../src/transport/runner.js';
import { openLinux } from '../../drivers/linux/scripted-host.js';
import { diag } from '../../support/cli.js';

const checkWith = (fault, path = 'server:intf[eth0]') =>
  diag('sim:server', path, 'check', '--json', '-n', `fault=${fault}@eth0`);

describe('the simulated server', () => {
  it('is healthy, and one link takes three round trips', async () => {
    const whole = await diag('sim:server', 'check', '--json');
    expect([whole.code, whole.json.status, whole.json.model]).toEqual([0, 'OK', 'server']);
    const { json } = await diag('sim:server', 'server:intf[eth1]', 'check', '--json');
    expect([json.status, json.roundTrips]).toEqual(['OK', 3]);
    expect(json.commands.filter((line) => line.startsWith('sudo'))).toEqual(['sudo -n ethtool -m eth1 hex on']);
  });

  it.each(['qsfp.absent', 'qsfp.los', 'qsfp.tx_disabled', 'qsfp.overheat', 'qsfp.i2c_stuck'])(
    'has %s traced to the module, and leaves the other port well',
    async (fault) => {
      const { json } = await checkWith(fault);
      expect(json.rootCauses.map(({ path }) => path)).toEqual(['system.platform.qsfp1']);
      expect((await checkWith(fault, 'server:intf[eth1]')).json.status).toBe('OK');
    },
  );

  it("passes on the firmware's reason for a FEC mismatch", async () => {
    const { json } = await checkWith('port.fec_mismatch');
    expect(json.rootCauses).toMatchObject([{ path: 'system.intf[eth0]' }]);
    expect(json.results).toContainEqual(
      expect.objectContaining({ summary: expect.stringContaining('Logical mismatch') }),
    );
  });

  it('serves the lanes of a CMIS module page by page, and is never written to', async () => {
    const simulator = new Simulator(healthySwitch('h', serverLayout()), [linuxServerPersonality]);
    simulator.box.modules.get(1).spec = 'CMIS';
    const { device, layout } = await openLinux(new Runner(simulator));
    const { value } = await device.module(layout.cages[0]);
    expect(value).toMatchObject({ spec: 'CMIS', moduleState: 'ModuleReady', partial: undefined });
    expect(value.lanes.map(({ rxPowerDbm }) => Math.round(rxPowerDbm))).toEqual([-1, -1, -1, -1]);
    expect(simulator.log.filter(({ wrote }) => wrote)).toEqual([]);
  });
});
