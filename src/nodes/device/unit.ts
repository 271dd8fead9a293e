import { type Reading, valueIn } from '../../base/reading.js';
import { fail, ok, unknown, type Verdict, warn } from '../../checks/verdict.js';
import type { Unit } from '../../readings/box.js';
import type { Facts } from './device-node.js';

export function judgeUnit(unit: Unit, name: string): Verdict {
  const { present, redundant, healthy, warning, unread, unmeasured, detail } = unit;
  const seen = detail ? `: ${detail}` : '';
  if (!present && redundant) {
    return warn(`${name} is missing, and the others carry the load`, {
      action: 'Fit it or push it home, if the switch should have it.',
    });
  }
  if (!present) return fail(`${name} is missing${seen}`, { action: 'Fit it, or push it fully home.' });
  const gaps = unmeasured ? [{ why: unmeasured }] : undefined;
  if (healthy === false) return fail(`${name} has failed${seen}`, { gaps });
  if (unread) return unknown(`${name}: ${unread}`);
  if (warning) return warn(`${name}: ${warning}`, { gaps });
  if (!healthy) return unknown(`${name} is there, and its health is not reported${seen}`);
  return ok(`${name} is good${seen}`, { gaps });
}

export function unitFacts(unit: Reading<Unit>): Facts {
  const { present, model, serial } = valueIn(unit) ?? {};
  return { inventory: { present, model, serial } };
}
