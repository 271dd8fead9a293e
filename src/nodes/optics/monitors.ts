import { laneItems } from '../../checks/items.js';
import { fail, skip, unexamined, unknown, type Verdict, warn } from '../../checks/verdict.js';
import { MEDIA_LANE, MODULE, type Module, type Thresholds } from '../../readings/module.js';
import { type Measure, measure } from '../../schema/measure.js';
import {
  ARRIVING_LIGHT,
  LASERS,
  MODULE_ON,
  MODULE_PASSING,
  MODULE_READABLE,
  RECEIVED_LIGHT,
  SENT_LIGHT,
} from '../device/capabilities.js';
import { lanesText, rounded } from '../device/words.js';
import { classLimits, type Monitor } from './class-limits.js';
import { los } from './flags.js';
import {
  CAPTIVE_FIBRE,
  DARK_DBM,
  LANE_SPREAD_WARN,
  lacks,
  lacksLight,
  type ModuleRule,
  type ModuleUse,
  OWN_LIMITS,
  usable,
} from './rule.js';

const BOUNDS = [
  { key: 'highAlarm', status: 'FAIL', sign: 1, words: 'above the high alarm' },
  { key: 'lowAlarm', status: 'FAIL', sign: -1, words: 'below the low alarm' },
  { key: 'highWarning', status: 'WARN', sign: 1, words: 'above the high warning' },
  { key: 'lowWarning', status: 'WARN', sign: -1, words: 'below the low warning' },
] as const;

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

const lanesOf = (measures: readonly Measure[]): number[] => measures.flatMap(({ lane }) => lane ?? []);

function spanOf(measures: readonly Measure[], { least, most } = rangeOf(measures)): string {
  const from = rounded(least, 2);
  const to = rounded(most, 2);
  return `${from === to ? from : `${from} to ${to}`} ${measures[0]?.unit}`;
}

const BY_CLASS = [{ why: "the module gives no limits of its own, so its class's wider ones were used" }];

function againstLimits(module: Module, monitor: Monitor, what: string, measures: readonly Measure[]): Verdict {
  const range = rangeOf(measures);
  if (Number.isNaN(range.least)) return unknown(`the module gives no number for its ${what}`);
  const limits = measures[0]?.limits;
  const own = usable(module.limits?.[monitor]) !== undefined;
  for (let index = 0; limits && index < BOUNDS.length; index++) {
    const { key, status, sign, words } = BOUNDS[index] as (typeof BOUNDS)[number];
    const bound = limits[key];
    if (bound === undefined || (sign > 0 ? range.most <= bound : range.least >= bound)) continue;
    const past = measures.filter(({ value }) => sign * value > sign * bound);
    const lanes = lanesOf(past);
    const where = lanes.length > 0 ? ` on ${lanesText(lanes)}` : '';
    const limit = `${rounded(bound, 2)} ${past[0]?.unit}${own ? '' : ' for its class'}`;
    // A lane past the other limit of this status is at fault too.
    const other = limits[BOUNDS[index ^ 1]?.key ?? key] ?? -sign * Infinity;
    const atFault = lanesOf(measures.filter((each) => past.includes(each) || sign * each.value < sign * other));
    const items = atFault.length > 0 ? laneItems(atFault) : undefined;
    return {
      status,
      summary: `${what} is ${spanOf(past)}${where}, ${words} of ${limit}`,
      measures,
      items,
      gaps: own ? undefined : BY_CLASS,
    };
  }
  const summary = `${what} is ${spanOf(measures, range)}`;
  if (own) return { status: 'OK', summary, measures };
  if (module.partial) return unknown(`${summary}; its limits are missing: ${module.partial}`, { measures });
  if (!limits) {
    const why = 'the module gives no limits to judge it by';
    return { ...unexamined(`${summary}; ${why}`, why), measures };
  }
  return { status: 'OK', summary: `${summary}, within the limits of its class`, measures, gaps: BY_CLASS };
}

