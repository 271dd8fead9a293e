import { skip, unknown, type Verdict } from '../../checks/check.js';
import type { MediaLane, Module } from '../../readings/module.js';

/** Below this a monitor shows only its own noise. */
export const DARK_DBM = -30;

/** How one port uses a module. All is absent when a module is judged on its own. */
export interface ModuleUse {
  /** Host lanes, from 0. */
  readonly lanes?: readonly number[];
  readonly speedMbps?: number;
  readonly linkUp?: boolean;
}

/** A check of a module that is seated and answers. */
export interface ModuleRule {
  readonly name: string;
  readonly description: string;
  readonly action: string;
  readonly explainedBy: readonly string[];
  readonly standalone?: boolean;
  /** It judges by the limits that the module holds. */
  readonly ownLimits?: boolean;
  /** It is judged for each port, on that port's lanes. */
  readonly perPort?: boolean;
  judge(module: Module, use: ModuleUse): Verdict;
}

export interface UsedLane extends MediaLane {
  /** From 1, as the specifications count. */
  readonly number: number;
}

let last: { module: Module; hostLanes: ModuleUse['lanes']; used: readonly UsedLane[] } | undefined;

/** The media lanes behind a port's host lanes. */
export function usedLanes(module: Module, use: ModuleUse): readonly UsedLane[] {
  // A port's rules are judged one after another, and six of them ask.
  if (last?.module !== module || last.hostLanes !== use.lanes)
    last = { module, hostLanes: use.lanes, used: mediaLanes(module, use) };
  return last.used;
}

function mediaLanes(module: Module, use: ModuleUse): UsedLane[] {
  const all = module.lanes ?? [];
  const count = Math.min(module.mediaLaneCount ?? all.length, all.length);
  const perHostLane = (module.mediaLaneCount ?? count) / (module.hostLaneCount ?? count);
  const used: UsedLane[] = [];
  for (let index = 0; index < count; index++) {
    const mine = use.lanes?.some((host) => index + 1 > host * perHostLane && index < (host + 1) * perHostLane);
    if (mine === false) continue;
    const { rxPowerDbm, txPowerDbm, txBiasMa, rxLos, txFault, txDisabled } = all[index] as MediaLane;
    used.push({ number: index + 1, rxPowerDbm, txPowerDbm, txBiasMa, rxLos, txFault, txDisabled });
  }
  return used;
}

/** The verdict when a module does not give a reading. */
export function lacks(module: Module, what: string): Verdict {
  return module.partial ? unknown(module.partial) : skip(`the module does not report ${what}`);
}

export function lacksLight(module: Module, what: string): Verdict {
  return module.medium === 'copper' ? skip('copper has no light') : lacks(module, what);
}
