import { laneItems } from '../../checks/items.js';
import { fail, ok, skip, warn } from '../../checks/verdict.js';
import {
  AGENT,
  ARRIVING_LIGHT,
  ASIC_PORT,
  LASERS,
  MODULE_ON,
  MODULE_PASSING,
  RECEIVED_LIGHT,
  SENT_LIGHT,
} from '../device/capabilities.js';
import { lanesText } from '../device/words.js';
import type { UsedLane } from './lanes.js';
import { CAPTIVE_FIBRE, DARK_DBM, lacks, lacksLight, type ModuleRule, OWN_LIMITS, unlessAll, usable } from './rule.js';

const named = (lanes: readonly UsedLane[]): string => lanesText(lanes.map(({ number }) => number));

const itemsOf = (lanes: readonly UsedLane[]) => laneItems(lanes.map(({ number }) => number));

/** A latched flag says that it happened. Only the power beside it, or the link, says whether it still holds. */
function stillHolds(powerDbm: number | undefined, lowAlarm: number | undefined, linkUp: boolean | undefined): boolean {
  return powerDbm === undefined ? linkUp !== true : powerDbm < (lowAlarm ?? DARK_DBM) || powerDbm <= DARK_DBM;
}

export const los: ModuleRule = {
  id: 'qsfp.LOS',
  failsWhenIdle: true,
  description: "Light arrives on each of this port's lanes.",
  action: 'Check that the fibre is plugged in and whole, and that the far end sends. --peer tells which.',
  requires: [MODULE_ON, ARRIVING_LIGHT],
  takesAway: [RECEIVED_LIGHT],
  limits: [OWN_LIMITS],
  perPort: true,
  judge(module, use) {
    const lanes = use.lanes.filter((lane) => lane.rxLos !== undefined || lane.rxPowerDbm !== undefined);
    if (module.medium === 'copper' || lanes.length === 0) return lacksLight(module, 'received light');
    const lowAlarm = usable(module.limits?.rxPowerDbm)?.lowAlarm;
    const dark = lanes.filter(
      ({ rxLos, rxPowerDbm }) =>
        (rxPowerDbm ?? 0) <= DARK_DBM || (rxLos && stillHolds(rxPowerDbm, lowAlarm, use.linkUp)),
    );
    if (dark.length > 0 && use.linkUp) {
      const action = "Check that the port's lanes match the module's mode; else its monitor is faulty.";
      return warn(`no light is reported on ${named(dark)}, though the link is up`, { action, items: itemsOf(dark) });
    }
    if (dark.length > 0 && module.captiveFibre)
      return fail(`no light on ${named(dark)}`, { action: CAPTIVE_FIBRE, items: itemsOf(dark) });
    if (dark.length > 0 && dark.length < lanes.length) {
      const action =
        "Check that the far port has this speed and breakout. Then clean the connectors and swap the fibre; if the same lanes stay dark, swap the far end's module.";
      return fail(`no light on ${named(dark)}, while the port's other lanes have light`, {
        action,
        items: itemsOf(dark),
      });
    }
    if (dark.length > 0) return fail(`no light on ${named(dark)}`, { items: itemsOf(dark) });
    const latched = lanes.filter(({ rxLos }) => rxLos);
    if (latched.length === 0) return ok(`light on ${named(lanes)}`);
    const action = `If it comes back, reseat ${module.captiveFibre ? 'the cable' : 'and clean the fibre'}. check --watch catches it.`;
    return warn(`light was lost on ${named(latched)} at some time, and is back`, { action, items: itemsOf(latched) });
  },
};

export const txEnabled: ModuleRule = {
  id: 'qsfp.tx_enabled',
  failsWhenIdle: true,
  description: "The lasers of this port's lanes are not switched off.",
  action: 'Clear Tx disable on the module, or shut the port and enable it again.',
  requires: [MODULE_PASSING, AGENT],
  takesAway: [LASERS],
  perPort: true,
  judge(module, use) {
    const lanes = use.lanes.filter(({ txDisabled }) => txDisabled !== undefined);
    if (module.medium === 'copper' || lanes.length === 0) return lacksLight(module, 'Tx disable');
    const off = lanes.filter(({ txDisabled }) => txDisabled);
    return off.length > 0
      ? fail(`the laser is switched off on ${named(off)}`, { items: itemsOf(off) })
      : ok('the lasers are on', unlessAll(lanes, use.lanes));
  },
};

export const txFault: ModuleRule = {
  id: 'qsfp.tx_fault',
  description: "The module reports no transmitter fault on this port's lanes.",
  action: 'Reseat the module. If the fault comes back, replace it.',
  requires: [MODULE_ON],
  takesAway: [LASERS],
  perPort: true,
  judge(module, use) {
    const lanes = use.lanes.filter((lane) => lane.txFault !== undefined);
    if (module.medium === 'copper' || lanes.length === 0) return lacksLight(module, 'transmitter faults');
    const flagged = lanes.filter((lane) => lane.txFault);
    if (flagged.length === 0) return ok('no transmitter fault', unlessAll(lanes, use.lanes));
    const lowAlarm = usable(module.limits?.txPowerDbm)?.lowAlarm;
    const dead = flagged.filter(({ txPowerDbm }) => stillHolds(txPowerDbm, lowAlarm, use.linkUp));
    if (dead.length > 0) return fail(`transmitter fault on ${named(dead)}`, { items: itemsOf(dead) });
    return warn(`a transmitter fault was flagged on ${named(flagged)} at some time; it sends now`, {
      items: itemsOf(flagged),
    });
  },
};

export const alarms: ModuleRule = {
  id: 'qsfp.alarms',
  description: "The module has raised no other flag, for itself or for this port's lanes.",
  action: 'Flags stay raised until they are read. Check again in a few minutes: one that comes back holds now.',
  requires: [RECEIVED_LIGHT, SENT_LIGHT, ASIC_PORT],
  perPort: true,
  judge(module, { lanes, hostLanes, linkUp }) {
    const unlocked = lanes.filter(({ rxLol, rxLos }) => rxLol && !rxLos);
    if (!module.alarms && unlocked.length === 0) {
      return module.medium === 'copper' ? skip('the cable raises no flags') : lacks(module, 'its alarm flags here');
    }
    const own = (module.alarms ?? []).filter(({ mediaLane, hostLane }) =>
      mediaLane === undefined
        ? hostLane === undefined || (hostLanes?.includes(hostLane) ?? hostLane < (module.hostLaneCount ?? Infinity))
        : lanes.some(({ number }) => number === mediaLane + 1),
    );
    if (own.length + unlocked.length === 0) return ok('no flag is raised');
    const lanesByName = new Map<string, number[]>(
      unlocked.length > 0 ? [['Rx loss of lock', unlocked.map(({ number }) => number)]] : [],
    );
    for (const { name, mediaLane, hostLane = mediaLane } of own) {
      lanesByName.set(name, [...(lanesByName.get(name) ?? []), ...(hostLane === undefined ? [] : [hostLane + 1])]);
    }
    const raised = [...lanesByName].map(([name, on]) => (on.length > 0 ? `${name} on ${lanesText(on)}` : name));
    const summary = `the module has flagged: ${raised.join('; ')}`;
    const items = [...lanesByName].flatMap(([name, on]) =>
      on.length > 0 ? on.map((lane) => ({ name: `${name} on lane ${lane}` })) : { name },
    );
    if (linkUp || !own.some(({ fatal }) => fatal)) return warn(summary, { items });
    return fail(summary, {
      action: 'Reset or reseat the module. If the flag comes back, update or replace it.',
      items,
    });
  },
};
