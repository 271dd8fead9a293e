import { InputError } from '../base/errors.js';
import { clip } from '../base/text.js';
import { openHost as openInternalHost } from '../host/open.js';
import { type Extension, packRoots } from '../host/options.js';
import { vocabulary } from '../nodes/system/roles.js';
import { openCatalog } from '../platform/catalog.js';
import { handleOf } from './handle.js';
import type { Host, OpenOptions } from './types.js';

const OPTIONS = ['settings', 'platforms', 'packs', 'root', 'transport', 'onCommand'];

/** A misspelt option in plain JavaScript would silently leave out a pack's checks. */
function checkOptions(name: unknown, options: OpenOptions): void {
  if (typeof name !== 'string') throw new InputError("openHost needs a host's name; sim is a simulated switch");
  const odd = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (odd) throw new InputError(`openHost has no option "${clip(odd, 60)}"; it takes ${OPTIONS.join(', ')}`);
  const single = (['platforms', 'packs'] as const).find((key) => !Array.isArray(options[key] ?? []));
  if (single) throw new InputError(`the option ${single} must be a list`);
  const { transport } = options;
  if (transport !== undefined && [transport?.run, transport?.close].some((method) => typeof method !== 'function')) {
    throw new InputError('the option transport must have the methods run and close');
  }
}

async function extensionsOf({ packs = [], root }: OpenOptions): Promise<Extension[]> {
  const extensions = packs.length > 0 ? [await (await import('../packs/load.js')).loadPacks(packs)] : [];
  const roots = packRoots({ extensions });
  if (root !== undefined && !roots.includes(root.toLowerCase())) {
    throw new InputError(`there is no root "${clip(root, 60)}"; the packs define ${roots.join(', ') || 'none'}`);
  }
  return extensions;
}

/** Connects to an SSH host, `local`, `sim`, `sim:MODEL` or `file:PATH`, and discovers what it is. */
export async function openHost(name: string, options: OpenOptions = {}): Promise<Host> {
  checkOptions(name, options);
  const settings = Object.entries(options.settings ?? {}).flatMap(([key, value]) =>
    value === undefined ? [] : [[key, [value].flat().map(String)]],
  );
  const host = await openInternalHost(name, {
    settings: Object.fromEntries(settings),
    platforms: await openCatalog(options.platforms ?? [], { vocabulary }),
    extensions: await extensionsOf(options),
    root: options.root,
    transport: options.transport,
    ssh: { env: process.env },
    onCommand: options.onCommand,
  });
  return handleOf(host);
}
