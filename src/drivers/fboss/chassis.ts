import { notOffered, type Reading, read, unreadable } from '../../base/reading.js';
import type { Temperature, Unit } from '../../readings/box.js';
import type { Runner } from '../../transport/runner.js';
import { readSensors, type Sensor } from './sensors.js';

// Neither source lists power supplies or fans. They are known by their sensors' names.

const PSU_OUTPUT = /^PSU(\d{1,2})_(?:[LR]_)?(?:12V_VOLT|OUT_VOLT|(?:12V_MAIN_)?VOUT)$/;
const FAN_ROTOR = /^FAN(\d{1,2})_(?:(?:FRONT|REAR|F|R)_)?(?:SPEED|RPM)$/;
/** Under this a supply of 12 V or more is not delivering. */
const LEAST_OUTPUT_V = 9.6;

function unitsIn(sensors: readonly Sensor[], pattern: RegExp, prefix: string): string[] {
  const numbers = sensors.flatMap(({ name }) => pattern.exec(name)?.[1] ?? []).map(Number);
  return Array.from({ length: Math.max(0, ...new Set(numbers)) }, (_, index) => `${prefix}${index + 1}`);
}

export function unitNames(sensors: readonly Sensor[]): { psus: string[]; fans: string[] } {
  return { psus: unitsIn(sensors, PSU_OUTPUT, 'PSU'), fans: unitsIn(sensors, FAN_ROTOR, 'FAN') };
}

function evidenceFor(all: Reading<unknown>, sensors: readonly Sensor[]): Reading<unknown>['evidence'] {
  const text = (): string =>
    sensors.map(({ name, value, status }) => `${name} ${value ?? 'N/A'} ${status ?? ''}`).join('\n');
  return all.evidence.map(({ command }) => ({ command, text }));
}

async function readUnit(
  runner: Runner,
  number: number,
  kind: { pattern: RegExp; unit: string; least: number; plural: string },
): Promise<Reading<Unit>> {
  const all = await readSensors(runner);
  if (all.status !== 'READ') return all;
  const ofKind = all.value.filter(({ name }) => kind.pattern.test(name));
  if (ofKind.length === 0) return notOffered(`no sensor has a name known for ${kind.plural}`, all.evidence);
  const own = ofKind.filter(({ name }) => Number(kind.pattern.exec(name)?.[1]) === number);
  // An empty bay has no sensors.
  if (own.length === 0) return read({ present: false }, evidenceFor(all, ofKind));
  const evidence = evidenceFor(all, own);
  const bad = own.some(({ value, status }) => value !== undefined && (value < kind.least || status === 'FAIL'));
  const unread = own.find(({ value }) => value === undefined);
  if (unread && !bad) return unreadable(`the sensor ${unread.name} has no reading`, evidence);
  const marginal = own.find(({ status }) => status === 'WARN');
  return read(
    {
      present: true,
      healthy: !bad,
      warning: marginal && `${marginal.name} is outside its alarm range`,
      detail: own.map(({ value }) => `${value ?? 'unknown'} ${kind.unit}`).join(', '),
    },
    evidence,
  );
}

export function readPsu(runner: Runner, number: number): Promise<Reading<Unit>> {
  return readUnit(runner, number, { pattern: PSU_OUTPUT, unit: 'V', least: LEAST_OUTPUT_V, plural: 'power supplies' });
}

export function readFan(runner: Runner, number: number): Promise<Reading<Unit>> {
  return readUnit(runner, number, { pattern: FAN_ROTOR, unit: 'rpm', least: 1, plural: 'fans' });
}

export async function readTemperatures(runner: Runner): Promise<Reading<readonly Temperature[]>> {
  const all = await readSensors(runner);
  if (all.status !== 'READ') return all;
  const sensors = all.value.filter(({ name }) => /_TEMP(?:\d|_|$)/.test(name));
  const evidence = evidenceFor(all, sensors);
  // Minipack's BMC gives 0 for a sensor that it cannot read.
  const temperatures = sensors.flatMap(({ name, value, status, warnAbove, failAbove }) =>
    value === undefined || (value === 0 && !status)
      ? []
      : [{ name, celsius: value, warnAboveC: warnAbove, failAboveC: failAbove }],
  );
  // A supply's sensors go with the supply, which has its own reading.
  const unread = sensors.find(({ name, value, status }) => status && value === undefined && !name.startsWith('PSU'));
  if (unread && !sensors.some(({ value, status }) => value !== undefined && status === 'FAIL')) {
    return unreadable(`the sensor ${unread.name} has no reading`, evidence);
  }
  return temperatures.length > 0
    ? read(temperatures, evidence)
    : notOffered('no sensor is a temperature', all.evidence);
}
