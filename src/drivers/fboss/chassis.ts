import { notOffered, type Reading, read, unreadable } from '../../base/reading.js';
import { inNaturalOrder } from '../../base/text.js';
import type { Sensor, Unit } from '../../readings/box.js';
import type { Layout } from '../../readings/layout.js';
import type { Runner } from '../../transport/runner.js';
import { type FbossSensor, readSensors } from './sensors.js';
import { baysOf } from './supplies.js';

// Neither source lists power supplies or fans. They are known by their sensors, and every sensor is judged
// somewhere: with its supply, with its fan, as a temperature, or among the rest.

const MAIN_OUTPUT = /_(12V_VOLT|OUT_VOLT|VOUT|VOUT_MN)$/;
/** Under this a supply of 12 V or more is not delivering. */
const LEAST_OUTPUT_V = 9.6;

/** A board's own sensors may be named after a supply, and are there whether or not it is. */
function supplyOf({ name, slot, unit }: FbossSensor): string | undefined {
  const named = /^((?:PSU|PEM)\d{0,2})_/.exec(name)?.[1];
  if (slot !== undefined && /(PSU|PEM)_SLOT@\d+$/.test(slot)) return named;
  return named && /\d/.test(named) && unit !== '' ? named : undefined;
}

/** A fan is what is replaced as one: a tray, or both rotors of one housing. */
function fanOf(sensor: FbossSensor): string | undefined {
  if (sensor.unit !== 'rpm' || supplyOf(sensor)) return undefined;
  const { name } = sensor;
  return /^.*TRAY\d+/.exec(name)?.[0] ?? name.replace(/(_(FRONT|REAR|F|R))?_(SPEED|RPM|INPUT)$/, '');
}

/** `FAN1` and `FAN3` mean that there is a `FAN2`. */
function unitsIn(
  sensors: readonly FbossSensor[],
  unitOf: (sensor: FbossSensor) => string | undefined,
  prefix: string,
): string[] {
  const names = sensors.flatMap((sensor) => unitOf(sensor) ?? []);
  const last = Math.max(
    0,
    ...new Set(names.map((name) => Number(new RegExp(`^${prefix}(\\d{1,2})$`).exec(name)?.[1] ?? 0))),
  );
  return inNaturalOrder(new Set([...names, ...Array.from({ length: last }, (_, at) => `${prefix}${at + 1}`)]));
}

export function unitNames(sensors: readonly FbossSensor[], product: string): { psus: string[]; fans: string[] } {
  const psus = inNaturalOrder(new Set([...unitsIn(sensors, supplyOf, 'PSU'), ...(baysOf(product)?.names ?? [])]));
  return { psus, fans: unitsIn(sensors, fanOf, 'FAN') };
}

function evidenceFor(all: Reading<unknown>, sensors: readonly Sensor[]): Reading<unknown>['evidence'] {
  const text = (): string =>
    sensors.map(({ name, value, alarm }) => `${name} ${value ?? 'N/A'} ${alarm ?? ''}`).join('\n');
  return all.evidence.map(({ command }) => ({ command, text }));
}

interface UnitKind {
  readonly plural: string;
  unitOf(sensor: FbossSensor): string | undefined;
  /** The sensors that show it at work, and the least that they may read. */
  isOutput(sensor: Sensor): boolean;
  readonly least: number;
}

const SUPPLIES: UnitKind = {
  plural: 'power supplies',
  unitOf: supplyOf,
  isOutput: ({ name }) => MAIN_OUTPUT.test(name) && !name.includes('STBY'),
  least: LEAST_OUTPUT_V,
};
const FANS: UnitKind = { plural: 'fans', unitOf: fanOf, isOutput: () => true, least: 1 };

type Sensors = Reading<readonly FbossSensor[]>;