function limitsFor(module: Module, monitor: Monitor): Thresholds | undefined {
  return usable(module.limits?.[monitor]) ?? classLimits(module, monitor);
}

/** A module that answers cannot be outside these. It is what a failed read or an empty register gives. */
const POSSIBLE = { temperatureC: [-100, 127.9], voltageV: [1, 6.5] } as const;

function ofModule(module: Module, field: keyof typeof POSSIBLE): Verdict {
  const declared = MODULE.fields[field];
  const { series: name = field, unit } = declared;
  const value = module[field];
  if (value === undefined) {
    if (module.medium === 'copper' && !module.partial) return skip(`the cable does not measure its ${name}`);
    const measured = !module.partial && usable(module.limits?.[field]);
    return measured ? unknown(`it has limits for its ${name}, and gives no value`) : lacks(module, `its ${name}`);
  }
  if (value < POSSIBLE[field][0] || value > POSSIBLE[field][1]) {
    return unknown(`its ${name} reads ${rounded(value, 2)} ${unit}, which cannot be true of a module that answers`);
  }
  return againstLimits(module, field, name, [measure(declared, value, limitsFor(module, field))]);
}

const LANE_MONITORS = { rxPowerDbm: 'Rx power', txPowerDbm: 'Tx power', txBiasMa: 'laser bias' } as const;

/** A port's lanes take the same way, so one that is far weaker than the rest is failing, whatever the limits say. */
function laggingLanes(what: string, measures: readonly Measure[], spreadDb: number): Verdict | undefined {
  const { least, most } = rangeOf(measures);
  if (most - least <= spreadDb) return undefined;
  const middle = measures.map(({ value }) => value).sort((a, b) => a - b)[measures.length >> 1] as number;
  const weak = measures.filter(({ value }) => middle - value > spreadDb);
  if (weak.length === 0) return undefined;
  const where = lanesText(lanesOf(weak));
  return warn(`${what} is ${spanOf(weak)} on ${where}, ${rounded(middle - least)} dB below the other lanes`, {
    measures,
    items: laneItems(lanesOf(weak)),
  });
}

function ofLanes(module: Module, use: ModuleUse, field: keyof typeof LANE_MONITORS): Verdict {
  const what = LANE_MONITORS[field];
  const declared = MEDIA_LANE.fields[field];
  const { unit } = declared;
  if (module.medium === 'copper' || use.lanes.length === 0) return lacksLight(module, what);
  const limits = limitsFor(module, field);
  const measures: Measure[] = [];
  const unread: number[] = [];
  for (const lane of use.lanes) {
    const value = lane[field];
    if (value === undefined) unread.push(lane.number);
    else measures.push(measure(declared, value, limits, lane.number));
  }
  if (measures.length === 0) {
    // Many modules hold limits for a Tx power that they do not measure.
    const measured = !module.partial && field !== 'txPowerDbm' && usable(module.limits?.[field]);
    return measured ? unknown(`it has limits for ${what}, and gives no value`) : lacks(module, what);
  }
  const verdict = againstLimits(module, field, what, measures);
  // Some modules hold no low limit, or one of zero light, which darkness would pass.
  const dark = unit === 'dBm' ? measures.filter(({ value }) => value <= DARK_DBM) : [];
  if (verdict.status === 'FAIL' && (dark.length === 0 || !use.linkUp)) return verdict;
  if (dark.length > 0) {
    const summary = `${what} is ${spanOf(dark)} on ${lanesText(lanesOf(dark))}, which is dark`;
    const detail = { measures, items: laneItems(lanesOf(dark)) };
    return use.linkUp ? warn(`${summary}, though the link is up`, detail) : fail(summary, detail);
  }
  if (unread.length > 0) return unknown(`${what} is missing for ${lanesText(unread)}`, { measures });
  const quiet = verdict.status === 'OK' || verdict.status === 'SKIP';
  // Without a port, the lanes may go to different far ends.
  return (quiet && unit === 'dBm' && use.port && laggingLanes(what, measures, use.laneSpreadDb)) || verdict;
}

