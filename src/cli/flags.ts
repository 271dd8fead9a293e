import type { Command } from 'commander';
import { InputError } from '../base/errors.js';
import { isNamedLikeSecret } from '../base/redacted.js';
import { clip, printable } from '../base/text.js';
import type { OpenOptions } from '../host/options.js';
import { vocabulary } from '../nodes/system/roles.js';
import { openCatalog } from '../platform/catalog.js';
import type { Io } from './io.js';
import { configuredPacks } from './pack-files.js';
import { collect } from './parser.js';

/** The flags of every command that opens a host. */
export interface HostFlags {
  readonly node?: string[];
  readonly platform?: string[];
  readonly pack?: string[];
  readonly verbose?: boolean;
}

export function withHostFlags(parser: Command): Command {
  return parser
    .option('-n, --node <key=value>', 'a setting, such as host=rsw001; repeatable', collect)
    .option('--platform <file>', 'add a platform file; repeatable', collect)
    .option('--pack <file>', 'add a pack of checks, in YAML or JavaScript; repeatable', collect)
    .option('-v, --verbose', 'log each vendor command to stderr');
}

export function settingsOf(pairs: readonly string[] = []): Record<string, string[]> {
  const settings: Record<string, string[]> = Object.create(null);
  for (const pair of pairs) {
    const split = pair.indexOf('=');
    const key = pair.slice(0, Math.max(split, 0));
    // After a slip such as `password:value`, all but the first word may be a secret.
    const [, word = ''] = /^(\w*)[\s:]/.exec(key || pair) ?? [];
    if (split < 1 || isNamedLikeSecret(word)) {
      const shown = isNamedLikeSecret(word) ? `${word}...` : clip(pair, 60);
      throw new InputError(`-n "${shown}": a setting is key=value, as in -n host=sim`);
    }
    settings[key] = [...(settings[key] ?? []), pair.slice(split + 1)];
  }
  return settings;
}

/** Loads what the flags name, once for however many hosts. */
export async function openOptionsOf(
  flags: HostFlags,
  io: Io,
): Promise<OpenOptions & { settings: Record<string, string[]> }> {
  const packs = [...configuredPacks(io.env), ...(flags.pack ?? [])];
  return {
    settings: settingsOf(flags.node),
    platforms: await openCatalog(flags.platform ?? [], { vocabulary }),
    extensions: packs.length > 0 ? [await (await import('../packs/load.js')).loadPacks(packs)] : [],
    ssh: { env: io.env, ask: io.interactive ? io.ask : undefined },
    onCommand: flags.verbose ? (line) => io.err(`${printable(line)}\n`) : undefined,
  };
}
