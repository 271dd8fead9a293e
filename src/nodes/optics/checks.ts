import { type Reading, read, valueIn } from '../../base/reading.js';
import { type Check, checksOn } from '../../checks/check.js';
import { isProblem } from '../../checks/status.js';
import { fail, ok, skip, unknown, type Verdict, warn } from '../../checks/verdict.js';
import type { Cage, Port } from '../../readings/layout.js';
import { moduleState } from '../../readings/module.js';
import { type PortState, portState } from '../../readings/port.js';
import { derivedFrom, forEach } from '../../schema/needs.js';
import { MANAGEMENT, MODULE_READABLE } from '../device/capabilities.js';
import type { DevicePlace } from '../device/place.js';
import { BUS_ACTION, judgeBus, MODULE_RULES, unjudgeable } from './judge.js';
import { DARK_DBM, LANE_SPREAD_WARN, type ModuleRule, type ModuleUse, useOf } from './rule.js';

export interface CagePlace extends DevicePlace {
  readonly cage: Cage;
  readonly ports: readonly Port[];
  /** The user has listed a cable on it. */
  isCabled(port: Port): boolean;
}

interface PortInCage {
  readonly port: Port;
  readonly state: Reading<PortState>;
  readonly use: ModuleUse;
}

/** The module, and how each of its ports uses it. That is worked out once, since every rule asks. */
const moduleInUse = derivedFrom<CagePlace>()(
  { module: moduleState, states: forEach(({ ports }: CagePlace) => ports.map((port) => ({ port })), portState) },
  ({ module, states }, place, evidence) => {
    const spreadDb = place.limit(LANE_SPREAD_WARN);
    const ports = place.ports.map((port, at): PortInCage => {
      const state = states[at] as Reading<PortState>;
      return { port, state, use: useOf(module, port, valueIn(state), spreadDb) };
    });
    const whole = { ...useOf(module), linkUp: ports.some(({ use }) => use.linkUp) };
    return read({ module, ports, whole }, evidence);
  },
);

const cageCheck = checksOn<CagePlace>();
const shared = { owner: 'optics', needs: { cage: moduleInUse } };

/** An empty cage or dark lasers are how a port that is not in use looks. Only its state can tell that from a fault. */
function unlessIdle(verdict: Verdict, place: CagePlace, ports: readonly PortInCage[]): Verdict {
  const first = ports[0]?.state;
  const expected = place.setting('expect') === 'up' || ports.some(({ port }) => place.isCabled(port));
  if (first?.status !== 'UNKNOWN' || expected || ports.some(({ state }) => state.status === 'READ')) return verdict;
  return unknown(`the module is absent or off, and whether its port is in use is not known: ${first.reason}`, {
    daemon: first.daemon,
  });
}

function isOff({ lanes }: ModuleUse): boolean {
  return lanes.length > 0 && lanes.every(({ txDisabled, txPowerDbm = 0 }) => txDisabled || txPowerDbm <= DARK_DBM);
}

export const present = cageCheck({
  ...shared,
  id: 'qsfp.present',
  description: 'A module is seated in the cage.',
  action: 'Fit a module, or push the one that is there fully home.',
  requires: [MANAGEMENT],
  takesAway: [MODULE_READABLE],
  judge({ cage: { module, ports, whole } }, place) {
    const name = [module.vendor, module.partNumber].filter(Boolean).join(' ');
    if (module.present) return ok(name || 'a module is seated');
    if (ports.every(({ use }) => use.state?.noModule)) return skip('the port takes no module');
    if (!whole.linkUp) return unlessIdle(fail('no module'), place, ports);
    return warn('no module is reported, though the link is up', { action: 'Check the daemon that reads the modules.' });
  },
});

export const i2c = cageCheck({
  ...shared,
  id: 'qsfp.i2c',
  description: "The module's memory can be read.",
  action: BUS_ACTION,
  requires: [MANAGEMENT],
  takesAway: [MODULE_READABLE],
  judge: ({ cage }) => judgeBus(cage.module),
});

function checkOf({ perPort, failsWhenIdle, needsSwitch, judge, ...about }: ModuleRule): Check<CagePlace> {
  return cageCheck({
    ...shared,
    ...about,
    judge({ cage: { module, ports, whole } }, place) {
      function judged(use: ModuleUse, users: readonly PortInCage[]): Verdict {
        const verdict = judge(module, use);
        return verdict.status === 'FAIL' && failsWhenIdle && isOff(use) ? unlessIdle(verdict, place, users) : verdict;
      }
      function forOne(one: PortInCage): Verdict {
        const verdict = judged(one.use, [one]);
        const isQuiet = !isProblem(verdict.status) && !verdict.gaps;
        return isQuiet ? verdict : { ...verdict, affects: [one.port.name] };
      }
      const [only] = ports;
      if (perPort && ports.length !== 1) return unjudgeable(module) ?? ports.map(forOne);
      return unjudgeable(module) ?? judged(perPort && only ? only.use : whole, ports);
    },
  });
}

export const MODULE_CHECKS = [present, i2c, ...MODULE_RULES.map(checkOf)];
