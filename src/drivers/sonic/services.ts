import { fromDaemon, type Reading, read, type Unread, unreadable, valueIn } from '../../base/reading.js';
import type { Service } from '../../readings/box.js';
import { readServices as readUnits } from '../linux/services.js';
import { parseOutput } from '../parse-output.js';
import { outOfDate, readNow } from './ages.js';
import type { Namespace } from './database.js';
import { text } from './fields.js';
import { HEALTH_KEY, stoppedByHealth } from './health.js';
import { CONTAINERS_FILE } from './recorded.js';
import type { SonicSwitch } from './structure.js';
import * as tables from './tables.js';

/** The containers and processes that keep the databases up to date. */
export type Daemon = 'swss' | 'orchagent' | 'syncd' | 'pmon' | 'xcvrd' | 'psud' | 'thermalctld' | 'sensormond' | 'lldp';

export const ASIC_DAEMONS: readonly Daemon[] = ['swss', 'orchagent', 'syncd'];

const PER_ASIC = ['database', 'swss', 'syncd'];
/** Ports run without these, and any of them may be switched off. */
const FEATURES = ['lldp', 'teamd', 'bgp'];
const OF_THE_HOST: readonly string[] = ['pmon', 'xcvrd', 'psud', 'thermalctld', 'sensormond'] satisfies Daemon[];

function unitName(service: string, namespace: Namespace): string {
  return namespace === undefined || OF_THE_HOST.includes(service) ? service : `${service}@${namespace}`;
}

const onEach = (names: readonly string[], namespaces: readonly Namespace[]): string[] =>
  namespaces.flatMap((namespace) => names.map((name) => unitName(name, namespace)));

function essentialUnits({ discovery }: SonicSwitch): string[] {
  return [...new Set(['database', ...onEach(PER_ASIC, discovery.namespaces), ...(discovery.virtual ? [] : ['pmon'])])];
}

/** `docker ps -a`: STATUS is the column that starts with a state, and NAMES is the last. */
function parseContainers(stdout: string, essential: readonly string[], optional: readonly string[]): Service[] {
  if (!/^CONTAINER ID/m.test(stdout) || !stdout.endsWith('\n')) throw new Error('expected the table of docker ps');
  const states = new Map<string | undefined, string | undefined>();
  for (const line of stdout.split('\n')) {
    const cells = line.trim().split(/ {2,}/);
    states.set(
      cells.at(-1),
      cells.find((cell) => /^(Up |Exited |Restarting |Created$|Dead$|Removal )/.test(cell)),
    );
  }
  return [...new Set([...essential, ...optional])].flatMap((name) => {
    const state = states.get(name.replace('@', ''));
    if (!state && optional.includes(name)) return [];
    if (!state) throw new Error(`no container for ${name}`);
    return {
      name,
      essential: essential.includes(name),
      running: state.startsWith('Up ') && !state.includes('Paused'),
      state,
    };
  });
}

async function readContainers(box: SonicSwitch): Promise<Reading<readonly Service[]>> {
  const { runner, discovery, fabricAsics } = box;
  const essential = essentialUnits(box);
  const switching = discovery.namespaces.filter((namespace) => !fabricAsics.has(namespace));
  if (discovery.dumpDamage) {
    const [ran, features] = await Promise.all([
      runner.read({ id: 'sonic.containers', argv: ['cat', CONTAINERS_FILE] }),
      tables.features(runner),
    ]);
    const wanted = FEATURES.filter(
      (name) => !text(valueIn(features)?.get(`FEATURE|${name}`), 'state')?.includes('disabled'),
    );
    // A supervisor starts no containers for an empty fabric slot.
    const optional = [...onEach(wanted, switching), ...onEach(['swss', 'syncd'], [...fabricAsics])];
    return parseOutput(ran, (stdout) => parseContainers(stdout, essential, optional));
  }
  const [needed, features] = await Promise.all([
    readUnits(
      runner,
      essential.map((unit) => ({ units: [unit], essential: true })),
    ),
    readUnits(
      runner,
      onEach(FEATURES, switching).map((unit) => ({ units: [unit], essential: false })),
    ),
  ]);
  if (needed.status !== 'READ') return needed;
  const idleSlots = onEach(['swss', 'syncd'], [...fabricAsics]);
  const started = needed.value.filter(
    ({ name, state }) => !(idleSlots.includes(name) && /^(inactive|activating)/.test(state ?? '')),
  );
  const unread =
    features.status === 'UNKNOWN'
      ? [{ name: FEATURES.join(', '), running: true, essential: false, stale: features.reason }]
      : [];
  return read([...started, ...(valueIn(features) ?? unread)], needed.evidence);
}

