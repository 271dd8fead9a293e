import { fail, skip, unknown, type Verdict, warn } from '../../checks/check.js';
import type { Measure } from '../../checks/report.js';
import type { Module, Thresholds } from '../../readings/module.js';
import { MODULE_NOT_PASSING, MODULE_UNREAD, NO_LIGHT_ARRIVES } from '../causal-order.js';
import { lanesText, rounded } from '../words.js';
import { DARK_DBM, lacks, lacksLight, type ModuleRule, type ModuleUse, usedLanes } from './rule.js';

const BOUNDS = [
  { key: 'highAlarm', status: 'FAIL', sign: 1, words: 'above the high alarm' },
  { key: 'lowAlarm', status: 'FAIL', sign: -1, words: 'below the low alarm' },
  { key: 'highWarning', status: 'WARN', sign: 1, words: 'above the high warning' },
  { key: 'lowWarning', status: 'WARN', sign: -1, words: 'below the low warning' },
] as const;

/** Limits that were never programmed read as all the same value, or leave no room between them. */
export function usable(limits: Thresholds | undefined): Thresholds | undefined {
  const high = limits?.highAlarm ?? limits?.highWarning;
  const low = limits?.lowAlarm ?? limits?.lowWarning;
  if (high === undefined && low === undefined) return undefined;
  return (high ?? Infinity) > (low ?? -Infinity) ? limits : undefined;
}

function rangeOf(measures: readonly Measure[]): { least: number; most: number } {
  let least = Infinity;
  let most = -Infinity;
  for (let index = 0; index < measures.length; index++) {
    const { value } = measures[index] as Measure;
    least = Math.min(least, value);
    most = Math.max(most, value);
  }
  return { least, most };
}

function spanOf(measures: readonly Measure[], { least, most } = rangeOf(measures)): string {
  const from = rounded(least, 2);
  const to = rounded(most, 2);
  return `${from === to ? from : `${from} to ${to}`} ${measures[0]?.unit}`;
}

function againstLimits(module: Module, what: string, measures: readonly Measure[]): Verdict {
  const range = rangeOf(measures);
  if (Number.isNaN(range.least)) return unknown(`the module gives no number for its ${what}`);
  const limits = measures[0]?.limits;
  if (!limits) {
    const summary = `${what} is ${spanOf(measures)}`;
    return module.partial
      ? unknown(`${summary}; its limits are missing: ${module.partial}`, { measures })
      : skip(`${summary}; the module gives no limits to judge it by`, { measures });
  }
  for (let index = 0; index < BOUNDS.length; index++) {
    const { key, status, sign, words } = BOUNDS[index] as (typeof BOUNDS)[number];
    const bound = limits[key];
    if (bound === undefined || (sign > 0 ? range.most <= bound : range.least >= bound)) continue;
    const past = measures.filter(({ value }) => sign * value > sign * bound);
    const lanes = past.flatMap(({ lane }) => lane ?? []);
    const where = lanes.length > 0 ? ` on ${lanesText(lanes)}` : '';
    const summary = `${what} is ${spanOf(past)}${where}, ${words} of ${rounded(bound, 2)} ${past[0]?.unit}`;
    return { status, summary, measures };
  }
  return { status: 'OK', summary: `${what} is ${spanOf(measures, range)}`, measures };
}

function ofModule(module: Module, field: 'temperatureC' | 'voltageV', name: string, unit: string): Verdict {
  const value = module[field];
  if (value === undefined) return lacks(module, `its ${name}`);
  return againstLimits(module, name, [{ name, value, unit, limits: usable(module.limits?.[field]) }]);
}

const LANE_MONITORS = {
  rxPowerDbm: { name: 'rx_power', what: 'Rx power', unit: 'dBm' },
  txPowerDbm: { name: 'tx_power', what: 'Tx power', unit: 'dBm' },
  txBiasMa: { name: 'tx_bias', what: 'laser bias', unit: 'mA' },
} as const;

function ofLanes(module: Module, use: ModuleUse, field: keyof typeof LANE_MONITORS): Verdict {
  const { name, what, unit } = LANE_MONITORS[field];
  const limits = usable(module.limits?.[field]);
  const measures: Measure[] = [];
  for (const lane of usedLanes(module, use)) {
    const value = lane[field];
    if (value !== undefined) measures.push({ name, value, unit, lane: lane.number, limits });
  }
  if (module.medium === 'copper' || measures.length === 0) return lacksLight(module, what);
  const verdict = againstLimits(module, what, measures);
  // Some modules hold no low limit, or one of zero light, which darkness would pass.
  const dark = unit === 'dBm' ? measures.filter(({ value }) => value <= DARK_DBM) : [];
  if (dark.length === 0 || (verdict.status === 'FAIL' && !use.linkUp)) return verdict;
  const summary = `${what} is ${spanOf(dark)} on ${lanesText(dark.flatMap(({ lane }) => lane ?? []))}, which is dark`;
  return use.linkUp ? warn(`${summary}, though the link is up`, { measures }) : fail(summary, { measures });
}

export const temperature: ModuleRule = {
  name: 'temperature',
  description: "The module's temperature is within its own limits.",
  action: 'Check the fans and the airflow. If its neighbours are cool, replace the module.',
  explainedBy: MODULE_UNREAD,
  ownLimits: true,
  judge: (module) => ofModule(module, 'temperatureC', 'temperature', 'C'),
};

export const voltage: ModuleRule = {
  name: 'voltage',
  description: "The module's supply voltage is within its own limits.",
  action: 'Reseat the module. If another module reads the same in this cage, the cage is at fault.',
  explainedBy: MODULE_UNREAD,
  ownLimits: true,
  judge: (module) => ofModule(module, 'voltageV', 'voltage', 'V'),
};

const LASER_OFF = [...MODULE_NOT_PASSING, 'qsfp.tx_enabled', 'qsfp.tx_fault'];

export const txPower: ModuleRule = {
  name: 'tx_power',
  description: "The light sent on this port's lanes is within the module's limits.",
  action: 'Replace the module: its laser is out of range.',
  explainedBy: LASER_OFF,
  ownLimits: true,
  perPort: true,
  judge: (module, use) => ofLanes(module, use, 'txPowerDbm'),
};

export const txBias: ModuleRule = {
  name: 'tx_bias',
  description: "The laser's bias current is within the module's limits.",
  action: 'Replace the module: its laser is wearing out.',
  explainedBy: LASER_OFF,
  ownLimits: true,
  perPort: true,
  judge: (module, use) => ofLanes(module, use, 'txBiasMa'),
};

export const rxPower: ModuleRule = {
  name: 'rx_power',
  description: "The light received on this port's lanes is within the module's limits.",
  action: 'Clean both ends of the fibre and check it for bends. Compare with what the far end sends: add --peer.',
  explainedBy: [...MODULE_NOT_PASSING, ...NO_LIGHT_ARRIVES, 'qsfp.LOS'],
  ownLimits: true,
  perPort: true,
  judge(module, use) {
    const verdict = ofLanes(module, use, 'rxPowerDbm');
    const tooBright = verdict.measures?.some(({ value, limits }) => value > (limits?.highWarning ?? Infinity));
    return tooBright ? { ...verdict, action: 'Fit an attenuator, or a module for a shorter reach.' } : verdict;
  },
};
