import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { packagePath } from '../../src/base/package-root.js';
import { openHost } from '../../src/host/open.js';
import { takeSnapshot } from '../../src/host/snapshot.js';
import { packCommand } from '../../src/packs/command.js';
import { replay } from '../../src/transport/replay.js';
import { Runner } from '../../src/transport/runner.js';
import { readSnapshot, writeSnapshot } from '../../src/transport/snapshot-file.js';
import { fromVersion1 } from '../../src/transport/snapshot-v1.js';
import { platforms, smallFboss, smallServer, smallSonic } from '../support/small-hosts.js';
import { scratch } from '../transport/contract.js';

// The fixtures are never made again.
const fixture = (name) => packagePath(`test/fixtures/${name}.snap`);
const checked = async (file) => (await openHost(`file:${file}`, { platforms })).check();
const verdicts = ({ status, results }) => [
  status,
  ...results.map(({ path, check, status }) => `${path} ${check} ${status}`),
];
const gapsIn = ({ notExamined }) => notExamined.filter(({ why }) => why.includes('this snapshot was taken'));

function written(snapshot) {
  const file = join(scratch(), 'host.snap');
  writeSnapshot(file, snapshot);
  return file;
}

/** From here on, every driver words every command differently. */
function rewordCommands() {
  const { read } = Runner.prototype;
  const spy = vi.spyOn(Runner.prototype, 'read').mockImplementation(function (request) {
    return read.call(this, { ...request, argv: ['env', ...request.argv, '--reworded'] });
  });
  onTestFinished(() => spy.mockRestore());
}

describe('a snapshot of a faulty switch', () => {
  it.each(['v1-modelA', 'v1-minipack', 'v1-sonic', 'v1-server', 'v2-sonic'])(
    '%s gives the same verdicts after every command is reworded',
    async (name) => {
      const before = await checked(fixture(name));
      rewordCommands();
      const after = await checked(fixture(name));
      expect(after.commands.filter((line) => !line.endsWith('--reworded'))).toEqual([]);
      expect(after.status).toBe('FAIL');
      expect(verdicts(after)).toEqual(verdicts(before));
      expect(gapsIn(after)).toEqual(gapsIn(before));
    },
  );

  it.each(['modelA', 'minipack', 'server'])('taken now of %s does too', async (model) => {
    const settings = { fault: `qsfp.los@${model === 'server' ? 'eth1' : 'eth2/2/1'}` };
    const file = written((await takeSnapshot(`sim:${model}`, { platforms, settings })).snapshot);
    const before = await checked(file);
    rewordCommands();
    expect([before.status, gapsIn(before)]).toEqual(['FAIL', []]);
    expect(verdicts(await checked(file))).toEqual(verdicts(before));
  });

  it('of version 2 is read whole, by the ids that it was written with', async () => {
    const host = await openHost(`file:${fixture('v2-sonic')}`, { platforms });
    const run = vi.spyOn(host.connection.transport, 'run');
    await host.discover();
    const { rootCauses, unknowns } = await host.check();
    expect([rootCauses.map(({ affects }) => affects), unknowns]).toEqual([[['Ethernet0']], []]);
    const answers = (await Promise.all(run.mock.results.map(({ value }) => value))).flat();
    expect(answers.filter(({ problem }) => !problem)).toHaveLength(host.connection.snapshot.asked.length);
  });
});