/** healthd names an ASIC's container `swss0`. */
function stoppedService({ container, process }: { container: string; process?: string }): Service {
  const [, base = container, asic] = /^(\D+)(\d{1,2})$/.exec(container) ?? [];
  const namespace = asic === undefined ? undefined : Number(asic);
  const essential = PER_ASIC.includes(base) || (process ?? base) === 'pmon' || process === 'xcvrd';
  const state = process ? `system-health misses it in ${container}` : 'system-health misses its container';
  return { name: unitName(process ?? base, namespace), running: false, essential, critical: true, state };
}

/** The daemons of pmon that date their rows. psud writes to FAN_INFO too, so fans cannot vouch for thermalctld. */
async function silentDaemons(box: SonicSwitch): Promise<Service[]> {
  const [now, chassis, health] = await Promise.all([
    readNow(box),
    tables.chassisParts(box.runner),
    tables.health(box.runner),
  ]);
  const dated = [
    ['thermalctld', chassis, valueIn(chassis)?.names('TEMPERATURE_INFO|').length ? 'TEMPERATURE_INFO|' : 'FAN_INFO|'],
    ['sensormond', health, ''],
  ] as const;
  return dated.flatMap(([name, rows, table]) => {
    const stale = rows.status === 'READ' ? outOfDate(name, rows.value, table, now) : undefined;
    return stale ? { name, running: true, essential: false, stale } : [];
  });
}

export function readServices(box: SonicSwitch): Promise<Reading<readonly Service[]>> {
  return box.runner.once('sonic services', async () => {
    const [containers, health, silent] = await Promise.all([
      readContainers(box),
      tables.health(box.runner),
      silentDaemons(box),
    ]);
    const listed = valueIn(containers) ?? [];
    const down = (name: string): boolean => listed.some((service) => service.name === name && !service.running);
    const missed = stoppedByHealth(health)
      .map(stoppedService)
      .filter(({ name, essential }) => !(essential && down(name)));
    const found = [
      ...missed,
      ...(down('pmon') ? [] : silent.filter(({ name }) => !missed.some((each) => each.name === name))),
    ];
    if (found.length === 0) return containers;
    const services = [...listed.filter(({ name }) => !missed.some((each) => each.name === name)), ...found];
    return read(services, [
      ...containers.evidence,
      ...(health.status === 'READ' ? [health.value.evidence(HEALTH_KEY)] : []),
    ]);
  });
}

/** The first of these daemons that has stopped, or has stopped writing. */
export function stopped(
  services: Reading<readonly Service[]>,
  daemons: readonly Daemon[],
  namespace: Namespace,
): Service | undefined {
  const names = daemons.map((daemon) => unitName(daemon, namespace));
  return valueIn(services)?.find(({ name, running, stale }) => (!running || stale) && names.includes(name));
}

/** Redis keeps the last values of a daemon that has stopped. They say nothing about the present. */
export function staleness(
  services: Reading<readonly Service[]>,
  daemons: readonly Daemon[],
  namespace: Namespace,
): Unread | undefined {
  const service = stopped(services, daemons, namespace);
  if (!service) return undefined;
  const why = service.stale ?? `${service.name} is not running, so its tables are out of date`;
  return fromDaemon(service.name, unreadable(why, services.evidence));
}
