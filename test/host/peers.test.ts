import { describe, expect, it } from 'vitest';
import { openHost } from '../../src/host/open.js';
import { loadPacks } from '../../src/packs/load.js';
import { openSimulator } from '../../src/sim/open.js';
import { diag } from '../support/cli.js';
import { memoryIo } from '../support/io.js';

const FAR = 'sim:minipack';
const both = async (...settings) =>
  (
    await diag(
      'sim',
      'eth2/2/1',
      'check',
      '--json',
      ...[`peer=${FAR}:eth3/1/1`, ...settings].flatMap((one) => ['-n', one]),
    )
  ).json;

describe('both ends of a link', () => {
  it('agree when all is well, and give the loss', async () => {
    const { status, results } = await both();
    expect(status).toBe('OK');
    expect(results.filter(({ check }) => check === 'fibre').map(({ summary }) => summary)).toEqual([
      expect.stringMatching(/from sim:minipack:eth3\/1\/1 to eth2\/2\/1 loses 1\.\d dB/),
      expect.stringMatching(/from eth2\/2\/1 to sim:minipack:eth3\/1\/1 loses 1\.\d dB/),
    ]);
  });

  it.each([
    ['fault=qsfp.los@eth2/2/1', undefined, 'system.intf[eth2/2/1].link', /fibre from sim:minipack.* loses over 40/],
    ['peer_fault=qsfp.los@eth3/1/1', undefined, 'system.intf[eth2/2/1].link', /fibre from eth2\/2\/1 .* loses over 40/],
    ['fault=qsfp.rx_low@eth2/2/1', undefined, 'system.intf[eth2/2/1].link', /loses 17/],
    ['fault=port.remote_fault@eth2/2/1', undefined, 'system.intf[eth2/2/1].link', /fibre from eth2\/2\/1/],
    ['peer_fault=qsfp.tx_disabled@eth3/1/1', FAR, 'system.platform.pim2.qsfp1', /laser is switched off/],
    ['fault=qsfp.tx_disabled@eth2/2/1', undefined, 'system.platform.pim1.qsfp10', /laser is switched off/],
    ['peer_fault=qsfp.absent@eth3/1/1', FAR, 'system.platform.pim2.qsfp1', /no module/],
    ['peer_fault=port.admin_down@eth3/1/1', FAR, 'system.intf[eth3/1/1]', /shut down/],
    ['fault=port.fec_mismatch@eth2/2/1', undefined, 'system.intf[eth2/2/1]', /this end has no FEC, .* has RS528/],
    ['peer_fault=port.fec_mismatch@eth3/1/1', FAR, 'system.intf[eth3/1/1]', /this end has RS528 FEC, .* has no FEC/],
    ['fault=port.speed_mismatch@eth2/2/1', FAR, 'system.intf[eth3/1/1]', /this end has 100G, .* has 40G/],
  ])('%s is put at the right end and part', async (setting, host, path, summary) => {
    const { rootCauses } = await both(setting);
    expect(rootCauses.map((cause) => [cause.host, cause.path, cause.summary])).toEqual([
      [host, path, expect.stringMatching(summary)],
    ]);
    expect(rootCauses[0].candidates).toBeUndefined();
  });

  it('show a cut fibre beside a dead gearbox at the far end, whose lasers are lit', async () => {
    const { rootCauses } = await both('fault=qsfp.los@eth2/2/1', 'peer_fault=xphy.dead@eth3/1/1');
    expect(rootCauses.map(({ host, checkId }) => [host, checkId])).toEqual([
      [FAR, 'peer.health'],
      [undefined, 'peer.fibre'],
    ]);
  });

  it.each([
    [true, ['peer.fibre']],
    [false, ['peer.health', 'peer.fibre']],
  ])("show a cut fibre beside a far pack's failure, where standalone is %s", async (standalone, causes) => {
    const mtu = {
      name: 'mtu',
      at: 'intf',
      when: { os: 'sonic' },
      reading: 'port.state',
      field: 'mtu',
      expect: { is: 1 },
      standalone,
      action: 'Set it.',
    };
    const host = await openHost('sim', {
      extensions: [await loadPacks([{ version: 1, checks: [mtu] }])],
      settings: { peer: 'sim:sonic:Ethernet8', fault: 'qsfp.los@eth2/2/1' },
    });
    expect((await host.check('eth2/2/1')).rootCauses.map(({ checkId }) => checkId)).toEqual(causes);
  });
});

describe('a neighbour that a device names', () => {
  const line = ['sim', 'eth2/2/1', 'check', '--peer', '--json'];

  it('is not contacted unless the user agrees', async () => {
    for (const io of [memoryIo(), memoryIo({ answers: ['n'] })]) {
      const { code, json } = await diag(...line, io);
      expect([code, json.unknowns.map(({ summary }) => summary)]).toEqual([
        3,
        [expect.stringContaining('peer2:eth0 was not contacted')],
      ]);
    }
    expect((await diag(...line, memoryIo({ answers: ['y'] }))).json.status).toBe('OK');
  });

  it.each(['local', 'sim', 'file:/etc/passwd', '-oProxyCommand=x', 'root@x', 'a b'])(
    'is never taken as %s',
    async (name) => {
      const transport = await openSimulator('modelA');
      transport.box.ports.get('eth2/2/1').far.host = name;
      const asked = [];
      const findNeighbour = async (host) => void asked.push(host);
      const report = await (await openHost('sim', { transport, findNeighbour, settings: { peer: 'auto' } })).check(
        'eth2/2/1',
      );
      expect([asked, report.unknowns.map(({ summary }) => summary)]).toEqual([
        [],
        [expect.stringContaining("is no host's name")],
      ]);
    },
  );
});
