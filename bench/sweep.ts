// Sweeps, each figure beside its yardstick in one run. After `npm run build`:
// npm run bench -- sweep [ssh] [scale] [snapshot] [show] [--hosts 100] [--concurrency 32] [--size 10000] [--runs 3]
import { parseArgs } from 'node:util';
import { scale } from './sweep/scale.js';
import { show } from './sweep/show.js';
import { snapshot } from './sweep/snapshot.js';
import { ssh } from './sweep/ssh.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    hosts: { type: 'string', default: '100' },
    concurrency: { type: 'string', default: '32' },
    size: { type: 'string', default: '10000' },
    runs: { type: 'string', default: '3' },
  },
});

const parts: Record<string, () => Promise<void>> = {
  show,
  snapshot,
  ssh: () => ssh(Number(values.hosts), Number(values.concurrency), Number(values.runs)),
  scale: () => scale(Number(values.size)),
};

for (const name of positionals.length > 0 ? positionals : Object.keys(parts)) {
  const part = parts[name];
  if (!part) throw new Error(`there is no part "${name}"; they are ${Object.keys(parts).join(', ')}`);
  await part();
}
