import type { Causality } from '../../checks/check.js';
import { skip, unexamined, unknown, type Verdict } from '../../checks/verdict.js';
import type { Port } from '../../readings/layout.js';
import type { Module, Thresholds } from '../../readings/module.js';
import type { PortState } from '../../readings/port.js';
import { defineLimit, type Limit } from '../../schema/limit.js';
import { lanesOfPort, type PortLanes } from './lanes.js';

/** Below this a monitor shows only its own noise. */
export const DARK_DBM = -30;

export const LANE_SPREAD_WARN = defineLimit(
  'qsfp.lane_spread_warn_db',
  6,
  "A lane is marginal this far below the port's other lanes",
);

/** Fabric links are named by their line rate, and modules by the Ethernet speed that has it. */
const LINE_RATES: Readonly<Record<number, number>> = { 53125: 50_000, 106250: 100_000 };

/** How one port uses a module. The port is absent when a module is judged on its own. */
export interface ModuleUse extends PortLanes {
  readonly port?: Port;
  readonly state?: PortState;
  readonly speedMbps?: number;
  readonly linkUp?: boolean;
  readonly laneSpreadDb: number;
}

export function useOf(
  module: Module,
  port?: Port,
  state?: PortState,
  laneSpreadDb: number = LANE_SPREAD_WARN.fallback,
): ModuleUse {
  const set = state?.speedMbps ?? port?.profile?.speedMbps;
  const speedMbps = set && (LINE_RATES[set] ?? set);
  const { application, hostLanes, lanes } = lanesOfPort(module, port?.module, speedMbps);
  return { application, hostLanes, lanes, port, state, speedMbps, linkUp: state?.linkUp, laneSpreadDb };
}

/** A check of a module that is seated and answers. */
export interface ModuleRule extends Causality {
  readonly id: string;
  readonly description: string;
  readonly action: string;
  readonly limits?: readonly (Limit | string)[];
  /** It is judged for each port, on that port's lanes. */
  readonly perPort?: boolean;
  /** A port that is not in use fails it too. */
  readonly failsWhenIdle?: boolean;
  /** It has nothing to say of a module on its own. */
  readonly needsSwitch?: boolean;
  judge(module: Module, use: ModuleUse): Verdict;
}

export const OWN_LIMITS = "the module's own";

/** The verdict when a module does not give a reading. */
export function lacks(module: Module, what: string): Verdict {
  return module.partial ? unknown(module.partial) : unexamined(`the module does not report ${what}`);
}

/** The detail of a good verdict that rests on only some of the port's lanes. */
export function unlessAll(
  judged: readonly unknown[],
  all: readonly unknown[] | undefined,
): Partial<Verdict> | undefined {
  return all && judged.length < all.length ? { gaps: [{ why: 'it is not reported for every lane' }] } : undefined;
}

export function lacksLight(module: Module, what: string): Verdict {
  return module.medium === 'copper' ? skip('copper has no light') : lacks(module, what);
}

/** Limits that were never programmed read as all the same value, or leave no room between them. */
export function usable(limits: Thresholds | undefined): Thresholds | undefined {
  const high = limits?.highAlarm ?? limits?.highWarning;
  const low = limits?.lowAlarm ?? limits?.lowWarning;
  if (high === undefined && low === undefined) return undefined;
  return (high ?? Infinity) > (low ?? -Infinity) ? limits : undefined;
}

export const CAPTIVE_FIBRE =
  'Check that the far port is enabled, and that the cable is seated there and is not bent. Then swap the cable.';
