// Diagnoses the faulty simulated switch. Finding its faults, which is exit 1 for diag, is success here.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const diag = fileURLToPath(new URL('../bin/diag.js', import.meta.url));
console.log('$ diag sim:demo check');
const { status } = spawnSync(process.execPath, [diag, 'sim:demo', 'check'], { stdio: 'inherit' });
process.exitCode = status === 1 ? 0 : 1;
