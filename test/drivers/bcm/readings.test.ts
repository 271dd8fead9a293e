import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bcmcmdReadings } from '../../../src/drivers/bcm/index.js';
import { catalog, modelA, readPort, rig } from './rig.js';

const printing = (stdout) => (output) => ({ ...output, stdout });
const editing = (from, to) => (output) => ({ ...output, stdout: output.stdout.replace(from, to) });
const statuses = (readings) => [...new Set(readings.map(({ status }) => status))];

describe('commands', () => {
  it('asks for exactly one lane, even when its gearbox is wanted too', async () => {
    const { shell, port, log } = rig();
    const wanted = port('eth4/9/1');
    const [, lane] = await Promise.all([shell.gearbox(wanted.xphy.gearbox), shell.lane(wanted, 'xphy_sys', 1)]);
    expect(log.commands).toEqual([
      "bcm_shell sim --timeout 3000 -c 'xphy lw_dsc phy_id=0x48 if_side=1 lane_mask=0x100000'",
    ]);
    expect(lane.evidence[0].command).toBe(log.commands[0]);
    expect(lane.evidence[0].text()).toBe('  chip    a1d0 0203\n  lane  5 0017 0188 0c14 8064\n');
  });

  it('needs all 64 bits of the mask for the last line lane', async () => {
    const { shell, port, log } = rig();
    await Promise.all([0, 3].map((index) => shell.lane(port('eth4/10/1'), 'xphy_line', index)));
    expect(log.commands[0]).toContain('phy_id=0x48 if_side=0 lane_mask=0x1001000000000000');
  });

  it('reads a whole switch with three starts in one round trip, and nothing twice', async () => {
    const { shell, layout, log } = rig();
    const readings = (await Promise.all(layout.ports.map((port) => readPort(shell, port)))).flat();
    await readPort(shell, layout.ports[7]);
    expect([readings.length, statuses(readings)]).toEqual([128 * 11, ['READ']]);
    expect([log.commands.length, log.roundTrips]).toEqual([3, 1]);
  });

  it('sends the same commands whatever is asked, when everything is recorded', async () => {
    const [first, second] = [rig({ everything: true }), rig({ everything: true })];
    await readPort(first.shell, first.port('eth2/1/1'));
    await readPort(second.shell, second.port('eth9/16/1'));
    expect(first.log.commands).toHaveLength(3);
    expect(first.log.commands).toEqual(second.log.commands);
  });

  it('uses the wrapper of the setting, and runs bcmcmd on the switch in short lines', async () => {
    const renamed = rig({ wrapper: '/opt/tools/bcm_shell' });
    await renamed.shell.hardwarePort(renamed.port('eth2/1/1'));
    expect(renamed.log.commands).toEqual(['/opt/tools/bcm_shell sim --timeout 3000 -c ps']);

    const { shell, layout, log } = rig({ wrapper: 'bcmcmd' });
    const readings = await Promise.all(layout.ports.map((port) => readPort(shell, port)));
    expect(statuses(readings.flat())).toEqual(['READ']);
    expect(log.commands.filter((line) => !line.startsWith('bcmcmd ') || line.length > 1000)).toEqual([]);
  });

  it("on SONiC, asks for the SDK's names and takes lanes by their order", async () => {
    const { context, layout, port, log } = rig();
    const shell = bcmcmdReadings(context, layout);
    const withLanes = (lanes) => ({ ...port('eth2/3/1'), sdkName: undefined, iphy: { lanes } });
    const [ps, lane] = await Promise.all([
      shell.hardwarePort(withLanes([])),
      shell.lane(withLanes([101, 102]), 'iphy', 1),
    ]);
    expect(ps.evidence[0].text()).toContain(' ce2(  3)  up ');
    expect(lane.evidence[0].text()).toMatch(/\n 1 \(.*\n$/);
    expect((await shell.lane(withLanes([101, 102, 103]), 'iphy', 1)).status).toBe('UNKNOWN');
    expect((await shell.hardwarePort({ name: 'Ethernet999' })).status).toBe('UNKNOWN');
    expect(log.commands).toEqual(['bcmcmd ps', "bcmcmd 'knet netif show'", "bcmcmd 'phy diag ce2 dsc'"]);
    expect(log.roundTrips).toBe(2);
  });

  it('sends no odd name to the shell', async () => {
    const { context, layout, log } = rig({ tamper: editing('port=ce0', 'port=ce0;init') });
    expect((await bcmcmdReadings(context, layout).lane(layout.ports[0], 'iphy', 0)).status).toBe('SKIP');
    expect(log.commands).toEqual(["bcmcmd 'knet netif show'"]);
  });
});

describe('readings', () => {
  it('decodes registers through the map', async () => {
    const dump = 'phy_id=0x48 if_side=1\n  chip    a1d0 0b07\n  lane  5 000a 00f4 1f21 2028\n';
    const { shell, port } = rig({ tamper: printing(dump) });
    expect((await shell.lane(port('eth4/9/1'), 'xphy_sys', 1)).value).toEqual({
      ...{ signalDetect: false, cdrLock: true, pllLock: false, changed: true, snrDb: 15.25, peak: 31, vga: 33 },
      polarity: { rx: true, tx: false },
    });
    expect((await shell.gearbox(port('eth4/9/1').xphy.gearbox)).value).toEqual({ responding: true, firmware: '11.7' });
  });

  it('follows a replaced register map, with no change of code', async () => {
    const text = modelA.text
      .replace(/snr_db: \{.*/, "snr_db: { register: 4, bits: '7:0' }")
      .replace(/^ +(vga|rx_swap): \{.*\n/gm, '');
    const { shell, port } = rig({ platform: await (await catalog.withText(text, 'mine.yaml')).get('modelA') });
    const lane = await shell.lane(port('eth4/9/1'), 'xphy_sys', 1);
    expect(lane.evidence[0].text()).toContain('0017 0000 0c00 8064 0019');
    expect(lane.value).toMatchObject({ snrDb: 25, vga: undefined, polarity: undefined });
  });

  it('shows a fault on its own port and no other', async () => {
    const { shell, port, box } = rig();
    Object.assign(box.ports.get('eth4/9/1'), { iphyPllUnlocked: true, gearboxSpeedMbps: 40_000, polarityWrong: true });
    const [bad, good] = await Promise.all(['eth4/9/1', 'eth4/10/1'].map((name) => readPort(shell, port(name))));
    const facts = ([ps, , channel, iphy, , , , line]) => [
      ...[ps.value.linkUp, channel.value.speedMbps, channel.value.lineUp, iphy.value.pllLock],
      line.value.polarity.rx,
    ];
    expect(facts(bad)).toEqual([false, 40_000, false, false, !port('eth4/9/1').xphy.linePolarity[0].rx]);
    expect(facts(good)).toEqual([true, 100_000, true, true, port('eth4/10/1').xphy.linePolarity[0].rx]);
  });

  it.each(['ffff', '0000'])('takes a gearbox that reads all %s as not responding', async (word) => {
    const { shell, port } = rig({ tamper: editing(/ [\da-f]{4}\b/g, ` ${word}`) });
    const [, gearbox, channel, , , ...lanes] = await readPort(shell, port('eth4/9/1'));
    expect(gearbox.value).toEqual({ responding: false, detail: `its registers read ${word}` });
    expect(statuses([channel, ...lanes])).toEqual(['UNKNOWN']);
  });

  it('does not take a lane that reads all ones as locked', async () => {
    const { shell, port } = rig({ tamper: editing(/lane {2}5 .*/, 'lane  5 ffff ffff ffff ffff') });
    expect((await shell.lane(port('eth4/9/1'), 'xphy_sys', 1)).reason).toBe('the registers of lane 5 read ffff');
  });

  it.each([
    ['nothing', printing('')],
    ['an unknown layout', printing('Port  State\nce40  up\n')],
    ['a failure', (output) => ({ ...output, code: 1, stderr: 'timed out' })],
  ])('is UNKNOWN, with the raw text, when the shell prints %s', async (_, tamper) => {
    const { shell, port } = rig({ tamper });
    const readings = await readPort(shell, port('eth4/9/1'));
    expect(statuses(readings)).toEqual(['UNKNOWN']);
    const { stdout, stderr } = tamper({ stdout: '', stderr: '' });
    for (const { evidence } of readings) expect(evidence[0].text()).toContain(stdout + stderr);
  });

  it("does not give a port its neighbour's lanes when a marker is lost", async () => {
    const { shell, port } = rig({ tamper: editing('diag_port ce44\n', '') });
    const lanes = await Promise.all(['eth4/9/1', 'eth4/13/1'].map((name) => shell.lane(port(name), 'iphy', 0)));
    expect(statuses(lanes)).toEqual(['UNKNOWN']);
  });

  it('gives the true value or UNKNOWN when output is cut or loses a line', async () => {
    const readPair = async (tamper) => {
      const { shell, port, box } = rig({ tamper });
      Object.assign(box.ports.get('eth2/1/1'), { iphyPllUnlocked: true, linePllUnlocked: true });
      return (await Promise.all(['eth2/1/1', 'eth2/5/1'].map((name) => readPort(shell, port(name))))).flat();
    };
    const truth = await readPair(undefined);
    const cut = (text, at) => text.slice(0, at % 2500);
    const dropLine = (text, at) =>
      text
        .split('\n')
        .toSpliced(at % 24, 1)
        .join('\n');
    const property = fc.asyncProperty(fc.constantFrom(cut, dropLine), fc.nat(1e6), async (damage, at) => {
      const readings = await readPair((output) => ({ ...output, stdout: damage(output.stdout, at) }));
      readings.forEach((reading, index) => {
        if (reading.status !== 'UNKNOWN') expect(reading.value).toEqual(truth[index].value);
      });
    });
    await fc.assert(property, { seed: 4, numRuns: Number(process.env.DIAG_FUZZ_RUNS ?? 200) });
  });
});
