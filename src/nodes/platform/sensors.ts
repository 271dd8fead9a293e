import { plural } from '../../base/text.js';
import { fail, ok, skip, unknown, type Verdict, warn } from '../../checks/verdict.js';
import { otherSensors, type Sensor, temperatures } from '../../readings/box.js';
import type { Thresholds } from '../../readings/module.js';
import { defineLimit } from '../../schema/limit.js';
import { COOLING } from '../device/capabilities.js';
import { deviceCheck } from '../device/place.js';
import { rounded } from '../device/words.js';

const owner = 'platform';

/** No part of a switch runs outside these. It is what a failed read gives. */
const POSSIBLE_C = [-100, 250] as const;

const BOUNDS = [
  ['highAlarm', 'FAIL', 1],
  ['lowAlarm', 'FAIL', -1],
  ['highWarning', 'WARN', 1],
  ['lowWarning', 'WARN', -1],
] as const;

interface Trouble {
  readonly status: 'FAIL' | 'WARN' | 'UNKNOWN';
  readonly text: string;
}

const hasLimit = (limits: Thresholds | undefined): boolean => BOUNDS.some(([key]) => limits?.[key] !== undefined);

function troubleOf({ name, value, unit, limits, alarm, optional }: Sensor, fallback?: Thresholds): Trouble | undefined {
  const amount = (of: number): string => `${rounded(of, unit === 'C' ? 1 : 2)} ${unit}`.trim();
  if (value === undefined) {
    if (alarm) return { status: alarm, text: `${name} is in alarm` };
    return optional ? undefined : { status: 'UNKNOWN', text: `the sensor ${name} has no reading` };
  }
  const reads = `${name} is at ${amount(value)}`;
  if (unit === 'C' && !alarm && (value < POSSIBLE_C[0] || value > POSSIBLE_C[1])) {
    return { status: 'UNKNOWN', text: `${reads}, which cannot be true` };
  }
  const used = hasLimit(limits) ? limits : fallback;
  for (const [key, status, sign] of BOUNDS) {
    const bound = used?.[key];
    if (bound === undefined || sign * value <= sign * bound) continue;
    return {
      status: alarm === 'FAIL' ? alarm : status,
      text: `${reads}, ${sign > 0 ? 'above' : 'below'} ${amount(bound)}`,
    };
  }
  return alarm && { status: alarm, text: `${reads}, and the device has it in alarm` };
}

/** A sensor is bad by its limits, or because the device says so. */
function judgeSensors(sensors: readonly Sensor[], fallback?: Thresholds): Verdict[] {
  const troubles = sensors.flatMap((sensor) => {
    const trouble = troubleOf(sensor, fallback);
    return trouble ? { ...trouble, name: sensor.name } : [];
  });
  const judged = sensors.filter(({ value, limits }) => value !== undefined && hasLimit(limits)).length;
  const gaps = [
    ...(sensors.some(({ value, limits }) => value !== undefined && !hasLimit(limits)) ? ['no limit of their own'] : []),
    ...(sensors.some(({ value, optional }) => value === undefined && optional) ? ['no reading'] : []),
    ...(sensors.some(({ undated }) => undated) ? ['no date, and may be old'] : []),
  ].map((lack) => ({ why: `some sensors have ${lack}` }));
  const verdicts = (
    [
      ['FAIL', fail],
      ['UNKNOWN', unknown],
      ['WARN', warn],
    ] as const
  ).flatMap(([status, verdict]) => {
    const found = troubles.filter((trouble) => trouble.status === status);
    const items = found.map(({ name }) => ({ name }));
    return found.length > 0 ? verdict(found.map(({ text }) => text).join('; '), { gaps, items }) : [];
  });
  if (verdicts.length > 0) return verdicts;
  return [
    judged > 0 ? ok(`${plural(judged, 'sensor')} within limits`, { gaps }) : skip('no sensor has a limit', { gaps }),
  ];
}

export const TEMPERATURE_WARN = defineLimit(
  'platform.temperature_warn_c',
  105,
  'A sensor with no limit of its own is marginal above this',
);

const cool = deviceCheck({
  id: 'platform.temperatures',
  description: "The board's temperature sensors are within their own limits.",
  action: 'Check the fans, the airflow and the temperature of the room.',
  owner,
  limits: ["each sensor's own", TEMPERATURE_WARN],
  requires: [COOLING],
  needs: { temperatures },
  judge: ({ temperatures }, place) => judgeSensors(temperatures, { highWarning: place.limit(TEMPERATURE_WARN) }),
});

const rails = deviceCheck({
  id: 'platform.sensors',
  description: "The board's voltage rails, currents and other sensors are within their own limits.",
  action: 'Check the power supplies and their feeds. If they are good, the board that holds the sensor needs service.',
  owner,
  limits: ["each sensor's own"],
  needs: { sensors: otherSensors },
  judge: ({ sensors }) => judgeSensors(sensors),
});

export const SENSOR_CHECKS = [cool, rails];
