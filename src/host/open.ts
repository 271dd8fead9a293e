import { InputError } from '../base/errors.js';
import { vocabulary } from '../nodes/system/roles.js';
import { openCatalog } from '../platform/catalog.js';
import { PRBS_POLL_MS } from '../sim/state.js';
import { connect } from './connect.js';
import { Host } from './host.js';
import { type OpenOptions, packSettings } from './options.js';
import { checkSettings } from './settings.js';

/** A simulator needs no time to count errors. */
const SIMULATED_PRBS = [
  ['prbs_time', '100ms'],
  ['prbs_poll', `${PRBS_POLL_MS}ms`],
] as const;

/** Connects to `sim`, `sim:MODEL`, `local`, `file:PATH` or an SSH host, and discovers what it is. */
export async function openHost(name: string, options: OpenOptions = {}): Promise<Host> {
  if (name.trim() === '') throw new InputError("the host's name is empty; try host=sim");
  const extensions = options.extensions ?? [];
  const given = checkSettings(options.settings ?? {}, packSettings(options));
  const defaults = extensions.flatMap((extension) => Object.entries(extension.defaults ?? {}));
  let platforms = options.platforms ?? (await openCatalog([], { vocabulary }));
  let connection = await connect(name, new Map([...defaults, ...given]), platforms, options);
  const { snapshot, simulator } = connection;
  for (const text of snapshot?.platformFiles ?? [])
    platforms = await platforms.withText(text, `the platform in ${name}`);
  if (options.record) {
    const { Recorder } = await import('../transport/recorder.js');
    connection = { ...connection, transport: new Recorder(connection.transport) };
  }
  const settings = new Map([
    ...(simulator ? SIMULATED_PRBS : []),
    ...defaults,
    ...(snapshot ? (await import('./snapshot-settings.js')).settingsIn(snapshot, packSettings(options)) : []),
    ...given,
  ]);
  const host = new Host(options.label ?? name, connection, settings, platforms, options);
  try {
    await host.discover();
    return host;
  } catch (error) {
    await host.close();
    throw error;
  }
}
