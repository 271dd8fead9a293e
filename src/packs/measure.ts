import type { Measure } from '../schema/measure.js';
import { isNumber } from './condition.js';
import { fill, type Subject } from './placeholders.js';
import type { AnyPackCheck, PackValue } from './types.js';

function finite(value: PackValue | undefined): number | undefined {
  return typeof value !== 'boolean' && isNumber(String(value)) ? Number(value) : undefined;
}

/** The value that decided a check, as a number. A reading's is always reported, in its own `unit`. */
export function measuresOf(
  check: AnyPackCheck,
  unit: string | undefined,
  shown: PackValue,
  subject: Subject,
): Measure[] | undefined {
  const { name, measure, expect, prefer } = check;
  const value = finite(shown);
  if (value === undefined || (unit === undefined && !measure)) return undefined;
  const bound = (given: number | string | undefined): number | undefined =>
    finite(typeof given === 'string' ? fill(given, (key) => (subject.find(key) ? subject.shown(key) : '')) : given);
  const limits = {
    highAlarm: bound(expect?.max),
    highWarning: bound(prefer?.max),
    lowWarning: bound(prefer?.min),
    lowAlarm: bound(expect?.min),
  };
  return [{ name: measure?.name ?? name, value, unit: measure?.unit ?? unit ?? '', limits }];
}
