import { describe, expect, it } from 'vitest';
import { UpstreamCauses } from '../../src/fleet/upstream-causes.js';
import { openHost } from '../../src/host/open.js';
import { loadPacks } from '../../src/packs/load.js';
import { errorReport } from '../../src/report/check-report.js';

const silent = (name, failure = 'timeout') => ({ entry: errorReport(name, 'system', 'no answer'), failure });
/** As the first release stored it: a root cause has no `checkId`, and does not say what it takes away. */
const failing = (name, ...causes) => ({
  entry: {
    ...errorReport(name, 'system', undefined),
    status: causes.length > 0 ? 'FAIL' : 'OK',
    rootCauses: causes.map(([check, port, path = 'system.x']) => ({ path, check, affects: [port] })),
    ports: causes.map(([, port]) => ({ name: port, link: 'down' })),
  },
});

/** The server's outcome comes first, as it may in a real sweep. */
function behind(server, tors, cable = []) {
  const switches = tors.map(({ entry }) => entry.host);
  const hosts = [{ name: 's', switches, settings: { cable } }, ...switches.map((name) => ({ name }))];
  const passed = [];
  const stage = new UpstreamCauses(hosts, (entry) => passed.push(entry));
  for (const [at, outcome] of [server, ...tors].entries()) stage.add(hosts[at], outcome);
  expect(passed).toHaveLength(hosts.length);
  return passed.find(({ host }) => host === 's').behind;
}

it.each([
  ['both are silent', silent('s'), [silent('t')]],
  ['the switch is silent and the server has no light', failing('s', ['LOS', 'eth0']), [silent('t')]],
  ['the agent is down', silent('s'), [failing('t', ['running', 'e1', 'system.agent.process'])]],
  ["the server's own port is broken", failing('s', ['LOS', 'eth0']), [failing('t', ['tx_fault', 'e1'])], ['eth0=t:e1']],
  ['both its switches are silent', silent('s'), [silent('t'), silent('u')]],
])('blames the switch when %s', (_, server, tors, cable) => expect(behind(server, tors, cable)).toBe('t'));

it.each([
  ['the switch is healthy', silent('s'), [failing('t')]],
  ['the switch only refused the login', silent('s'), [silent('t', 'login')]],
  ['the server answered with a refusal', silent('s', 'refused'), [silent('t')]],
  ['the server has another fault too', failing('s', ['LOS', 'eth0'], ['temperature', 'eth1']), [silent('t')]],
  ['the dark port is not cabled to it', failing('s', ['LOS', 'eth1']), [silent('t')], ['eth0=t:e1']],
  ['another port is broken', silent('s'), [failing('t', ['tx_fault', 'e2'])], ['eth0=t:e1']],
  ['the cabling is not known', silent('s'), [failing('t', ['tx_fault', 'e1'])]],
  ['the switch only misses the light of a dead server', silent('s'), [failing('t', ['LOS', 'e1'])], ['eth0=t:e1']],
  ['its second switch works', silent('s'), [silent('t'), failing('u')]],
])('does not when %s', (_, server, tors, cable) => expect(behind(server, tors, cable)).toBeUndefined());

describe('by what a root cause takes away', () => {
  const PORT = 'eth2/2/1';
  const cable = [`eth0=t:${PORT}`];
  const checked = async (label, name, fault, extensions) => ({
    entry: await (await openHost(name, { label, settings: { fault }, extensions })).check('', { brief: true }),
  });
  const tor = (fault, extensions) => checked('t', 'sim', fault, extensions);
  const server = (fault) => checked('s', 'sim:server', `${fault}@eth0`);

  it.each([
    ['qsfp.tx_disabled', 'qsfp.los', 't'],
    ['pim.absent', 'qsfp.los', 't'],
    ['xphy.dead', 'port.remote_fault', 't'],
    // The lasers are seen to be lit, so the darkness is the fibre's doing.
    ['xphy.dead', 'qsfp.los', undefined],
    ['qsfp.los', 'qsfp.los', undefined],
    ['port.fec_mismatch', 'port.fec_mismatch', undefined],
    ['qsfp.tx_disabled', 'qsfp.absent', undefined],
  ])('%s at the switch and %s at the server gives %s', async (ofSwitch, ofServer, culprit) =>
    expect(behind(await server(ofServer), [await tor(`${ofSwitch}@${PORT}`)], cable)).toBe(culprit),
  );

  it("a dead agent explains a silent server, and not a server's dark port", async () => {
    const down = await tor('agent.down');
    expect([behind(silent('s'), [down], cable), behind(await server('qsfp.los'), [down], cable)]).toEqual([
      't',
      undefined,
    ]);
  });

  it('a broken policy on the port explains nothing', async () => {
    const check = {
      name: 'mtu',
      at: 'intf',
      reading: 'port.state',
      field: 'speedMbps',
      expect: { is: 1 },
      standalone: true,
      action: 'Set it.',
    };
    const policy = await tor(`qsfp.los@${PORT}`, [await loadPacks([{ version: 1, checks: [check] }])]);
    expect(policy.entry.rootCauses.map(({ check }) => check)).toContain('mtu');
    expect(behind(silent('s'), [policy], cable)).toBeUndefined();
  });
});