describe('a gap in a snapshot', () => {
  const HOSTS = { fboss: smallFboss, sonic: smallSonic, linux: smallServer };

  it.each(Object.keys(HOSTS))('of %s is named, whichever answer is missing', async (os) => {
    const { snapshot, report } = await takeSnapshot('test', { platforms, transport: await HOSTS[os]() });
    expect(report.status).toBe('OK');
    // The rest is for the inventory alone.
    const { commands } = await checked(written(snapshot));
    expect(commands.length).toBeGreaterThan(15);
    for (const { key } of snapshot.outputs.filter(({ command }) => commands.includes(command))) {
      const outputs = snapshot.outputs.filter((output) => output.key !== key);
      for (const [asked, why] of [
        [snapshot.asked, /the answer is missing/],
        [outputs.map((output) => output.key), /never asked/],
      ]) {
        const outcome = await checked(written({ ...snapshot, asked, outputs })).catch((error) => error);
        const gap = { what: expect.stringContaining(key.split(' ')[0]), why: expect.stringMatching(why) };
        if (outcome instanceof Error) expect(outcome.exitCode, key).toBe(3);
        else expect(outcome.notExamined, key).toContainEqual(gap);
      }
    }
  });

  it('is UNKNOWN where the request was made', async () => {
    const snapshot = readSnapshot(fixture('v2-sonic'));
    const outputs = snapshot.outputs.filter(({ key }) => key !== 'linux.kernel');
    const { unknowns } = await checked(written({ ...snapshot, outputs }));
    expect(unknowns).toMatchObject([{ summary: expect.stringContaining('the answer is missing') }]);
  });
});

describe('the lines of version 1', () => {
  const FRUID = { command: 'cat /var/facebook/fboss/fruid.json', code: 0 };
  /** With a wrapper, the host is FBOSS. */
  const keyFor = (command, wrapper) =>
    fromVersion1({ host: 'rsw1', settings: { bcm_shell: wrapper } }, [{ command }, ...(wrapper ? [FRUID] : [])])
      .asked[0];

  it.each(['modelA', 'minipack', 'sonic', 'server'])('in the snapshot of %s all have an id', (name) => {
    expect(readSnapshot(fixture(`v1-${name}`)).asked.filter((key) => key.startsWith('pack '))).toEqual([]);
  });

  it.each([
    [
      "sudo -n ip netns exec asic1 sonic-db-dump -n APPL_DB -k 'L[AL][GD]*:Eth*'",
      "sonic.link-partners asic=1 names='Eth*'",
    ],
    ["sonic-db-dump -n CONFIG_DB -k '[IV][NL][TA][EN]*[ER]|*Eth**'", "sonic.port-jobs names='Eth*'"],
    ["grep -aF '|n|port_state_change|' /var/log/swss/sairedis.asic0.rec", 'sonic.link-log asic=0'],
    ["bcmcmd -n 2 -t 5 'ps; conf show'", 'sonic.sdk-ports asic=2'],
    ['cat dump/broadcom.ps dump/conf.summary', 'sonic.sdk-ports'],
    ['sudo -n sfputil show lpmode', 'sonic.low-power'],
    ['ping -c 1 -W 1 192.0.2.1', 'sonic.ping-bmc address=192.0.2.1'],
    [
      'sudo -n ethtool -m eth0 hex on page 17 offset 128 length 128 i2c 80',
      'linux.module-memory i2c=80 interface=eth0 offset=128 page=17',
    ],
    ["ethtool --show-fec 'a'\\''b'", "linux.fec-modes interface='a'\\''b'"],
    ["'/my tools/bcm' rsw1 --timeout 3000 -c ps", 'bcm.ports', '/my tools/bcm'],
    [
      "/usr/bin/bcmcmd 'xphy lw_dsc phy_id=0x1f if_side=1 lane_mask=0x101'",
      'bcm.gearbox-lanes of=31/1/0+2',
      '/usr/bin/bcmcmd',
    ],
    ['bcm_shell my-secret [redacted] 3000 -c ps', 'bcm.ports', 'bcm_shell'],
  ])('%s is %s', (line, key, wrapper) => {
    expect(keyFor(line, wrapper)).toBe(key);
  });

  it.each([
    'bcm_shell rsw2 --timeout 3000 -c ps',
    'bcm_shell rsw1 --timeout 1 -c ps',
    'bcmcmd ps',
    "bcm_shell rsw1 --timeout 3000 -c 'phy diag ce0 dsc; ps'",
    "sonic-db-dump -n CONFIG_DB -k 'PORT|E*'",
  ])("%s is a pack's", (line) => {
    expect(keyFor(line, 'bcm_shell')).toBe(`pack ${line}`);
  });

  it("answer a pack's command that has a driver's words", async () => {
    const [output] = await replay(readSnapshot(fixture('v1-server'))).run([packCommand({ argv: ['ethtool', 'eth0'] })]);
    expect(output.stdout).toContain('Settings for eth0');
  });
});