const SWITCHED_OFF =
  'A laser is also off in low-power mode, under Tx disable, and while the port sends nothing. Rule those out, and shut and enable the port. If it stays off, swap the module.';

/** A laser that is worn gives too little. One that gives nothing may only have been switched off. */
function ofLasers(module: Module, use: ModuleUse, field: 'txPowerDbm' | 'txBiasMa'): Verdict {
  const verdict = ofLanes(module, use, field);
  if (verdict.status === 'OK') return verdict;
  const off = use.lanes.some(({ txPowerDbm = 0, txBiasMa }) => txPowerDbm <= DARK_DBM || txBiasMa === 0);
  return off && verdict.status !== 'UNKNOWN' ? { ...verdict, action: SWITCHED_OFF } : verdict;
}

const LIGHT_LIMITS = [OWN_LIMITS, LANE_SPREAD_WARN];

export const temperature: ModuleRule = {
  id: 'qsfp.temperature',
  description: "The module's temperature is within its own limits, or else its class's.",
  action: 'Check the fans and the airflow. If its neighbours are cool, replace the module.',
  requires: [MODULE_READABLE],
  takesAway: [MODULE_ON],
  limits: [OWN_LIMITS],
  judge: (module) => ofModule(module, 'temperatureC'),
};

export const voltage: ModuleRule = {
  id: 'qsfp.voltage',
  description: "The module's supply voltage is within its own limits, or else its class's.",
  action: 'Reseat the module. If another module reads the same in this cage, the cage is at fault.',
  requires: [MODULE_READABLE],
  takesAway: [MODULE_ON],
  limits: [OWN_LIMITS],
  judge: (module) => ofModule(module, 'voltageV'),
};

export const txPower: ModuleRule = {
  id: 'qsfp.tx_power',
  failsWhenIdle: true,
  description: "The light sent on this port's lanes is within the module's limits, and even across them.",
  action: 'Replace the module: its laser is out of range.',
  requires: [LASERS],
  takesAway: [SENT_LIGHT],
  limits: LIGHT_LIMITS,
  perPort: true,
  judge: (module, use) => ofLasers(module, use, 'txPowerDbm'),
};

export const txBias: ModuleRule = {
  id: 'qsfp.tx_bias',
  failsWhenIdle: true,
  description: "The laser's bias current is within the module's limits.",
  action: 'Replace the module: its laser is wearing out.',
  requires: [LASERS],
  takesAway: [SENT_LIGHT],
  limits: [OWN_LIMITS],
  perPort: true,
  judge: (module, use) => ofLasers(module, use, 'txBiasMa'),
};

export const rxPower: ModuleRule = {
  id: 'qsfp.rx_power',
  failsWhenIdle: true,
  description: "The light received on this port's lanes is within the module's limits, and even across them.",
  action: 'Clean both ends of the fibre and check it for bends. Compare with what the far end sends: add --peer.',
  requires: [MODULE_PASSING, ARRIVING_LIGHT],
  explainedBy: [los],
  takesAway: [RECEIVED_LIGHT],
  limits: LIGHT_LIMITS,
  perPort: true,
  judge(module, use) {
    const verdict = ofLanes(module, use, 'rxPowerDbm');
    if (verdict.status !== 'FAIL' && verdict.status !== 'WARN') return verdict;
    if (module.captiveFibre) return { ...verdict, action: CAPTIVE_FIBRE };
    const tooBright = verdict.measures?.some(({ value, limits }) => value > (limits?.highWarning ?? Infinity));
    return tooBright ? { ...verdict, action: 'Fit an attenuator, or a module for a shorter reach.' } : verdict;
  },
};
