import { notOffered, type Reading, read, unreadable } from '../../base/reading.js';
import type { Sensor } from '../../readings/box.js';
import type { Runner } from '../../transport/runner.js';
import { parseOutput } from '../parse-output.js';

type Files = ReadonlyMap<string, string>;

// It takes a shell to expand the patterns. grep fails for each file that a chip lacks, so `end` marks a whole list.
function listing(files: readonly string[]): string[] {
  return [
    'sh',
    '-c',
    `grep -sH . ${['name', ...files].map((file) => `/sys/class/hwmon/*/${file}`).join(' ')}; echo end`,
  ];
}

const TEMPERATURE_FILES = ['input', 'label', 'max', 'crit', 'emergency', 'fault'].map((item) => `temp*_${item}`);
const EVERY_SENSOR = listing([
  ...TEMPERATURE_FILES,
  ...['input', 'label', 'min', 'max', 'lcrit', 'crit'].map((item) => `[ifc][nau]*_${item}`),
  'fan*_fault',
  '*_alarm',
]);
/** What snapshots of the first release hold. */
const TEMPERATURES_ONLY = listing(TEMPERATURE_FILES);

/** Chips with no limit set report 0, or a value such as 65261.85 °C. */
const HIGHEST_LIMIT_C = 200;
/** By the prefix of a sensor's files: its unit, and how many of the kernel's make one. */
const UNITS: Readonly<Record<string, readonly [string, number]>> = {
  temp: ['C', 1000],
  in: ['V', 1000],
  curr: ['A', 1000],
  fan: ['rpm', 1],
};

function parseFiles(stdout: string): Files {
  const lines = stdout.split('\n');
  if (lines.splice(-2).join('\n') !== 'end\n') throw new Error('it is empty or cut short');
  const files = new Map<string, string>();
  for (const line of lines) {
    const [, path, content] = /^\/sys\/class\/hwmon\/(hwmon\d+\/\w+):(.*)$/s.exec(line) ?? [];
    if (path === undefined || content === undefined) throw new Error('a line names no sensor file');
    files.set(path, content);
  }
  return files;
}

function sensorOf(files: Files, sensor: string, kind: string): Omit<Sensor, 'name'> | undefined {
  const [unit = '', scale = 1] = UNITS[kind] ?? [];
  const amount = (item: string): number | undefined => {
    const text = files.get(`${sensor}_${item}`);
    if (text !== undefined && !/^-?\d{1,20}$/.test(text)) throw new Error(`${sensor}_${item} is not a number`);
    return text === undefined ? undefined : Number(text) / scale;
  };
  const raised = (...items: string[]): boolean => items.some((item) => files.get(`${sensor}_${item}`) === '1');
  const value = amount('input');
  const flagged = raised('alarm', 'min_alarm', 'max_alarm', 'lcrit_alarm', 'crit_alarm', 'emergency_alarm')
    ? 'WARN'
    : undefined;
  if (kind === 'temp') {
    // The fault flag is set for an input with no diode wired to it, whose value means nothing.
    if (raised('fault')) return undefined;
    const [max, critical, emergency] = ['max', 'crit', 'emergency']
      .map(amount)
      .map((limit) => (limit && limit > 0 && limit <= HIGHEST_LIMIT_C ? limit : undefined));
    // mlxsw has no `max`: it gives a module's warning limit as `crit`, and its alarm limit as `emergency`.
    const [highWarning, highAlarm] = !max && emergency ? [critical, emergency] : [max, critical ?? emergency];
    const limited = (highWarning ?? highAlarm) !== undefined;
    // An input that is not wired reads as the end of its range.
    if (value === undefined || value <= -100 || (!limited && value >= 127)) return { unit, optional: true };
    return { value, unit, limits: { highWarning, highAlarm }, alarm: limited ? flagged : undefined };
  }
  const [lowWarning, highWarning, lowAlarm, highAlarm] = ['min', 'max', 'lcrit', 'crit'].map(
    (item) => amount(item) || undefined,
  );
  // A chip whose limits were never set has every input in alarm, and so has a header with no fan on it.
  const limited =
    (lowWarning ?? highWarning ?? lowAlarm ?? highAlarm) !== undefined &&
    !((lowWarning ?? 0) >= (highWarning ?? Infinity));
  const limits = limited
    ? { lowWarning, highWarning: kind === 'fan' ? undefined : highWarning, lowAlarm, highAlarm }
    : undefined;
  return { value, unit, limits, alarm: raised('fault') ? 'FAIL' : limited ? flagged : undefined, optional: true };
}

function parseSensors(stdout: string): Sensor[] {
  const files = parseFiles(stdout);
  const sensors: Sensor[] = [];
  const names = new Set<string>();
  for (const path of files.keys()) {
    const [, chip, input, kind = ''] = /^(\w+)\/((temp|in|curr|fan)\d+)_input$/.exec(path) ?? [];
    const sensor = chip === undefined ? undefined : sensorOf(files, `${chip}/${input}`, kind);
    if (!sensor) continue;
    const plain = `${files.get(`${chip}/name`) ?? chip} ${files.get(`${chip}/${input}_label`) ?? input}`;
    sensors.push({ name: names.has(plain) ? `${plain} (${chip})` : plain, ...sensor });
    names.add(plain);
  }
  return sensors;
}

/** The temperatures, or all but those. */
export async function readSensors(runner: Runner, temperatures: boolean): Promise<Reading<readonly Sensor[]>> {
  let ran = await runner.read({ id: 'linux.sensors', argv: EVERY_SENSOR });
  if (ran.problem?.kind === 'not_recorded' && temperatures)
    ran = await runner.read({ id: 'linux.temperatures', argv: TEMPERATURES_ONLY });
  const all = parseOutput(ran, parseSensors);
  if (all.status !== 'READ') return all;
  const sensors = all.value.filter(({ unit }) => (unit === 'C') === temperatures);
  if (sensors.length > 0) return read(sensors, all.evidence);
  // With -s, grep complains only when it could not run at all.
  return ran.stderr.includes('grep')
    ? unreadable(`the sensors could not be listed: ${ran.stderr.trim()}`, all.evidence)
    : notOffered(`the kernel has no ${temperatures ? 'temperature' : 'fan, voltage or current'} sensors`, all.evidence);
}
