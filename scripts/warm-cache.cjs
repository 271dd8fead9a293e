// Runs the usual commands once, and saves the code that V8 compiled for them.
const { renameSync, writeFileSync } = require('node:fs');
const { cache, load } = require('../bin/diag.js');

// Every run pays for loading the whole cache, so it holds only what most of them use.
const RUNS = [
  ['sim:demo', 'check'],
  ['sim', 'tor:intf[eth2/2/1]', 'check'],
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
