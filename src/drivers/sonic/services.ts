import { type Reading, type Unread, unreadable, valueIn } from '../../base/reading.js';
import type { Service } from '../../readings/box.js';
import { hostReadings } from '../linux/host.js';
import { parseOutput } from '../parse-output.js';
import type { Namespace } from './database.js';
import { CONTAINERS_FILE } from './recorded.js';
import type { SonicSwitch } from './structure.js';

/** The services that keep the databases up to date. */
export type Daemon = 'swss' | 'syncd' | 'pmon';

const PER_ASIC = ['database', 'swss', 'syncd'];

function unitName(service: string, namespace: Namespace): string {
  return namespace === undefined || service === 'pmon' ? service : `${service}@${namespace}`;
}

function unitNames({ discovery }: SonicSwitch): string[] {
  const perAsic = discovery.namespaces.flatMap((namespace) => PER_ASIC.map((name) => unitName(name, namespace)));
  return [...new Set(['database', ...perAsic, ...(discovery.virtual ? [] : ['pmon'])])];
}

/** `docker ps -a`: STATUS is the column that starts with a state, and NAMES is the last. */
function parseContainers(stdout: string, units: readonly string[]): Service[] {
  if (!/^CONTAINER ID/m.test(stdout) || !stdout.endsWith('\n')) throw new Error('expected the table of docker ps');
  const states = new Map<string | undefined, string | undefined>();
  for (const line of stdout.split('\n')) {
    const cells = line.trim().split(/ {2,}/);
    states.set(
      cells.at(-1),
      cells.find((cell) => /^(Up |Exited |Restarting |Created$|Dead$|Removal )/.test(cell)),
    );
  }
  return units.map((name) => {
    const state = states.get(name.replace('@', ''));
    if (!state) throw new Error(`no container for ${name}`);
    return { name, essential: true, running: state.startsWith('Up ') && !state.includes('Paused'), state };
  });
}

export function readServices(box: SonicSwitch): Promise<Reading<readonly Service[]>> {
  return box.runner.once('sonic services', async () => {
    const units = unitNames(box);
    if (!box.discovery.dumpDamage) {
      const services = units.map((unit) => ({ units: [unit], essential: true }));
      return hostReadings(box.runner, { services }).services();
    }
    const ran = await box.runner.read({ argv: ['cat', CONTAINERS_FILE] });
    return parseOutput(ran, (stdout) => parseContainers(stdout, units));
  });
}

export function stoppedService(
  services: Reading<readonly Service[]>,
  daemon: Daemon,
  namespace: Namespace,
): Service | undefined {
  return valueIn(services)?.find(({ name, running }) => !running && name === unitName(daemon, namespace));
}

/** Redis keeps the last values of a daemon that has stopped. They say nothing about the present. */
export function staleness(
  services: Reading<readonly Service[]>,
  daemons: readonly Daemon[],
  namespace: Namespace,
): Unread | undefined {
  const [stopped] = daemons.flatMap((daemon) => stoppedService(services, daemon, namespace) ?? []);
  return stopped && unreadable(`${stopped.name} is not running, so its tables are out of date`, services.evidence);
}
