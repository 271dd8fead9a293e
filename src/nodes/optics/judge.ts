import { checkName } from '../../checks/check.js';
import type { Status } from '../../checks/status.js';
import { fail, ok, skip, unknown, type Verdict } from '../../checks/verdict.js';
import type { Module } from '../../readings/module.js';
import { breakout, moduleType } from './fit.js';
import { alarms, los, txEnabled, txFault } from './flags.js';
import { rxPower, temperature, txBias, txPower, voltage } from './monitors.js';
import { type ModuleRule, useOf } from './rule.js';
import { checksum, dataPath, errors, powerMode } from './state.js';

/** Where several fail, the first leads the report. */
export const MODULE_RULES: readonly ModuleRule[] = [
  errors,
  temperature,
  voltage,
  powerMode,
  moduleType,
  breakout,
  dataPath,
  txFault,
  txEnabled,
  los,
  rxPower,
  txPower,
  txBias,
  alarms,
  checksum,
];

export const BUS_ACTION = 'Reseat the module. If its bus stays stuck, swap it, to tell the module from the cage.';

export function judgeBus(module: Module): Verdict {
  if (!module.present) return skip('no module');
  if (module.busFault) return fail(`its memory cannot be read: ${module.busFault}`);
  const gaps = [
    ...(module.partial ? [{ what: "part of the module's memory", why: module.partial }] : []),
    ...(module.undated ? [{ what: "the age of the module's readings", why: 'its daemon does not date them' }] : []),
  ];
  return ok('its memory can be read', gaps.length > 0 ? { gaps } : undefined);
}

/** Why no rule can be judged, if none can. */
export function unjudgeable(module: Module): Verdict | undefined {
  if (!module.present) return skip('no module');
  return module.busFault ? unknown("the module's memory cannot be read") : undefined;
}

/** The checks of a module on its own, with no port: for a dump of its memory. */
export function judgeModule(module: Module): { check: string; status: Status; summary: string; action?: string }[] {
  const bus = { id: 'qsfp.i2c', action: BUS_ACTION, verdict: judgeBus(module) };
  const ruled = MODULE_RULES.filter((rule) => !rule.needsSwitch).map((rule) => ({
    ...rule,
    verdict: unjudgeable(module) ?? rule.judge(module, useOf(module)),
  }));
  // A dump's flags are listed beside its checks, so they need a line only where no other check shows trouble.
  const troubled = ruled.some(({ id, verdict }) => id !== alarms.id && ['FAIL', 'WARN'].includes(verdict.status));
  const shown = ruled.filter(
    ({ id, verdict }) => id !== alarms.id || (!troubled && verdict.status === 'WARN') || verdict.status === 'FAIL',
  );
  return [bus, ...shown].map(({ id, action, verdict: { status, summary, action: own } }) => ({
    check: checkName(id),
    status,
    summary,
    ...((status === 'FAIL' || status === 'WARN') && { action: own ?? action }),
  }));
}
