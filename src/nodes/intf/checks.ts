import { fail, ok, skip, unexamined, warn } from '../../checks/verdict.js';
import { isHeardAs, neighbourText, sameByStyle, sameHost } from '../../readings/neighbour.js';
import { lldp, type Neighbour, portComplaints, portState } from '../../readings/port.js';
import type { Cabling } from '../device/cabling.js';
import { LINK, MANAGEMENT } from '../device/capabilities.js';
import { judgeComplaints } from '../device/complaints.js';
import { idleness } from '../device/idleness.js';
import { portCheck } from '../device/place.js';
import { negotiated } from '../link/negotiation.js';
import { i2c, present } from '../optics/checks.js';
import { los, txEnabled, txFault } from '../optics/flags.js';
import { rxPower, temperature, txBias, txPower } from '../optics/monitors.js';
import { dataPath, powerMode } from '../optics/state.js';

const owner = 'link';

const adminUp = portCheck({
  id: 'intf.admin_up',
  description: 'The port is enabled, if the expect setting or a configured neighbour says that it should be.',
  action: 'Enable the port. If it is meant to be off, take its neighbour out of the configuration, or set expect=down.',
  owner,
  requires: [MANAGEMENT],
  evenWhenIdle: true,
  needs: { state: portState },
  uses: { idle: idleness },
  judge({ state, idle }, place) {
    const expect = place.setting('expect');
    const neighbour = place.cabling.neighbour ?? state.expectedNeighbour;
    if (expect === 'down') return skip('it is expected to be down');
    if (state.adminUp) return idle ? skip('enabled') : ok('enabled');
    if (expect === 'up') return fail('the port is shut down, and is expected to be up');
    if (neighbour) return fail(`the port is shut down, and ${neighbourText(neighbour)} is expected on it`);
    return skip('the port is shut down');
  },
});

const UNCONFIRMED = 'LLDP does not give the name of the host that lists a cable to this port';
const HOST_ONLY = { gaps: [{ why: "only the neighbour's host could be compared, and not its port" }] };

/**
 * A cable that is listed at its other end gives that host's name in the inventory, which need not be its name in
 * LLDP, and does not promise that it sends any. So it is held against LLDP only where the names can be compared.
 */
function isComparable(cabling: Cabling, heard: Neighbour | undefined): boolean {
  const cabled = cabling.neighbour;
  if (!cabled || cabling.listedIn('cable').length > 0) return true;
  return heard !== undefined && isHeardAs(cabled.host, heard.host) !== undefined;
}

export const neighbour = portCheck({
  id: 'intf.neighbour',
  description: 'LLDP hears the neighbour that is expected on this port.',
  action: 'Move the cable to the expected port, or correct the expected neighbour.',
  owner,
  requires: [MANAGEMENT],
  standalone: true,
  needs: { lldp },
  uses: { state: portState },
  judge({ lldp: { neighbour: heard }, state }, { cabling }) {
    const comparable = isComparable(cabling, heard);
    const expected = (comparable ? cabling.neighbour : undefined) ?? state?.expectedNeighbour;
    const ports = sameByStyle(heard?.port, expected?.port);
    const agrees = heard && expected && sameHost(heard.host, expected.host) && ports !== false;
    if (state?.miscabled && (agrees || !heard || !expected)) {
      return fail(`miscabled: the network OS finds the wrong neighbour${heard ? `, ${neighbourText(heard)}` : ''}`);
    }
    if (!expected && !comparable) {
      const summary = `${heard ? neighbourText(heard) : 'nothing'} is heard; ${cabling.neighbour?.host} lists a cable to this port`;
      return unexamined(summary, UNCONFIRMED);
    }
    if (!expected) {
      const summary = heard ? `${neighbourText(heard)} is heard; none is expected` : 'none is expected';
      return unexamined(summary, 'no neighbour is configured or given with -n cable');
    }
    if (!heard && state?.linkUp !== true) return skip('nothing is heard while the link is not up');
    if (!heard) {
      const action = 'Check that the far end runs LLDP, and that the cable goes where it should.';
      return warn(`nothing is heard from ${neighbourText(expected)}, though the link is up`, { action });
    }
    if (agrees && !comparable) return ok(neighbourText(heard), { gaps: [{ why: UNCONFIRMED }] });
    if (agrees) return ok(neighbourText(heard), ports ? undefined : HOST_ONLY);
    return fail(`miscabled: ${neighbourText(heard)} is heard where ${neighbourText(expected)} is expected`);
  },
});

const lag = portCheck({
  id: 'intf.lag',
  description: "A member of a LAG or bond carries its bundle's traffic.",
  action: 'Check that the far port is in the same bundle, and that LACP runs at both ends.',
  owner,
  requires: [LINK],
  explainedBy: [neighbour],
  standalone: true,
  needs: { state: portState },
  judge({ state: { lag: bundle } }) {
    if (!bundle) return skip('in no LAG');
    if (bundle.active === undefined) {
      return unexamined(`its state in ${bundle.name} is not reported`, "a member's state in its LAG is not reported");
    }
    return bundle.active ? ok(`active in ${bundle.name}`) : fail(`it carries no traffic in ${bundle.name}`);
  },
});

/** A driver that refuses a module leaves it unread, unpowered or dark. */
const REFUSED = [present, i2c, powerMode, dataPath, txEnabled, txPower, txBias, los, rxPower];

const complaints = portCheck({
  id: 'intf.complaints',
  description: 'The agent or the driver holds no error for the port, and has not disabled it.',
  action: 'Clear what the error names, and enable the port again.',
  owner,
  requires: [MANAGEMENT],
  explainedBy: [temperature, txFault, negotiated],
  explains: [adminUp, ...REFUSED],
  evenWhenIdle: true,
  needs: { held: portComplaints },
  uses: { idle: idleness },
  judge({ held, idle }, place) {
    if (place.setting('expect') === 'down') return skip('it is expected to be down');
    if (held.length > 0) return judgeComplaints(held);
    return idle ? skip('none') : ok('none');
  },
});

export const INTF_CHECKS = [complaints, adminUp, neighbour, lag];
