import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { openCatalog } from '../../../src/platform/catalog.js';
import { healthySwitch } from '../../../src/sim/build.js';
import { fbossPersonality } from '../../../src/sim/fboss/index.js';
import { Simulator } from '../../../src/sim/simulator.js';
import { describeWith, sharedData } from '../../support/needs.js';

const platforms = await openCatalog([]);

async function simulated(model, profiles) {
  const platform = await platforms.get(model);
  const box = healthySwitch('sim', platform.layout(profiles));
  const simulator = new Simulator(box, [fbossPersonality(platform)]);
  return { box, run: (line) => simulator.answer(line.split(' ')) };
}

describe("the simulator fails as FBOSS's tools do", () => {
  it('prints {} with the agent down, and still has the gearboxes', async () => {
    const { box, run } = await simulated('minipack');
    box.agentRunning = false;
    expect(run('fboss2 show port --fmt json')).toMatchObject({ code: 1, stdout: '{}\n' });
    const phy = run('fboss2 show interface eth2/1/1 phy --fmt json');
    expect(phy).toMatchObject({ code: 0, stderr: 'Cannot connect to wedge_agent\n' });
    expect(Object.keys(JSON.parse(phy.stdout).localhost.phyInfo['eth2/1/1'])).toEqual(['2']);
  });

  it('stops reading registers at an empty cage, and exits 0', async () => {
    const { box, run } = await simulated('wedge100');
    box.modules.get(1).present = false;
    expect(run('wedge_qsfp_util 1 2 3 --read-reg --offset 0')).toEqual({
      code: 0,
      stdout: 'qsfp_service is running\nPort Id : 1\n0000: 11 \nPort Id : 2\n',
      stderr: 'QSFP 2: fail to read module\n',
    });
  });

  it.each([
    'fboss2 --fmt json set interface eth2/1/1 prbs asic state prbs31 generator',
    'fboss2 --fmt json show interface eth2/1/1 prbs xphy_line state',
    'fboss2 --fmt json show interface eth1/1/1 phy',
    'fboss2 --fmt json set port eth2/1/1 state disable',
    'wedge_qsfp_util 1 --read-reg --offset 0 --length 129',
    'wedge_qsfp_util 129',
    'wedge_qsfp_util 1 --tx-disable',
  ])('refuses %s', async (line) => {
    expect((await simulated('minipack')).run(line).code).toBeGreaterThan(0);
  });
});

describeWith(['data'], 'beside the output of a real switch', () => {
  const real = (name) => readFileSync(sharedData('fboss/output', name), 'utf8').split('\n').slice(1);
  const masked = (lines, cell) => lines.map((line) => line.trimEnd().replace(cell, '#')).filter(Boolean);

  it("lays out a module's details in lines that the real tool has", async () => {
    const { run } = await simulated('wedge400', new Map([['eth1/1/1', 25]]));
    const values = /(?<=: )\S.*|(?<=^Port )\d+|(?<= {2})-?[\d.]+ */g;
    const own = masked(run('wedge_qsfp_util eth1/1/1').stdout.split('\n'), values);
    const theirs = masked(real('wedge-qsfp-util.txt'), values);
    expect(own.length).toBeGreaterThan(30);
    // Newer releases list the ports.
    expect(own.filter((line) => !theirs.includes(line))).toEqual(['Logical Ports: #']);
  });

  it('lays out registers as the real tool does', async () => {
    const { run } = await simulated('minipack');
    const own = run('wedge_qsfp_util eth9/1/1 --read-reg --offset 128 --length 128 --page 0x10').stdout.split('\n');
    const bytes = /(?<= )[\da-f]{2}\b/g;
    expect(masked(own, bytes)).toEqual(masked(real('wedge-qsfp-util-read-reg.txt'), bytes));
  });
});
