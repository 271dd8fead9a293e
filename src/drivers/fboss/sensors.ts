import { fromDaemon, type Reading, read, unreadable } from '../../base/reading.js';
import type { Sensor } from '../../readings/box.js';
import type { Runner } from '../../transport/runner.js';
import { ageText, STALE_AFTER_MS } from '../age.js';
import { parseOutput } from '../parse-output.js';
import { askBmc } from './bmc.js';
import { type Json, objects } from './json.js';

export interface FbossSensor extends Sensor {
  /** Where sensor_service has it: `/SMB_SLOT@0/PSU_SLOT@1`. The BMC gives neither this, nor limits, nor a verdict. */
  readonly slot?: string;
  readonly ageMs?: number;
}

/** Names follow no one pattern, so the kernel's file comes first: its name says what it measures. */
const UNITS: readonly (readonly [file: RegExp, name: RegExp, unit: string])[] = [
  [/temp\w*$/, /(^|_)(TEMP|INLET|OUTLET)(\d|_|$)/, 'C'],
  [/fan\d+_input$/, /_(RPM|SPEED)$/, 'rpm'],
  [/in(\d+_input|_voltage.*)$/, /_(VOLT|VIN|VOUT)(_|$)/, 'V'],
  [/curr\d+_input$/, /_(CURR|IIN|IOUT)(_|$)/, 'A'],
  [/power\d+_input$/, /_(POWER|PIN|POUT)(_|$)/, 'W'],
];
const MS_IN: Readonly<Record<string, number>> = { h: 3_600_000, m: 60_000, s: 1000 };

function unitOf(name: string, path = ''): string {
  const file = path.slice(path.lastIndexOf('/') + 1);
  return (UNITS.find(([pattern]) => pattern.test(file)) ?? UNITS.find(([, pattern]) => pattern.test(name)))?.[2] ?? '';
}

const DECIMAL = /^-?\d{1,12}(\.\d{1,17})?$/;
const NOT_READ = ['N/A', 'NA'];

// biome-ignore lint/suspicious/noControlCharactersInRegex: the table is coloured
const COLOURS = /\u001b\[[\d;]{0,16}m/g;

/** `[9.60, 14.40]`. Either end may be empty. */
function rangeOf(range: string): (number | undefined)[] {
  const match = /^\[(-?\d{1,12}\.\d\d)?, (-?\d{1,12}\.\d\d)?\]$/.exec(range);
  if (!match) throw new Error(`expected a range, not "${range.slice(0, 40)}"`);
  return match.slice(1).map((end) => (end === undefined ? undefined : Number(end)));
}

/** `2 s ago`, `1.5 m ago`, `never`. */
function ageOf(updated: string): number | undefined {
  const [, amount, unit = ''] = /^([\d.e+]{1,12}) ?([hms])\w* ago$/.exec(updated) ?? [];
  return amount ? Number(amount) * (MS_IN[unit] ?? 0) : undefined;
}

function parseSensorTable(stdout: string): FbossSensor[] {
  const [, failed] = /All sensors are functioning normally|(\d+) sensors failed/.exec(stdout.slice(-80)) ?? [
    undefined,
    'missing',
  ];
  if (failed === 'missing') throw new Error('its last line is missing');
  const sensors: FbossSensor[] = [];
  let slot = '';
  let failures = 0;
  for (const row of stdout.replace(COLOURS, '').split('\n')) {
    slot = /^Slot Path: (.*):$/.exec(row.trim())?.[1] ?? slot;
    const [before, name = '', value = '', status, critical = '', alarm = '', updated = '', path] = row
      .split('|')
      .map((cell) => cell.trim());
    if (before !== '' || name === '' || name === 'name') continue;
    const known = status === 'PASS' || status === 'WARN' || status === 'FAIL';
    if (!known || !(DECIMAL.test(value) || NOT_READ.includes(value))) throw new Error(`no reading for ${name}`);
    const [[lowAlarm, highAlarm], [lowWarning, highWarning]] = [rangeOf(critical), rangeOf(alarm)] as const;
    const measured = DECIMAL.test(value);
    failures += Number(status === 'FAIL');
    sensors.push({
      name,
      value: measured ? Number(value) : undefined,
      unit: unitOf(name, path),
      limits: { highAlarm, highWarning, lowWarning, lowAlarm },
      // It also says FAIL of a sensor that it could not read.
      alarm: measured && status !== 'PASS' ? status : undefined,
      slot,
      ageMs: ageOf(updated),
    });
  }
  if (sensors.length === 0 || (failures === 0 && failed)) throw new Error('it has lost rows');
  return sensors;
}

/** Groups of `"NAME": "12.06"`. The BMCs that print lm-sensors' labels and units have none of that form. */
function parseBmcSensors(answer: Json): FbossSensor[] {
  const groups = objects(answer, 'Information');
  if (!groups.some((group) => Object.keys(group).length > 2)) throw new Error('no sensor is listed');
  return groups.flatMap(Object.entries).flatMap(([name, value]): FbossSensor[] => {
    if (!/^[A-Z][A-Z\d_]+$/.test(name) || typeof value !== 'string') return [];
    const unit = unitOf(name);
    // Minipack's BMC gives 0 for a temperature that it cannot read, and lists the sensors of empty slots.
    const measured = DECIMAL.test(value) && !(unit === 'C' && Number(value) === 0);
    return [{ name, value: measured ? Number(value) : undefined, unit, optional: true }];
  });
}

/** The sensors of a model on which the switch's own CPU reads them. `undefined` where it has no such service. */
export async function readSensorService(runner: Runner): Promise<Reading<readonly FbossSensor[]> | undefined> {
  const ran = await runner.read({ id: 'fboss.sensors', argv: ['sensor_service_client'] });
  if (ran.code === 127) return undefined;
  // It exits 1 when any sensor is out of range.
  const complained = ran.code === 1 && ran.stdout.includes('Sensor Service Output');
  return fromDaemon('sensor_service', parseOutput(complained ? { ...ran, failure: undefined } : ran, parseSensorTable));
}

/** The service answers from its cache, which outlives the thread that polls. */
function withoutStale(sensors: Reading<readonly FbossSensor[]>): Reading<readonly FbossSensor[]> {
  if (sensors.status !== 'READ') return sensors;
  const ages = sensors.value.flatMap(({ ageMs }) => ageMs ?? []);
  const newest = ages.reduce((least, age) => Math.min(least, age), Infinity);
  if (ages.length > 0 && newest > STALE_AFTER_MS) {
    const why = `sensor_service last read a sensor ${ageText(newest)} ago, so its readings are out of date`;
    return fromDaemon('sensor_service', unreadable(why, sensors.evidence));
  }
  const fresh = (sensor: FbossSensor): FbossSensor =>
    (sensor.ageMs ?? 0) > STALE_AFTER_MS ? { ...sensor, value: undefined, alarm: undefined } : sensor;
  return read(sensors.value.map(fresh), sensors.evidence);
}

/**
 * Both sources are asked at once, to save a round trip. The BMC stands in for a service that fails only where
 * `bmcSuffices`: on other models it lacks most of the sensors.
 */
export function readSensors(runner: Runner, bmcSuffices: boolean): Promise<Reading<readonly FbossSensor[]>> {
  return runner.once('fboss sensors', async () => {
    const [service, bmc] = await Promise.all([
      readSensorService(runner),
      askBmc(runner, 'fboss.bmc-sensors', parseBmcSensors),
    ]);
    const standsIn = bmcSuffices && service?.status !== 'READ' && bmc.status === 'READ';
    return service && !standsIn ? withoutStale(service) : bmc;
  });
}
