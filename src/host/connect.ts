import { parseDuration } from '../base/duration.js';
import { InputError } from '../base/errors.js';
import { openDump } from '../drivers/dumps.js';
import type { PlatformCatalog } from '../platform/platform.js';
import type { Simulator } from '../sim/simulator.js';
import type { Replay } from '../transport/replay.js';
import type { Snapshot } from '../transport/snapshot.js';
import type { Transport } from '../transport/transport.js';
import { type OpenOptions, packSettings } from './options.js';

export interface Connection {
  readonly transport: Transport;
  /** The host's name as tools on the operator's machine take it. */
  readonly toolName: string;
  readonly simulator?: Simulator;
  readonly snapshot?: Snapshot;
  /** What was wanted of the snapshot, and is not in it. */
  readonly gaps?: Replay['gaps'];
  /** It answers from files, so there is nothing to wait for. */
  readonly recorded?: boolean;
}

/** The model in `sim:MODEL`; an empty name for `sim` alone, and nothing for any other host. */
export function simulatedModel(name: string): string | undefined {
  return /^sim(?::(.+))?$/s.exec(name)?.slice(1).join('');
}

async function openFile(path: string, { settings = {} }: OpenOptions): Promise<Connection> {
  if (path === '') throw new InputError('file: needs a path, as in file:switch.snap');
  const { isSnapshotFile, readSnapshot } = await import('../transport/snapshot-file.js');
  if (isSnapshotFile(path)) {
    const snapshot = readSnapshot(path);
    const { replay } = await import('../transport/replay.js');
    const given = Object.entries(settings).flatMap(([name, values]) =>
      [values].flat().map((one) => [name, one] as const),
    );
    const transport = replay(snapshot, new Map(given));
    return { transport, toolName: snapshot.host, snapshot, gaps: transport.gaps, recorded: true };
  }
  return { transport: await openDump(path), toolName: 'dump', recorded: true };
}

/** The transport that a host's name calls for. Nothing is sent yet. */
export async function connect(
  name: string,
  settings: ReadonlyMap<string, string>,
  platforms: PlatformCatalog,
  options: OpenOptions,
): Promise<Connection> {
  const model = simulatedModel(name);
  const toolName = model === undefined ? name.replace(/^.*@/, '').replace(/^([^:]*):\d+$/, '$1') : 'sim';
  if (options.transport) return { transport: options.transport, toolName };
  if (model !== undefined) {
    const { openSimulator } = await import('../sim/open.js');
    const simulator = await openSimulator(model || undefined, {
      hostname: options.label,
      faults: settings.get('fault')?.split('\n'),
      platforms,
    });
    return { transport: simulator, toolName, simulator };
  }
  if (settings.has('fault')) throw new InputError(`setting fault: only a simulator takes faults, and ${name} is none`);
  if (name.startsWith('file:')) return openFile(name.slice('file:'.length), options);

  const ms = (key: string): number | undefined =>
    settings.has(key) ? parseDuration(settings.get(key) ?? '', key) : undefined;
  // A pack may have a setting of its own by this name.
  const client = packSettings(options).some(({ name }) => name === 'ssh_client') ? '' : settings.get('ssh_client');
  const chosen = {
    client: ['auto', 'builtin', 'openssh'].find((known) => known === client),
    user: settings.get('user'),
    port: settings.get('port'),
    identity: settings.get('identity'),
    configFile: settings.get('ssh_config'),
    knownHostsFile: settings.get('known_hosts'),
    jump: settings.get('jump'),
    timeoutMs: ms('timeout'),
    connectTimeoutMs: ms('connect_timeout'),
  };
  const all = {
    ...options.ssh,
    ...Object.fromEntries(Object.entries(chosen).filter(([, value]) => value !== undefined)),
  };
  if (name === 'local')
    return { transport: (await import('../transport/local.js')).openLocal(all), toolName: 'localhost' };
  return { transport: (await import('../transport/ssh/index.js')).openSsh(name, all), toolName };
}
