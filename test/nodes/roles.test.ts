import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { openHost } from '../../src/host/open.js';
import { builtInRoles, checkDependency, vocabulary } from '../../src/nodes/system/roles.js';
import { inRepo, scratch } from '../packs/support.js';
import { diag } from '../support/cli.js';

const { write } = scratch();
const nodesUnder = (node) => [node, ...node.children().flatMap(nodesUnder)];

describe('the built-in roles', () => {
  it('include all that a platform file of the first release could name', () => {
    const released = `system agent process run_env swSwitch hwSwitch slow_path data_path sdk asic ports port platform
      mgnt_intf kernel bmc psu fan pim fpga qsfp xphy channel intf link iphy xphy_sys xphy_line link_qsfp iphy_lane
      sys_lane line_lane`;
    expect(vocabulary.kinds()).toEqual(expect.arrayContaining(released.split(/\s+/)));
  });

  it.each(['sim', 'sim:wedge100', 'sim:sonic', 'sim:server'])(
    'cover every node, member and dependency of %s',
    async (name) => {
      const host = await openHost(name, { settings: { peer: 'auto' } });
      const wrong = new Set();
      for (const node of nodesUnder(host.root).filter(({ role }) => role !== 'idle_channel')) {
        const { parents, specimen } = builtInRoles().get(node.role);
        if (node.parent && !parents.includes(node.parent.role)) wrong.add(`${node.role} under ${node.parent.role}`);
        for (const { id } of node.checks) if (!specimen.allChecks.some((check) => check.id === id)) wrong.add(id);
        for (const { name } of node.cmds) if (!specimen.cmds.some((cmd) => cmd.name === name)) wrong.add(name);
        for (const text of node.dependencies) checkDependency(node.role, text);
      }
      expect([...wrong]).toEqual([]);
    },
  );
});

describe('a dependency, before any device is known', () => {
  it.each([
    ['intf', '..asic.port2 == OK', 'port'],
    ['intf', '..asic1.ports.port[2] == OK', 'port'],
    ['intf', 'xphy.lane[0-3] != FAIL', 'sys_lane'],
    ['intf', 'any System.platform.psu[*] == OK', 'psu'],
    ['qsfp', '..fpga == OK', 'fpga'],
    ['process', '...eth2/1/1.link == OK', 'link'],
    ['process', 'system.intf[uplink] == OK', 'intf'],
  ])('leads from %s by %s to %s', (role, text, target) => {
    expect(checkDependency(role, text)).toEqual([target]);
  });

  it.each([
    ['intf', '..platfrom.psu1 == OK', /system has no "platfrom"; nearest: platform/],
    ['intf', '..platform.pim1.xpy2 == OK', /pim has no "xpy2"; nearest: xphy/],
    ['intf', '...platform == OK', /system has no parent/],
    ['psu', 'fan1 == OK', /it has no children/],
    ['inft', 'link == OK', /no role "inft"; nearest: intf/],
    ['intf', 'link == GOOD', /"GOOD" is not one of/],
  ])('is refused at %s as %s', (role, text, message) => {
    expect(() => checkDependency(role, text)).toThrow(message);
  });

  it('is refused in a platform file, with its line', async () => {
    const text = readFileSync(inRepo('examples/platforms/leaf32.yaml'), 'utf8');
    const file = write('leaf.yaml', `dependencies:\n  intf:\n    - ..platfrom == OK\n${text}`);
    for (const args of [
      ['platform', 'validate', file],
      ['sim', 'show', '--platform', file],
    ]) {
      expect(await diag(...args)).toMatchObject({
        code: 2,
        stderr: expect.stringMatching(/leaf.yaml:3: dependencies.intf\[0\]: .* has no "platfrom"/),
      });
    }
  });
});
