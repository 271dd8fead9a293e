import { describe, expect, it } from 'vitest';
import { openCatalog } from '../../../src/platform/catalog.js';
import { bcmPersonality } from '../../../src/sim/bcm/index.js';
import { healthySwitch } from '../../../src/sim/build.js';

const platform = await (await openCatalog([])).get('modelA');
const LANE = 'xphy lw_dsc phy_id=0x48 if_side=1 lane_mask=0x100000';

function run(line, change = () => {}) {
  const box = healthySwitch('sim', platform.layout());
  change(box);
  return bcmPersonality(platform).programs.bcm_shell(['sim', '--timeout', '3000', '-c', line], box);
}

describe('the simulated Broadcom shell', () => {
  it('answers while the agent is down', () => {
    const { stdout } = run(`${LANE}; ps`, (box) => Object.assign(box, { agentRunning: false }));
    expect(stdout).toContain('lane  5 0017 0188 0c14 8064');
    expect(stdout.match(/\) {2}up /g)).toHaveLength(128);
  });

  it.each([
    ['is dead', (box) => Object.assign(box.gearboxes.get(0x48), { dead: true })],
    ['is on an absent PIM', (box) => Object.assign(box.pims.get(3), { present: false })],
    ['is behind a dead FPGA', (box) => Object.assign(box.pims.get(3), { fpgaAlive: false })],
  ])('prints all ones for a gearbox that %s', (_, change) => {
    expect(run(LANE, change).stdout).toBe(
      'phy_id=0x48 if_side=1\n  chip    ffff ffff\n  lane  5 ffff ffff ffff ffff\n',
    );
  });

  it('shows a port that the ASIC has disabled', () => {
    const { stdout } = run('ps', (box) => Object.assign(box.ports.get('eth4/9/1'), { hardwareDisabled: true }));
    expect(stdout.match(/^.*!ena/gm)).toEqual(['      ce40( 41)  !ena']);
  });

  it.each(['phy diag ce128 dsc', 'xphy lw_dsc phy_id=0x49 if_side=1 lane_mask=0x1', 'init all'])(
    'refuses %s',
    (line) => {
      expect(run(`echo a; ${line}; echo b`)).toMatchObject({ code: 1, stdout: 'a\n' });
    },
  );
});
