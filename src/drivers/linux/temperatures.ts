import { notOffered, type Reading, unreadable } from '../../base/reading.js';
import type { Temperature } from '../../readings/box.js';
import type { Runner } from '../../transport/runner.js';
import { parseOutput } from '../parse-output.js';

// It takes a shell to expand the patterns. grep fails for each file that a chip lacks, so `end` marks a whole list.
const FILES = ['name', ...['input', 'label', 'max', 'crit', 'emergency', 'fault'].map((item) => `temp*_${item}`)];
const LIST_SENSORS = `grep -sH . ${FILES.map((file) => `/sys/class/hwmon/*/${file}`).join(' ')}; echo end`;

/** Chips with no limit set report 0, or a value such as 65261.85 °C. */
const HIGHEST_LIMIT_C = 200;

function parseSensors(stdout: string): Temperature[] {
  const lines = stdout.split('\n');
  if (lines.splice(-2).join('\n') !== 'end\n') throw new Error('it is empty or cut short');
  const files = new Map<string, string>();
  for (const line of lines) {
    const [, path, content] = /^\/sys\/class\/hwmon\/(hwmon\d+\/\w+):(.*)$/s.exec(line) ?? [];
    if (path === undefined || content === undefined) throw new Error('a line names no sensor file');
    files.set(path, content);
  }
  const celsiusIn = (path: string): number | undefined => {
    const text = files.get(path);
    if (text !== undefined && !/^-?\d{1,20}$/.test(text)) throw new Error(`${path} is not a temperature`);
    return text === undefined ? undefined : Number(text) / 1000;
  };

  const sensors: Temperature[] = [];
  const names = new Set<string>();
  for (const path of files.keys()) {
    const [, chip, sensor] = /^(\w+)\/(temp\d+)_input$/.exec(path) ?? [];
    const celsius = chip === undefined ? undefined : celsiusIn(path);
    // The fault flag is set for an input with no diode wired to it, whose value means nothing.
    if (celsius === undefined || files.get(`${chip}/${sensor}_fault`) === '1') continue;
    const [max, critical, emergency] = ['max', 'crit', 'emergency']
      .map((item) => celsiusIn(`${chip}/${sensor}_${item}`))
      .map((limit) => (limit !== undefined && limit > 0 && limit <= HIGHEST_LIMIT_C ? limit : undefined));
    // mlxsw has no `max`: it gives a module's warning limit as `crit`, and its alarm limit as `emergency`.
    const [warnAboveC, failAboveC] = !max && emergency ? [critical, emergency] : [max, critical ?? emergency];
    const plain = `${files.get(`${chip}/name`) ?? chip} ${files.get(`${chip}/${sensor}_label`) ?? sensor}`;
    const name = names.has(plain) ? `${plain} (${chip})` : plain;
    names.add(plain);
    sensors.push({ name, celsius, warnAboveC, failAboveC });
  }
  return sensors;
}

export async function readTemperatures(runner: Runner): Promise<Reading<readonly Temperature[]>> {
  const ran = await runner.read({ argv: ['sh', '-c', LIST_SENSORS] });
  const sensors = parseOutput(ran, parseSensors);
  if (sensors.status !== 'READ' || sensors.value.length > 0) return sensors;
  // With -s, grep complains only when it could not run at all.
  return ran.stderr.includes('grep')
    ? unreadable(`the sensors could not be listed: ${ran.stderr.trim()}`, sensors.evidence)
    : notOffered('the kernel has no temperature sensors', sensors.evidence);
}
