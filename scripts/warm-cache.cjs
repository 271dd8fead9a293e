// Runs the usual commands once, and saves the code that V8 compiled for them.
const { renameSync, writeFileSync } = require('node:fs');
const { cache, load } = require('../bin/diag.js');

const RUNS = [
  ['sim:demo', 'check'],
  ['sim:minipack', 'check', '--json'],
  ['sim:sonic', 'check'],
  ['sim', 'tor:intf[eth2/2/1]', 'check'],
  ['sim', 'show', '-t'],
];

async function warm() {
  const { script, stamp, start } = load();
  for (const argv of RUNS) await start(argv);
  const draft = `${cache}.${process.pid}.tmp`;
  writeFileSync(draft, Buffer.concat([Buffer.from(stamp), script.createCachedData()]));
  renameSync(draft, cache);
  process.exitCode = 0;
}

warm();
