import type { Reading } from '../../base/reading.js';
import type { Runner } from '../../transport/runner.js';
import { parseOutput } from '../parse-output.js';
import { askBmc } from './bmc.js';
import { type Json, objects } from './json.js';

export interface Sensor {
  readonly name: string;
  /** Absent when it could not be read. */
  readonly value?: number;
  /** Only sensor_service has limits and a verdict. */
  readonly status?: 'PASS' | 'WARN' | 'FAIL';
  readonly warnAbove?: number;
  readonly failAbove?: number;
}

const DECIMAL = /^-?\d{1,12}(\.\d{1,17})?$/;
const NOT_READ = ['N/A', 'NA'];

// biome-ignore lint/suspicious/noControlCharactersInRegex: the table is coloured
const COLOURS = /\u001b\[[\d;]{0,16}m/g;

/** The upper end of `[9.60, 14.40]`. Either end may be empty. */
function upperEnd(range: string): number | undefined {
  const match = /^\[[\d.-]{0,20}, (-?\d{1,12}\.\d\d)?\]$/.exec(range);
  if (!match) throw new Error(`expected a range, not "${range.slice(0, 40)}"`);
  return match[1] === undefined ? undefined : Number(match[1]);
}

function parseSensorTable(stdout: string): Sensor[] {
  if (!/All sensors are functioning normally|\d sensors failed/.test(stdout.slice(-80))) {
    throw new Error('its last line is missing');
  }
  const rows = stdout.replace(COLOURS, '').split('\n');
  return rows.flatMap((row): Sensor[] => {
    const [before, name = '', value = '', status, critical = '', alarm = ''] = row
      .split('|')
      .map((cell) => cell.trim());
    if (before !== '' || name === '' || name === 'name') return [];
    const known = status === 'PASS' || status === 'WARN' || status === 'FAIL';
    if (!known || !(DECIMAL.test(value) || NOT_READ.includes(value))) throw new Error(`no reading for ${name}`);
    const limits = { warnAbove: upperEnd(alarm), failAbove: upperEnd(critical) };
    return [{ name, value: DECIMAL.test(value) ? Number(value) : undefined, status, ...limits }];
  });
}

/** Groups of `"NAME": "12.06"`. The BMCs that print lm-sensors' labels and units have none of that form. */
function parseBmcSensors(answer: Json): Sensor[] {
  const groups = objects(answer, 'Information');
  if (!groups.some((group) => Object.keys(group).length > 2)) throw new Error('no sensor is listed');
  return groups.flatMap(Object.entries).flatMap(([name, value]): Sensor[] => {
    if (!/^[A-Z][A-Z\d_]+$/.test(name) || typeof value !== 'string') return [];
    return [{ name, value: DECIMAL.test(value) ? Number(value) : undefined }];
  });
}

/** The sensors of a model on which the switch's own CPU reads them. `undefined` where it has no such service. */
export async function readSensorService(runner: Runner): Promise<Reading<readonly Sensor[]> | undefined> {
  const ran = await runner.read({ argv: ['sensor_service_client'] });
  if (ran.code === 127) return undefined;
  // It exits 1 when any sensor is out of range.
  const complained = ran.code === 1 && ran.stdout.includes('Sensor Service Output');
  return parseOutput(complained ? { ...ran, code: 0 } : ran, parseSensorTable);
}

/** Both sources are asked at once, to save a round trip. */
export function readSensors(runner: Runner): Promise<Reading<readonly Sensor[]>> {
  return runner.once('fboss sensors', async () => {
    const [service, bmc] = await Promise.all([readSensorService(runner), askBmc(runner, 'sensors', parseBmcSensors)]);
    return service && (service.status === 'READ' || bmc.status !== 'READ') ? service : bmc;
  });
}
