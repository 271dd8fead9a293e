#!/usr/bin/env node
// Runs the bundled CLI with V8's cache of its compiled code, which spares most of the start-up time.
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const bundle = join(__dirname, '../dist/cli.cjs');
const cache = `${bundle}.cache`;

function load() {
  const source = readFileSync(bundle, 'latin1');
  const cached = existsSync(cache) ? readFileSync(cache) : undefined;
  // V8 checks only the length of the source, so the cache begins with the first line of its own bundle, a hash.
  const stamp = source.slice(0, source.indexOf('\n'));
  const cachedData = cached?.latin1Slice(0, stamp.length) === stamp ? cached.subarray(stamp.length) : undefined;
  const script = new Script(source, { filename: bundle, cachedData });
  const loaded = { exports: {} };
  script.runInThisContext()(loaded, require, bundle, (name) => import(name));
  return { script, stamp, start: loaded.exports.start };
}

/**
 * Most runs end before optimised code or a larger heap would repay its cost, so V8 gets both only after a second.
 * The cache fits only the default flags, so this comes after `load`.
 */
function tuneForShortRun() {
  const { setFlagsFromString } = require('node:v8');
  // A V8 that lacks a flag complains on standard error.
  const known = Number.parseInt(process.versions.node, 10) <= 24;
  const set = (flags) => known && setFlagsFromString(flags);
  set('--no-opt --semi-space-growth-factor=1');
  setTimeout(set, 1000, '--opt --semi-space-growth-factor=2').unref();
}

/** For a checkout that was installed with scripts off. */
function build() {
  const script = join(__dirname, '../scripts/build.js');
  const { status } = require('node:child_process').spawnSync(process.execPath, [script, 'cli'], { stdio: 'ignore' });
  if (status === 0) return;
  console.error('diag: it is not built. In a checkout run "npm ci"; with scripts off, install an "npm pack" tarball');
  process.exit(2);
}

module.exports = { load, cache };

if (require.main === module) {
  if (!existsSync(bundle)) build();
  const { start } = load();
  const { isMainThread } = require('node:worker_threads');
  if (isMainThread) tuneForShortRun();
  // All is written by then, and leaving at once spares a last garbage collection. A sweep's threads stay.
  start(process.argv.slice(2)).then(() => isMainThread && process.exit());
}
