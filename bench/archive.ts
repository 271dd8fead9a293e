// Peak memory and time of `diag file:ARCHIVE check` on a SONiC techsupport as it grows, beside `tar -tzf`.
// After `npm run build`: npm run bench -- archive [FOLDER_OF_DATABASE_DUMPS]. The default is the simulator's databases.
import { execFileSync, spawnSync } from 'node:child_process';
import { createCipheriv } from 'node:crypto';
import { appendFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../src/base/package-root.js';
import { healthySwitch } from '../src/sim/build.js';
import { Simulator } from '../src/sim/simulator.js';
import { sonicLayout, sonicPersonality } from '../src/sim/sonic/index.js';

const MB = 1_000_000;
const LOG_MB = 1000;
const ROUTE_MB = 300;
const MEMORY_LIMIT_MB = 250;

const scratch = mkdtempSync(join(tmpdir(), 'diag-archive-'));
const root = join(scratch, 'sonic_dump_bench');
const archive = join(scratch, 'dump.tar.gz');
const probe = join(scratch, 'peak.cjs');

function writeDatabases(source: string | undefined): void {
  const sim = new Simulator(healthySwitch('bench', sonicLayout()), [sonicPersonality]);
  mkdirSync(join(root, 'dump'), { recursive: true });
  for (const name of ['APPL_DB', 'CONFIG_DB', 'COUNTERS_DB', 'STATE_DB']) {
    const json = source ? readFileSync(join(source, `${name}.json`)) : sim.answer(['sonic-db-dump', '-n', name]).stdout;
    writeFileSync(join(root, 'dump', `${name}.json`), json);
  }
}

/** Half is text, and half does not compress, as rotated logs do not. */
function addLogs(): void {
  mkdirSync(join(root, 'log'));
  const noise = createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16));
  const text = Buffer.alloc(MB, 'Jan  1 00:00:00 tor NOTICE swss#orchagent: :- doTask: nothing to do\n');
  for (let written = 0; written < LOG_MB; written += 2) {
    appendFileSync(join(root, 'log/syslog'), text);
    appendFileSync(join(root, 'log/syslog.2.gz'), noise.update(text));
  }
}

function addRoutes(): void {
  const file = join(root, 'dump/APPL_DB.json');
  const rest = readFileSync(file, 'utf8').replace('{', '');
  const value = JSON.stringify(
    { ttl: -0.001, type: 'hash', value: { ifname: 'Ethernet0', nexthop: '10.0.0.1' } },
    null,
    2,
  );
  writeFileSync(file, '{');
  for (let block = 0; statSync(file).size < ROUTE_MB * MB; block++) {
    const routes = Array.from({ length: 9999 }, (_, at) => `"ROUTE_TABLE:2001:db8:${block}:${at}::/64": ${value},\n`);
    appendFileSync(file, routes.join(''));
  }
  appendFileSync(file, rest);
}

function timed<T>(work: () => T): [T, number] {
  const start = performance.now();
  return [work(), (performance.now() - start) / 1000];
}

let firstVerdicts: string | undefined;

function measure(title: string): void {
  // The logs come first, so that the whole archive has to be read to reach the databases.
  execFileSync('sh', ['-c', 'tar -cf - $(ls -dr sonic_dump_bench/*) | gzip -1 > dump.tar.gz'], { cwd: scratch });
  const args = ['--require', probe, packagePath('bin/diag.js'), `file:${archive}`, 'check', '--json'];
  const [run, seconds] = timed(() => spawnSync(process.execPath, args, { encoding: 'utf8', maxBuffer: 100 * MB }));
  const [, tarSeconds] = timed(() => execFileSync('tar', ['-tzf', archive]));
  if (!run.stdout) throw new Error(`diag gave no result: ${run.stderr}`);
  const { results } = JSON.parse(run.stdout) as { results: { path: string; check: string; status: string }[] };
  const verdicts = JSON.stringify(results.map(({ path, check, status }) => [path, check, status]));
  firstVerdicts ??= verdicts;
  const peakMb = (Number(/peak (\d+)/.exec(run.stderr)?.[1]) * 1024) / MB;
  console.log(
    `${title.padEnd(24)} archive ${(statSync(archive).size / MB).toFixed(0).padStart(4)} MB   peak ${peakMb.toFixed(0)} MB   ` +
      `${seconds.toFixed(1)} s, tar -tzf ${tarSeconds.toFixed(1)} s   ${verdicts === firstVerdicts ? 'same' : 'OTHER'} verdicts`,
  );
  if (!(peakMb < MEMORY_LIMIT_MB) || verdicts !== firstVerdicts) process.exitCode = 1;
}

try {
  writeFileSync(probe, "process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS));");
  writeDatabases(process.argv[2]);
  measure('databases alone');
  addLogs();
  measure(`+ ${LOG_MB} MB of logs`);
  addRoutes();
  measure(`+ ${ROUTE_MB} MB of routes`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
