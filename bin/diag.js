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

module.exports = { load, cache };

if (require.main === module) {
  if (!existsSync(bundle)) {
    // A checkout that was installed with scripts off.
    const build = join(__dirname, '../scripts/build.js');
    const { status } = require('node:child_process').spawnSync(process.execPath, [build, 'cli'], { stdio: 'ignore' });
    if (status !== 0) {
      console.error(
        'diag: it is not built. In a checkout run "npm ci"; with scripts off, install an "npm pack" tarball',
      );
      process.exit(2);
    }
  }
  load().start(process.argv.slice(2));
}
