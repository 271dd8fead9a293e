import { notOffered, type Read, type Reading, read, unreadable, valueIn } from '../../base/reading.js';
import type { Cage, Port } from '../../readings/layout.js';
import { type Module, NO_LIGHT_DBM } from '../../readings/module.js';
import { interpret, type Rows } from './database.js';
import { finite, type Row, text, timeMs } from './fields.js';
import { readLowPower } from './low-power.js';
import { kindOf } from './module-kind.js';
import { moduleFromMemory, withMemory } from './module-memory.js';
import { type MonitorRows, monitorsOf } from './module-monitors.js';
import { isRj45 } from './port.js';
import { type PortTables, portTables } from './port-tables.js';
import type { SonicSwitch } from './structure.js';
import { isDown } from './wiring.js';

const TABLES = [
  'INFO',
  'STATUS_SW',
  'STATUS',
  'STATUS_FLAG',
  'DOM_SENSOR',
  'DOM_TEMPERATURE',
  'DOM_THRESHOLD',
  'FIRMWARE_INFO',
] as const;
type Table = (typeof TABLES)[number];

/** SfpBase's error bits, from bit 1. Bit 0 is presence. */
const ERROR_BITS = [
  'Blocking EEPROM from being read',
  'Power budget exceeded',
  'Bus stuck (I2C data or clock shorted)',
  'Bad or unsupported EEPROM',
  'Unsupported cable',
  'High temperature',
  'Bad cable (module/cable is shorted)',
];
/** Before those bits, `status` was one code: 2 to 6 were the last five errors above. */
const FIRST_OLD_CODE = 2;
/** xcvrd polls every minute, and takes some minutes over a switch full of coherent modules. */
const STALE_AFTER_MS = 15 * 60_000;

/** The rows of one cage. xcvrd files some under each of its ports and some under the first alone. */
class CageRows {
  private readonly keys = new Map<Table, string>();

  constructor(
    readonly rows: Rows,
    readonly ports: readonly Port[],
  ) {
    for (const table of TABLES) {
      const holder = ports.find(({ name }) => rows.get(`TRANSCEIVER_${table}|${name}`)) ?? ports[0];
      this.keys.set(table, `TRANSCEIVER_${table}|${holder?.name}`);
    }
  }

  key(table: Table): string {
    return this.keys.get(table) ?? '';
  }

  get(table: Table): Row | undefined {
    return this.rows.get(this.key(table));
  }

  /** Presence, errors and `cmis_state`, which had the table STATUS to themselves before STATUS_SW. */
  daemonState({ name }: Port): Row | undefined {
    return this.rows.get(`TRANSCEIVER_STATUS_SW|${name}`) ?? this.rows.get(`TRANSCEIVER_STATUS|${name}`);
  }
}

function errorsOf(state: Row | undefined): string[] {
  const words = text(state, 'error');
  const code = finite(state, 'status') ?? 0;
  if (words) return words.split('|');
  if (code < FIRST_OLD_CODE) return [];
  const named =
    state?.error === undefined
      ? ERROR_BITS.slice(code, code + 1)
      : ERROR_BITS.filter((_, bit) => (code >> (bit + 1)) & 1);
  return named.length > 0 ? named : [`error status ${code}`];
}

function dataPathStates(cage: CageRows, status: Row | undefined): Module['dataPathStates'] {
  const states = Array.from({ length: 8 }, (_, lane) => text(status, `DP${lane + 1}State`));
  for (const port of cage.ports) {
    // xcvrd gave up on this port's lanes. It stops polling a module meanwhile, so their own state may be missing.
    if (text(cage.daemonState(port), 'cmis_state') !== 'FAILED') continue;
    for (const lane of port.module?.lanes ?? []) if (lane < states.length) states[lane] ??= 'failed to initialise';
  }
  return states.some(Boolean) ? states : undefined;
}

/** Why the monitors that a module should have cannot be used. */
function monitorsProblem(cage: CageRows, medium: Module['medium'], spec: Module['spec']): string | undefined {
  const sensor = cage.get('DOM_SENSOR');
  if (!sensor) return medium === 'copper' || !spec ? undefined : 'xcvrd has published no monitors for it';
  const now = cage.rows.clockMs(cage.key('DOM_SENSOR'));
  const updated = timeMs(sensor, 'last_update_time');
  if (medium === 'copper' || now === undefined || updated === undefined) return undefined;
  const minutes = Math.round((now - updated) / 60_000);
  return now - updated > STALE_AFTER_MS ? `xcvrd last read its monitors ${minutes} minutes ago` : undefined;
}

