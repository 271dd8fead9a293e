// Builds dist/: the CLI bundle and its code cache, the compiled platforms, and (unless given `cli`) the library.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');
const { dependencies, optionalDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const common = { absWorkingDir: root, bundle: true, platform: 'node', target: 'node20', logLevel: 'warning' };

async function buildCli() {
  // Every run needs commander, so it is in the bundle. The other packages load when they are first wanted.
  const external = Object.keys({ ...dependencies, ...optionalDependencies }).filter((name) => name !== 'commander');
  const { outputFiles } = await build({
    ...common,
    entryPoints: ['src/cli/entry.ts'],
    format: 'cjs',
    external,
    write: false,
    minify: true,
    legalComments: 'none',
    define: { 'import.meta.url': '__bundleUrl' },
    // commander loads this for a feature that diag does not use, and it takes milliseconds.
    plugins: [lazyInCommander('node:child_process')],
  });
  // Code that comes from a cache cannot use import(), so the loader lends its own.
  const code = outputFiles[0].text.replace(/(?<![\w$.'"`/ -])import\(|(?<=await |return |=> ?)import\(/g, '__import(');
  const escaped = code.replace(/[^\0-\x7f]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const stamp = `// ${createHash('sha256').update(escaped).digest('hex')}`;
  const head = 'const __bundleUrl = require("node:url").pathToFileURL(__filename).href;';
  const draft = join(dist, `cli.${process.pid}.tmp`);
  writeFileSync(
    draft,
    `${stamp}\n(function (module, require, __filename, __import) {"use strict";${head}\n${escaped}\n})`,
  );
  renameSync(draft, join(dist, 'cli.cjs'));
}

function lazyInCommander(name) {
  const contents = `module.exports = new Proxy({}, { get: (_, key) => require(${JSON.stringify(name)})[key] });`;
  return {
    name: 'lazy',
    setup(bundler) {
      bundler.onResolve({ filter: new RegExp(`^${name}$`) }, ({ importer }) =>
        importer.includes('commander') ? { path: name, namespace: 'lazy' } : undefined,
      );
      bundler.onLoad({ filter: /./, namespace: 'lazy' }, () => ({ contents }));
    },
  };
}

async function buildPlatforms() {
  const outfile = join(dist, `platforms.${process.pid}.tmp.js`);
  await build({ ...common, entryPoints: ['src/platform/catalog.ts'], format: 'esm', packages: 'external', outfile });
  try {
    await (await import(pathToFileURL(outfile))).precompileShipped(join(dist, 'platforms'));
  } finally {
    rmSync(outfile);
  }
}

async function buildLibrary() {
  for (const folder of ['lib', 'types']) rmSync(join(dist, folder), { recursive: true, force: true });
  const entryPoints = ['src/index.ts', 'src/codec/index.ts'];
  await build({ ...common, entryPoints, format: 'esm', packages: 'external', splitting: true, outdir: 'dist/lib' });
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--noCheck'], { cwd: root, stdio: 'inherit' });
}

mkdirSync(dist, { recursive: true });
await Promise.all([buildCli(), buildPlatforms()]);
execFileSync(process.execPath, [join(root, 'scripts/warm-cache.cjs')], { stdio: ['ignore', 'ignore', 'inherit'] });
if (process.argv[2] !== 'cli') await buildLibrary();
