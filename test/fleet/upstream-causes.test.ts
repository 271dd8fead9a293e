import { expect, it } from 'vitest';
import { UpstreamCauses } from '../../src/fleet/upstream-causes.js';
import { errorReport } from '../../src/report/check-report.js';

const silent = (name, failure = 'timeout') => ({ entry: errorReport(name, 'system', 'no answer'), failure });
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
