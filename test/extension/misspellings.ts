import { read } from '../../src/base/reading.js';
import { ok } from '../../src/checks/verdict.js';
import * as capabilities from '../../src/nodes/device/capabilities.js';
import { deviceCheck, portCheck } from '../../src/nodes/device/place.js';
import { AT_SYSTEM, attach } from '../../src/nodes/device/subsystem.js';
import * as link from '../../src/nodes/link/state-checks.js';
import * as readings from '../../src/readings/port.js';
import { provide } from '../../src/schema/reading.js';

// Each line after a mark must fail to compile, and every other must compile.

const about = { id: 'link.mine', description: '', action: '' };
const needs = { state: readings.portState };
const judge = () => ok('');

const good = portCheck({
  ...about,
  needs,
  uses: { pcs: readings.pcs },
  requires: [capabilities.LINK],
  explainedBy: [link.psUp],
  judge: ({ state, pcs }) => ok(`${state.adminUp} ${pcs?.aligned}`),
});
provide(readings.portState, async () => read({ adminUp: true }));

// @ts-expect-error a misspelt reading
portCheck({ ...about, needs: { state: readings.portStat }, judge });
// @ts-expect-error a reading by its name
portCheck({ ...about, needs: { state: 'port.state' }, judge });
// @ts-expect-error a misspelt field
portCheck({ ...about, needs, judge: ({ state }) => ok(`${state.adminUP}`) });
// @ts-expect-error a reading that the check did not name
portCheck({ ...about, needs, judge: ({ pcs }) => ok(`${pcs}`) });
// @ts-expect-error a reading that may be missing
portCheck({ ...about, needs, uses: { pcs: readings.pcs }, judge: ({ pcs }) => ok(`${pcs.aligned}`) });
// @ts-expect-error reaching into the node
portCheck({ ...about, needs, judge: (_, place) => ok(`${place.known(readings.pcs)}`) });
// @ts-expect-error a port's reading where there is no port
deviceCheck({ ...about, needs, judge });
// @ts-expect-error a port's check where there is no port
attach(AT_SYSTEM, { checks: [good] });
// @ts-expect-error a misspelt check
portCheck({ ...about, needs, explainedBy: [link.psUP], judge });
// @ts-expect-error a check by its name
portCheck({ ...about, needs, explainedBy: ['link.ps_up'], judge });
// @ts-expect-error a misspelt capability
portCheck({ ...about, needs, requires: [capabilities.LNIK], judge });
// @ts-expect-error a driver that gives another type
provide(readings.portState, async () => read({ adminUp: 'yes' }));