function moduleOf(cage: CageRows, anyLinkUp: boolean): Module {
  const polled = cage.get('DOM_SENSOR') ?? cage.get('DOM_THRESHOLD');
  const listed = cage.get('INFO');
  const states = cage.ports.map((port) => cage.daemonState(port));
  const errors = [...new Set(states.flatMap(errorsOf))];
  const unplugged = states.find((state) => text(state, 'status'))?.status === '0';
  // INFO can outlive the module, and `status` can lag behind a new one; monitors or a link settle it.
  if (unplugged && (!listed || (!cage.get('DOM_SENSOR') && !anyLinkUp))) return { present: false };

  const stuck = errors.find((error) => /Bus stuck|I2C/i.test(error));
  const others = errors.filter((error) => error !== stuck && !(stuck && error.startsWith('Blocking')));
  const troubles = {
    present: true,
    busFault: stuck,
    errors: states.some((state) => text(state, 'status')) ? others : undefined,
  };
  const info = listed ?? (polled && {});
  if (!info) return errors.length > 0 ? troubles : { present: true, busFault: 'xcvrd cannot read its memory' };

  const kind = kindOf(info);
  const problem = monitorsProblem(cage, kind.medium, kind.spec);
  const stale = problem !== undefined && cage.get('DOM_SENSOR') !== undefined;
  const rows: MonitorRows = {
    sensor: cage.get('DOM_SENSOR'),
    temperature: cage.get('DOM_TEMPERATURE'),
    threshold: cage.get('DOM_THRESHOLD'),
    status: cage.get('STATUS'),
    flags: cage.get('STATUS_FLAG'),
  };
  const status = stale ? undefined : rows.status;
  const monitors = stale ? {} : monitorsOf(rows, kind);
  const moduleState = text(status, 'module_state');
  const powerClass = /Power Class (\d)/.exec(text(info, 'ext_identifier') ?? '')?.[1];
  const lit = monitors.lanes?.some(({ rxPowerDbm }) => rxPowerDbm !== undefined);
  const medium = kind.medium ?? (lit ? 'optical' : undefined);
  return {
    ...troubles,
    ...kind,
    medium,
    vendor: text(info, 'manufacturer') ?? text(info, 'manufacturename'),
    partNumber: text(info, 'model') ?? text(info, 'modelname'),
    serial: text(info, 'serial') ?? text(info, 'serialnum'),
    firmware: text(cage.get('FIRMWARE_INFO'), 'active_firmware') ?? text(info, 'active_firmware'),
    powerClass: powerClass ? Number(powerClass) : undefined,
    lowPower: moduleState && medium !== 'copper' ? moduleState === 'ModuleLowPwr' : undefined,
    moduleState: moduleState?.startsWith('Module') ? moduleState : undefined,
    dataPathStates: dataPathStates(cage, status),
    ...monitors,
    partial: problem ?? (listed ? undefined : 'xcvrd has not published what module it is'),
  };
}

function linkIsUp(tables: PortTables, { name }: Port): boolean {
  return valueIn(tables.applied)?.get(`PORT_TABLE:${name}`)?.oper_status === 'up';
}

function withPowerMode({ value, evidence }: Read<Module>, mode: Reading<boolean | undefined>): Reading<Module> {
  const both = [...evidence, ...mode.evidence];
  if (mode.status === 'READ') return read({ ...value, lowPower: mode.value }, both);
  // A module that sends light is not held in low power, so a failure to ask costs nothing.
  const sends = value.lanes?.some(({ txPowerDbm, txBiasMa }) =>
    txPowerDbm === undefined ? txBiasMa : txPowerDbm > NO_LIGHT_DBM,
  );
  const matters = mode.status === 'UNKNOWN' && !sends;
  return read({ ...value, partial: value.partial ?? (matters ? mode.reason : undefined) }, both);
}

/** From xcvrd's copy. Reading the module itself would clear its latched flags before xcvrd saw them. */
async function moduleFromDaemon(box: SonicSwitch, ports: readonly Port[]): Promise<Reading<Module>> {
  const [first] = ports;
  if (!first || box.discovery.virtual) return notOffered('a virtual switch has no modules');
  const tables = await portTables(box, first);
  if (tables.modulesStale) return tables.modulesStale;
  if (tables.transceivers.status !== 'READ') return tables.transceivers;
  const rows = new CageRows(tables.transceivers.value, ports);
  const evidence = [rows.rows.evidence(...TABLES.map((table) => rows.key(table)))];
  if (isRj45(tables, first)) return notOffered('an RJ45 port has no module', evidence);
  if (!rows.get('INFO') && !ports.some((port) => text(rows.daemonState(port), 'status'))) {
    return unreadable(`xcvrd has published nothing for ${first.name}, not even that its cage is empty`, evidence);
  }
  const anyLinkUp = ports.some((port) => linkIsUp(tables, port));
  const reading = interpret(evidence, () => moduleOf(rows, anyLinkUp));
  if (reading.status !== 'READ' || anyLinkUp || box.discovery.dumpDamage) return reading;
  const { spec, medium, powerClass = 1, busFault } = reading.value;
  const needsPower = spec === 'SFF-8636' && medium !== 'copper' && powerClass > 1 && !busFault;
  if (!needsPower || !ports.some((port) => isDown(valueIn(tables.applied), port))) return reading;
  return withPowerMode(reading, await readLowPower(box, first, tables.oneCage ? 'one' : 'all'));
}

export async function readModule(box: SonicSwitch, cage: Cage): Promise<Reading<Module>> {
  const ports = box.portsOfCage.get(cage) ?? [];
  if (!box.discovery.dumpDamage) return moduleFromDaemon(box, ports);
  return withMemory(...(await Promise.all([moduleFromDaemon(box, ports), moduleFromMemory(box, ports)])));
}
