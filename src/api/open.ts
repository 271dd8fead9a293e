import { openHost as openInternalHost } from '../host/open.js';
import { openCatalog } from '../platform/catalog.js';
import { handleOf } from './handle.js';
import type { Host, OpenOptions } from './types.js';

/** Connects to an SSH host, `local`, `sim`, `sim:MODEL` or `file:PATH`, and discovers what it is. */
export async function openHost(name: string, options: OpenOptions = {}): Promise<Host> {
  const settings = Object.entries(options.settings ?? {}).map(([key, value]) => [key, [value].flat().map(String)]);
  const host = await openInternalHost(name, {
    settings: Object.fromEntries(settings),
    platforms: await openCatalog(options.platforms ?? []),
    onCommand: options.onCommand,
  });
  return handleOf(host);
}
