import { defineCheck, fail, ok, skip, warn } from '../checks/check.js';
import { neighbourText, sameHost } from '../readings/neighbour.js';
import { MANAGEMENT } from './causal-order.js';
import type { IntfNode } from './intf.js';

const owner = 'link';

const adminUp = defineCheck({
  id: 'intf.admin_up',
  description: 'The port is enabled, if the expect setting or a configured neighbour says that it should be.',
  action: 'Enable the port. If it is meant to be off, take its neighbour out of the configuration, or set expect=down.',
  owner,
  explainedBy: MANAGEMENT,
  evenWhenIdle: true,
  needs: (node: IntfNode) => node.state,
  judge(state, node) {
    const expect = node.setting('expect');
    const neighbour = node.expectedNeighbour;
    if (expect === 'down') return skip('it is expected to be down');
    if (state.adminUp) return node.usage().idle(node.port.name, false) ? skip('enabled') : ok('enabled');
    if (expect === 'up') return fail('the port is shut down, and is expected to be up');
    if (neighbour) return fail(`the port is shut down, and ${neighbourText(neighbour)} is expected on it`);
    return skip('the port is shut down');
  },
});

/** Two names of one style that differ are two ports. Names of two styles may be a port and its alias. */
function otherPort(a: string | undefined, b: string | undefined): boolean {
  if (a === undefined || b === undefined) return false;
  const style = (name: string): string => name.toLowerCase().replace(/\d+/g, '#');
  return style(a) === style(b) && a.toLowerCase() !== b.toLowerCase();
}

const neighbour = defineCheck({
  id: 'intf.neighbour',
  description: 'LLDP hears the neighbour that is expected on this port.',
  action: 'Move the cable to the expected port, or correct the expected neighbour.',
  owner,
  explainedBy: MANAGEMENT,
  standalone: true,
  needs: (node: IntfNode) => node.readings.lldp(node.port),
  judge({ neighbour: heard }, node) {
    const expected = node.expectedNeighbour;
    if (!expected) return skip(heard ? `${neighbourText(heard)} is heard; none is expected` : 'none is expected');
    if (!heard && node.state.value?.linkUp !== true) return skip('nothing is heard while the link is not up');
    if (!heard) {
      const action = 'Check that the far end runs LLDP, and that the cable goes where it should.';
      return warn(`nothing is heard from ${neighbourText(expected)}, though the link is up`, { action });
    }
    if (sameHost(heard.host, expected.host) && !otherPort(heard.port, expected.port)) return ok(neighbourText(heard));
    return fail(`miscabled: ${neighbourText(heard)} is heard where ${neighbourText(expected)} is expected`);
  },
});

const lag = defineCheck({
  id: 'intf.lag',
  description: "A member of a LAG or bond carries its bundle's traffic.",
  action: 'Check that the far port is in the same bundle, and that LACP runs at both ends.',
  owner,
  explainedBy: [...MANAGEMENT, 'link.ps_up', 'intf.neighbour'],
  standalone: true,
  needs: (node: IntfNode) => node.state,
  judge({ lag: bundle }) {
    if (bundle?.active === undefined) return skip(bundle ? `its state in ${bundle.name} is not reported` : 'in no LAG');
    return bundle.active ? ok(`active in ${bundle.name}`) : fail(`it carries no traffic in ${bundle.name}`);
  },
});

export const INTF_CHECKS = [adminUp, neighbour, lag];
