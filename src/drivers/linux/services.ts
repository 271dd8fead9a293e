import { notOffered, type Reading, read, unreadable } from '../../base/reading.js';
import type { Service } from '../../readings/box.js';
import type { Runner } from '../../transport/runner.js';
import { evidenceOf, parseOutput } from '../parse-output.js';

/** One job on the host, done by a systemd unit. */
export interface WantedService {
  /** Alternatives, of which one must run. Usually there is one. */
  readonly units: readonly string[];
  readonly essential: boolean;
  readonly critical?: boolean;
}

interface UnitState {
  readonly name: string;
  readonly load: string;
  readonly active: string;
  readonly sub: string;
  readonly enabled: boolean;
  readonly restarts?: number;
}

const PROPERTIES = '--property=LoadState,ActiveState,SubState,UnitFileState,NRestarts';
const ACTIVE_STATES = [
  'active',
  'reloading',
  'refreshing',
  'inactive',
  'failed',
  'activating',
  'deactivating',
  'maintenance',
];
const NO_SYSTEMD = /not been booted with systemd|"systemd" is not running|Running in chroot/;

/** `systemctl show` prints one block for each unit, in the order asked, even for a unit that does not exist. */
function parseUnits(stdout: string, names: readonly string[]): UnitState[] {
  const blocks = stdout.trim().split('\n\n');
  if (!stdout.endsWith('\n') || blocks.length !== names.length) {
    throw new Error(`expected a whole block for each of ${names.join(', ')}`);
  }
  return names.map((name, index) => {
    const lines = blocks[index]?.split('\n') ?? [];
    const field = (key: string): string | undefined =>
      lines.find((line) => line.startsWith(`${key}=`))?.slice(key.length + 1);
    const [load, active, sub] = [field('LoadState'), field('ActiveState'), field('SubState')];
    if (!load || !sub || !ACTIVE_STATES.includes(active ?? '')) throw new Error(`no state for ${name}`);
    const restarts = field('NRestarts');
    return {
      name,
      load,
      active: active as string,
      sub,
      enabled: field('UnitFileState')?.startsWith('enabled') === true,
      restarts: restarts && /^\d{1,10}$/.test(restarts) ? Number(restarts) : undefined,
    };
  });
}

function isRunning(unit: UnitState): boolean {
  return unit.active === 'active' || unit.active === 'reloading';
}

/** Of the alternatives, the one that runs, or else the one that was meant to. */
function unitInUse(units: readonly UnitState[], essential: boolean): UnitState | undefined {
  const installed = units.filter((unit) => unit.load !== 'not-found');
  return (
    units.find(isRunning) ??
    installed.find((unit) => unit.active !== 'inactive') ??
    // Masking is how an optional feature is switched off.
    installed.find((unit) => unit.enabled) ??
    installed.find((unit) => essential || unit.load !== 'masked')
  );
}

export async function readServices(
  runner: Runner,
  wanted: readonly WantedService[],
): Promise<Reading<readonly Service[]>> {
  const names = [...new Set(wanted.flatMap(({ units }) => units))];
  if (names.length === 0) return notOffered('no service is needed to run these ports');
  const ran = await runner.read({
    id: 'linux.units',
    args: { units: names },
    argv: ['systemctl', 'show', PROPERTIES, '--', ...names],
  });
  if (ran.code === 127 || NO_SYSTEMD.test(ran.stderr + ran.stdout)) {
    return notOffered('this host does not run systemd', evidenceOf(ran));
  }
  const states = parseOutput(ran, (stdout) => parseUnits(stdout, names));
  if (states.status !== 'READ') return states;

  const services = new Map<string, Service>();
  const unknown: string[] = [];
  for (const { units, essential, critical } of wanted) {
    const unit = unitInUse(
      states.value.filter(({ name }) => units.includes(name)),
      essential,
    );
    if (!unit && essential) unknown.push(units.join(' or '));
    if (!unit || services.get(unit.name)?.essential) continue;
    const { name, restarts } = unit;
    services.set(name, {
      name,
      essential,
      critical,
      running: isRunning(unit),
      state: `${unit.active} (${unit.sub})`,
      restarts,
    });
  }
  const found = [...services.values()];
  if (found.length === 0) return notOffered(`systemd has no unit ${names.join(', ')}`, states.evidence);
  if (unknown.length > 0 && !found.some(({ essential, running }) => essential && !running)) {
    return unreadable(`systemd has no unit ${unknown.join(', ')}`, states.evidence);
  }
  return read(found, states.evidence);
}