function unitFrom(all: Sensors, name: string, kind: UnitKind, needed?: number): Reading<Unit> {
  if (all.status !== 'READ') return all;
  const ofKind = all.value.filter(kind.unitOf);
  if (ofKind.length === 0 && !needed) return notOffered(`no sensor has a name known for ${kind.plural}`, all.evidence);
  const own = ofKind.filter((sensor) => kind.unitOf(sensor) === name);
  // An empty bay has no sensors.
  if (own.length === 0) {
    const redundant = new Set(ofKind.map(kind.unitOf)).size >= (needed ?? Infinity) || undefined;
    return read({ present: false, redundant }, evidenceFor(all, ofKind));
  }
  const evidence = evidenceFor(all, own);
  const outputs = own.filter(kind.isOutput);
  const bad = own.filter(
    (sensor) => sensor.alarm === 'FAIL' || (kind.isOutput(sensor) && (sensor.value ?? Infinity) < kind.least),
  );
  const unread = own.find((sensor) => sensor.value === undefined && (!sensor.optional || kind.isOutput(sensor)));
  if (unread && bad.length === 0) return unreadable(`the sensor ${unread.name} has no reading`, evidence);
  const marginal = own.find(({ alarm }) => alarm === 'WARN');
  const amount = ({ value, unit }: Sensor): string => `${value ?? 'unknown'} ${unit}`.trim();
  const shown = bad.some(({ alarm }) => alarm)
    ? bad.map((sensor) => `${sensor.name} ${amount(sensor)}`)
    : outputs.map(amount);
  return read(
    {
      present: true,
      // The BMC gives no verdicts, so without the output nothing says that it works.
      healthy: outputs.length === 0 && own.every(({ slot }) => slot === undefined) ? undefined : bad.length === 0,
      unmeasured: outputs.length === 0 ? 'no sensor is known as its output' : undefined,
      warning: marginal && `${marginal.name} is outside its alarm range`,
      detail: shown.join(', ') || undefined,
    },
    evidence,
  );
}

/** The temperatures, or all but those, leaving out what the listed supplies and fans answer for. */
function looseSensors(all: Sensors, units: readonly string[], temperatures: boolean): Reading<readonly Sensor[]> {
  if (all.status !== 'READ') return all;
  const loose = (sensor: FbossSensor): boolean => !units.includes(supplyOf(sensor) ?? fanOf(sensor) ?? '');
  const sensors = all.value.filter((sensor) => (sensor.unit === 'C') === temperatures && loose(sensor));
  if (sensors.length > 0) return read(sensors, evidenceFor(all, sensors));
  return notOffered(temperatures ? 'no sensor is a temperature' : 'no sensor is a voltage or a current', all.evidence);
}

export interface ChassisReadings {
  psu(name: string): Promise<Reading<Unit>>;
  fan(name: string): Promise<Reading<Unit>>;
  temperatures(): Promise<Reading<readonly Sensor[]>>;
  sensors(): Promise<Reading<readonly Sensor[]>>;
}

/** `fromFile` is whether a platform file lists the supplies and fans. */
export function chassisReadings(runner: Runner, layout: Layout, product: string, fromFile: boolean): ChassisReadings {
  // A platform file may call its units anything. Their sensors number them.
  const bySensors = (names: readonly string[], prefix: string): readonly string[] =>
    fromFile ? names.map((_, at) => prefix + (at + 1)) : names;
  const [psus, fans] = [bySensors(layout.psus, 'PSU'), bySensors(layout.fans, 'FAN')];
  const all = (): Promise<Sensors> => readSensors(runner, fromFile);
  return {
    psu: async (name) =>
      unitFrom(await all(), psus[layout.psus.indexOf(name)] ?? name, SUPPLIES, baysOf(product)?.needed),
    fan: async (name) => unitFrom(await all(), fans[layout.fans.indexOf(name)] ?? name, FANS),
    temperatures: async () => looseSensors(await all(), [...psus, ...fans], true),
    sensors: async () => looseSensors(await all(), [...psus, ...fans], false),
  };
}
