// npm run bench -- startup [ROUNDS]: whole runs of the CLI beside an empty run of Node, interleaved.
import { spawnSync } from 'node:child_process';
import { packagePath } from '../src/base/package-root.js';

const rounds = Number(process.argv[2] ?? 41);
const diag = packagePath('bin', 'diag.js');
const RUNS = [
  { name: 'node -e 0', args: ['-e', '0'] },
  { name: "diag sim 'tor:intf[eth2/2/1]' check", args: [diag, 'sim', 'tor:intf[eth2/2/1]', 'check'], target: 2 },
  { name: 'diag sim check', args: [diag, 'sim', 'check'], target: 3 },
];

function measure(title, env) {
  const times = RUNS.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, { name, args }] of RUNS.entries()) {
      const start = performance.now();
      const { status } = spawnSync(process.execPath, args, { env });
      times[index].push(performance.now() - start);
      if (status !== 0) throw new Error(`${name} exited ${status}`);
    }
  }
  const medians = times.map((all) => all.sort((a, b) => a - b)[rounds >> 1]);
  console.log(`${title}; the median of ${rounds}`);
  for (const [index, { name, target }] of RUNS.entries()) {
    const ratio = target ? `${(medians[index] / medians[0]).toFixed(2)}x (target ${target}x)` : '';
    console.log(`  ${name.padEnd(38)} ${medians[index].toFixed(1).padStart(6)} ms  ${ratio}`);
  }
}

measure('In this environment', process.env);
// Node reads those certificates at every start, which flatters the ratios.
const { NODE_EXTRA_CA_CERTS, ...bare } = process.env;
if (NODE_EXTRA_CA_CERTS) measure('Without NODE_EXTRA_CA_CERTS', bare);
