import { notOffered, type Reading, unreadable } from '../../base/reading.js';
import type { Temperature, Unit } from '../../readings/box.js';
import { interpret, type Rows } from './database.js';
import { badField, finite, flag, type Row, text } from './fields.js';
import { readServices, staleness } from './services.js';
import type { SonicSwitch } from './structure.js';
import { chassisParts } from './tables.js';
import { inNaturalOrder } from './wiring.js';

async function currentRows(box: SonicSwitch): Promise<Reading<Rows>> {
  const [rows, services] = await Promise.all([chassisParts(box.runner), readServices(box)]);
  return staleness(services, ['pmon'], undefined) ?? rows;
}

function listed(items: readonly (string | false | undefined)[]): string | undefined {
  return items.filter(Boolean).join(', ') || undefined;
}

function measured(row: Row, field: string, unit: string): string | undefined {
  const value = finite(row, field);
  return value === undefined ? undefined : `${value}${unit}`;
}

function exceeds(row: Row, field: string, limit: string): boolean {
  return (finite(row, field) ?? Number.NaN) > (finite(row, limit) ?? Number.NaN);
}

async function readUnit(
  box: SonicSwitch,
  key: string,
  describe: (row: Row) => Pick<Unit, 'warning' | 'detail'>,
): Promise<Reading<Unit>> {
  const rows = await currentRows(box);
  if (rows.status !== 'READ') return rows;
  const row = rows.value.get(key);
  const evidence = [rows.value.evidence(key)];
  if (!row) return unreadable(`STATE_DB no longer lists ${key}`, evidence);
  return interpret(evidence, () => {
    const present = flag(row, 'presence');
    if (present === undefined) throw badField('presence', row.presence ?? '');
    if (!present) return { present };
    // psud writes "Updating" for its fans until thermalctld has looked at them.
    const healthy = text(row, 'status') === 'Updating' ? undefined : flag(row, 'status');
    return { present, healthy, ...describe(row), model: text(row, 'model'), serial: text(row, 'serial') };
  });
}

export function readPsu(box: SonicSwitch, name: string): Promise<Reading<Unit>> {
  return readUnit(box, `PSU_INFO|${name}`, (row) => ({
    warning: listed([
      flag(row, 'power_overload') && 'power is over its threshold',
      exceeds(row, 'temp', 'temp_threshold') && `${text(row, 'temp')} °C is over its threshold`,
      (exceeds(row, 'voltage', 'voltage_max_threshold') || exceeds(row, 'voltage_min_threshold', 'voltage')) &&
        'voltage is out of range',
    ]),
    detail: listed([measured(row, 'voltage', ' V'), measured(row, 'current', ' A'), measured(row, 'power', ' W')]),
  }));
}

export function readFan(box: SonicSwitch, name: string): Promise<Reading<Unit>> {
  return readUnit(box, `FAN_INFO|${name}`, (row) => {
    // A few platforms give revolutions in place of a percentage.
    const unit = (finite(row, 'speed') ?? 0) > 100 ? ' rpm' : '%';
    const [speed, target] = [measured(row, 'speed', unit), measured(row, 'speed_target', '%')];
    return {
      warning: listed([flag(row, 'is_under_speed') && 'under speed', flag(row, 'is_over_speed') && 'over speed']),
      detail: listed([speed && `speed ${speed}`, target && `target ${target}`]),
    };
  });
}

export async function readTemperatures(box: SonicSwitch): Promise<Reading<readonly Temperature[]>> {
  const rows = await currentRows(box);
  if (rows.status !== 'READ') return rows;
  const table = 'TEMPERATURE_INFO|';
  // A module's temperature is checked with the module, against its own limits.
  const names = inNaturalOrder(rows.value.names(table)).filter((name) => !/^xSFP module/.test(name));
  const evidence = [rows.value.evidence(...names.map((name) => table + name))];
  const reading = interpret(evidence, () =>
    names.flatMap((name) => {
      const row = rows.value.get(table + name);
      const celsius = finite(row, 'temperature');
      // A threshold of zero is a platform's way of having none.
      const warnAboveC = finite(row, 'high_threshold') || undefined;
      const failAboveC = finite(row, 'critical_high_threshold') || undefined;
      return celsius === undefined ? [] : { name, celsius, warnAboveC, failAboveC };
    }),
  );
  if (reading.status !== 'READ' || reading.value.length > 0) return reading;
  return names.length > 0
    ? unreadable('no temperature sensor has a value', evidence)
    : notOffered('STATE_DB lists no temperature sensor', evidence);
}
