import { spawnSync } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError, messageOf } from '../base/errors.js';
import { readText } from '../base/files.js';
import { clip, oneLine } from '../base/text.js';
import { formatKeyPath, type KeyPath, loadYaml } from '../base/yaml-file.js';
import { checkAgainst } from '../base/zod-issues.js';
import { modulePackSchema, PACK_VERSION, yamlPackSchema } from './schema.js';
import type { Pack } from './types.js';

interface Origin {
  readonly name: string;
  /** Where the paths in it start. */
  readonly folder: string;
  /** Set for YAML. `respelt` has `LINE NUMBER` for each number that is typed otherwise than it prints. */
  readonly yaml?: { readonly length: number; readonly respelt: ReadonlySet<string> };
  lineOf(keys: KeyPath): number | undefined;
}

/** A key of a pack, for error messages. */
export class Place {
  constructor(
    readonly origin: Origin,
    private readonly keys: KeyPath = [],
  ) {}

  at(...keys: PropertyKey[]): Place {
    return new Place(this.origin, [...this.keys, ...keys]);
  }

  /** `FILE:LINE`. */
  get where(): string {
    const line = this.origin.lineOf(this.keys);
    return line === undefined ? this.origin.name : `${this.origin.name}:${line}`;
  }

  error(message: string): InputError {
    const key = this.keys.length > 0 ? `${clip(formatKeyPath(this.keys), 200)}: ` : '';
    return new InputError(oneLine(`${this.where}: ${key}${clip(message, 600)}`));
  }

  /** Reports here whatever `work` throws. */
  attempt<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw this.error(messageOf(error));
    }
  }

  /** A word for a command line. YAML would turn `0x50` into 80 and `1.10` into 1.1. */
  word(value: string | number): string {
    const { yaml, lineOf } = this.origin;
    if (typeof value === 'number' && yaml?.respelt.has(`${lineOf(this.keys)} ${value}`)) {
      throw this.error(`YAML reads this as ${value}; quote it`);
    }
    return String(value);
  }
}

export interface Source {
  readonly pack: Pack;
  readonly place: Place;
}

function checked(data: unknown, origin: Origin): Source {
  const place = new Place(origin);
  const { version } = (data ?? {}) as { version?: unknown };
  if (typeof version === 'number' && version > PACK_VERSION) {
    throw place.at('version').error(`${version} is newer than this diag reads (${PACK_VERSION}); upgrade diag`);
  }
  const schema = origin.yaml === undefined ? modulePackSchema : yamlPackSchema;
  const result = checkAgainst<unknown>(schema, data, origin.yaml?.length ?? 0);
  if ('data' in result) return { pack: result.data as Pack, place };
  throw place.at(...result.path).error(result.message);
}

/** Code has no positions to ask for, so this looks for each key in turn, and for a list's item by its name. */
function lineInCode(code: string, data: unknown, keys: KeyPath): number {
  let from = 0;
  let value = data;
  for (const key of keys) {
    value = (value as Record<PropertyKey, unknown> | undefined)?.[key];
    const label = typeof key === 'number' ? ((value as { name?: unknown } | undefined)?.name ?? value) : key;
    const forms = ["'", '"'].map((quote) => `${quote}${String(label)}${quote}`);
    if (typeof key === 'string') forms.push(`${key}:`, `${key}(`);
    const found = forms.map((form) => code.indexOf(form, from)).filter((at) => at >= 0);
    if (found.length > 0) from = Math.min(...found);
  }
  return code.slice(0, from).split('\n').length;
}

function lineOfFailure(error: unknown, file: string): string | undefined {
  // The syntax error of an ES module carries no position, but Node's own checker prints one.
  const checker = error instanceof SyntaxError ? spawnSync(process.execPath, ['--check', file]) : undefined;
  const trace = `${checker?.stderr ?? ''}\n${error instanceof Error ? error.stack : ''}`;
  const after = [file, pathToFileURL(file).href].flatMap((name) => trace.split(`${name}:`).slice(1));
  return after.map((rest) => /^\d+/.exec(rest)?.[0]).find(Boolean);
}

async function readModule(path: string): Promise<Source> {
  const code = readText(path);
  const file = realpathSync(path);
  let exported: { default?: unknown } | undefined;
  try {
    exported = (await import(pathToFileURL(file).href)).default;
  } catch (error) {
    const line = lineOfFailure(error, file);
    throw new InputError(oneLine(`${path}${line ? `:${line}` : ''}: cannot be loaded: ${clip(messageOf(error), 600)}`));
  }
  // TypeScript, compiling to CommonJS, puts the default export one level down.
  const data = exported?.default ?? exported;
  if (data === undefined) throw new InputError(`${path}: it has no default export; add export default { version: 1 }`);
  return checked(data, { name: path, folder: dirname(path), lineOf: (keys) => lineInCode(code, data, keys) });
}

function respeltNumbers(text: string): Set<string> {
  const found = new Set<string>();
  text.split('\n').forEach((line, at) => {
    for (const [token] of line.matchAll(/[^\s,[\]{}]+/g)) {
      if (!Number.isNaN(Number(token)) && String(Number(token)) !== token) found.add(`${at + 1} ${Number(token)}`);
    }
  });
  return found;
}

/** Reads a pack and checks its form. `position` names one that is given as an object. */
export async function readPack(given: string | Pack, position: number): Promise<Source> {
  if (typeof given !== 'string') {
    return checked(given, { name: `packs[${position}]`, folder: '.', lineOf: () => undefined });
  }
  if (/\.[cm]?ts$/i.test(given)) throw new InputError(`${given}: compile it to JavaScript first, and name the result`);
  if (/\.[cm]?js$/i.test(given)) return readModule(given);
  const { data, text, lineOf } = await loadYaml(given);
  return checked(data, {
    name: given,
    folder: dirname(given),
    yaml: { length: text.length, respelt: respeltNumbers(text) },
    lineOf,
  });
}
