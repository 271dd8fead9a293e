import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../base/package-root.js';
import { MODEL_FORMAT, type Model } from './model.js';
import type { Platform } from './platform.js';
import { platformOf } from './wiring.js';

const EXTENSION = '.yaml';

export type Identity = Pick<Model, 'os' | 'recognise'>;

/** A platform that is loaded only as far as it is needed. */
export interface Entry {
  readonly name: string;
  identity(): Promise<Identity>;
  platform(): Promise<Platform>;
}

/** Each model's source is kept beside its identity: a copy is good for as long as the two texts are equal. */
interface Index {
  readonly format: number;
  readonly models: Readonly<Record<string, Identity & { readonly text: string }>>;
}

function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}

function readCompiled<T>(path: string): T | undefined {
  try {
    return JSON.parse(readFileSync(path, 'utf8')) as T;
  } catch {
    // Not built, or half built: the YAML serves.
    return undefined;
  }
}

function sourcesIn(folder: string): { name: string; path: string }[] {
  return readdirSync(folder)
    .filter((file) => file.endsWith(EXTENSION))
    .sort()
    .map((file) => ({ name: file.slice(0, -EXTENSION.length), path: join(folder, file) }));
}

async function compileSource(text: string, path: string): Promise<Model> {
  const { compile } = await import('./compile.js');
  return compile(text, path);
}

export function entriesIn(sourceDir: string, compiledDir: string): Entry[] {
  const index = once(() => readCompiled<Index>(join(compiledDir, 'index.json')));
  return sourcesIn(sourceDir).map(({ name, path }) => {
    const text = once(() => readFileSync(path, 'utf8'));
    const fresh = once(() => {
      const compiled = index()?.format === MODEL_FORMAT ? index()?.models[name] : undefined;
      return compiled?.text === text() ? compiled : undefined;
    });
    const model = once(
      async () => (fresh() && readCompiled<Model>(join(compiledDir, `${name}.json`))) ?? compileSource(text(), path),
    );
    return {
      name,
      identity: async () => fresh() ?? model(),
      platform: once(async () => platformOf(await model(), text(), true)),
    };
  });
}

/** One set for the process, so that every switch of a sweep shares its model's layout. */
export const shippedEntries = once(() => entriesIn(packagePath('platforms'), packagePath('dist', 'platforms')));

/** For the build: checks the shipped platforms, and stores them as JSON that loads without yaml or zod. */
export async function precompileShipped(outDir: string): Promise<void> {
  const models: Record<string, Index['models'][string]> = {};
  mkdirSync(outDir, { recursive: true });
  for (const { name, path } of sourcesIn(packagePath('platforms'))) {
    const text = readFileSync(path, 'utf8');
    const model = await compileSource(text, path);
    if (model.name !== name) throw new Error(`${path}: a shipped file must be named after its model, ${model.name}`);
    writeFileSync(join(outDir, `${name}.json`), JSON.stringify(model));
    models[name] = { os: model.os, recognise: model.recognise, text };
  }
  writeFileSync(join(outDir, 'index.json'), JSON.stringify({ format: MODEL_FORMAT, models } satisfies Index));
}
