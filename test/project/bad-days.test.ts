import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { runVerb } from '../../src/cli/verbs/index.js';
import { openHost } from '../../src/host/open.js';
import { openSimulator } from '../../src/sim/open.js';
import { memoryIo } from '../support/io.js';
import { describeWith } from '../support/needs.js';
import { startSshd } from '../support/sshd.js';
import { relayTo } from '../transport/ssh/support.js';

// These run the built CLI as a process, since what they test is how a process ends.
const DIAG = resolve(import.meta.dirname, '../../bin/diag.js');
const folder = mkdtempSync(join(tmpdir(), 'diag-bad-days-'));
afterAll(() => rmSync(folder, { recursive: true }));
const env = { PATH: process.env.PATH, HOME: folder, DIAG, NODE: process.execPath };
const sh = (script) =>
  spawnSync('bash', ['-c', `diag() { "$NODE" "$DIAG" "$@"; }; ${script}`], { cwd: folder, env, encoding: 'utf8' });

function start(args, more = {}) {
  const child = spawn(process.execPath, [DIAG, ...args], { cwd: folder, env: { ...env, ...more } });
  const seen = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (data) => (seen[name] += data));
  return { child, seen, ended: once(child, 'close').then(([code, signal]) => ({ code, signal, ...seen })) };
}

function programs(name, scripts) {
  const bin = join(folder, name);
  mkdirSync(bin);
  for (const [program, body] of Object.entries(scripts))
    writeFileSync(join(bin, program), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  return bin;
}

function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

const soon = (look) => expect.poll(look, { timeout: 30_000 });

it('a closed pipe is no error, and keeps the exit code', () => {
  const { stdout, stderr } = sh('set -o pipefail; diag sim:demo check --json | head -n 1; echo $?');
  expect({ stdout, stderr }).toEqual({ stdout: '{\n1\n', stderr: '' });
});

it.each([
  'sim eth2/1/1 check >/dev/full',
  'sim eth2/1/1 check --format json -o /dev/full',
  'snapshot sim:server -o /dev/full',
])('a full disk under "%s" is one line and exit 2', (line) =>
  expect(sh(`diag ${line}`)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^diag: cannot write .*the disk is full\n$/),
  }),
);

it.each(['snapshot sim -o out/old', 'sim check --format json -o out/old'])(
  'a write that fails under "%s" keeps the old file',
  (line) => {
    const { status, stderr } = sh(`mkdir -p out; echo old >out/old; trap '' XFSZ; ulimit -f 4; diag ${line}`);
    expect({ status, lines: stderr.split('\n').length }).toEqual({ status: 2, lines: 2 });
    expect([readdirSync(join(folder, 'out')), readFileSync(join(folder, 'out/old'), 'utf8')]).toEqual([
      ['old'],
      'old\n',
    ]);
  },
);

it('Ctrl-C in a check ends its commands, and leaves no file', async () => {
  const bin = programs('hanging', { ip: `echo $$ >${folder}/ip.pid; exec sleep 600` });
  const { child, ended } = start(['local', 'check', '-o', 'hanging/report.json'], { PATH: `${bin}:${env.PATH}` });
  await soon(() => readFileSync(join(folder, 'ip.pid'), 'utf8')).toMatch(/\d\n/);
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ signal: 'SIGINT', stdout: '', stderr: '' });
  await soon(() => isRunning(readFileSync(join(folder, 'ip.pid'), 'utf8').trim())).toBe(false);
  expect(readdirSync(bin)).toEqual(['ip']);
});

it('Ctrl-C in PRBS turns it off before the process ends', async () => {
  const { child, seen, ended } = start(['sim', 'eth2/1/1', 'prbs', '--yes', '--force', '-v', '-n', 'prbs_time=10m']);
  await soon(() => seen.stderr).toMatch(/xphy_system state prbs31/);
  child.kill('SIGINT');
  const { code, stdout, stderr } = await ended;
  expect([code, stdout]).toEqual([130, expect.stringContaining('The port is as it was')]);
  expect(stderr).toMatch(/xphy_system state off\n.*asic state off\n$/);
});

it("terminal escapes in a module's vendor name stay text", async () => {
  const transport = await openSimulator('sonic', { faults: ['qsfp.los@Ethernet0'] });
  transport.box.ports.get('Ethernet0').module.vendor = '\u001b[2J\u009b1m\u0007evil';
  const host = await openHost('sim', { transport });
  for (const [path, verb, flags] of [
    ['Ethernet0', 'check', {}],
    ['Ethernet0', 'check', { json: true }],
    ['Ethernet0.qsfp', 'show', {}],
  ]) {
    const io = memoryIo();
    await runVerb(verb, { host, nodes: host.resolve(path), path, args: [], flags, io });
    expect(io.stdout).toContain('evil');
    expect([...io.stdout].filter((char) => '\u001b\u009b\u0007'.includes(char))).toEqual([]);
  }
});

describeWith(['sshd', 'ssh-keygen'], 'over SSH', () => {
  const link = {
    ifindex: 2,
    ifname: 'eth0',
    flags: ['UP', 'LOWER_UP'],
    mtu: 1500,
    operstate: 'UP',
    link_type: 'ether',
  };
  const ip = `echo '${JSON.stringify([{ ...link, parentbus: 'pci' }])}'`;
  const check = async (...settings) => {
    const { code, stdout, stderr } = await start([
      'host1',
      'eth0',
      'check',
      '--json',
      ...settings.flatMap((one) => ['-n', one]),
    ]).ended;
    const { results, unknowns } = JSON.parse(stdout);
    return {
      code,
      stderr,
      link: results.find((result) => result.check === 'ps_up').status,
      why: unknowns.map(({ summary }) => summary).join(),
    };
  };

  it('a banner and shell noise change nothing, and a refused ethtool is UNKNOWN', async () => {
    const path = programs('noisy', { ip, ethtool: 'echo "netlink error: Operation not permitted" >&2; exit 1' });
    const config = [`ForceCommand echo Welcome; printf '[{'; sh -c "$SSH_ORIGINAL_COMMAND"`];
    const sshd = await startSshd({ path, banner: 'Authorised use only\n', config });
    try {
      const why = expect.stringContaining('not permitted');
      expect(await check(`ssh_config=${sshd.configFile}`)).toEqual({ code: 3, stderr: '', link: 'OK', why });
    } finally {
      await sshd.stop();
    }
  });

  it('a connection dropped in mid-command is UNKNOWN, and leaves no process', async () => {
    const sshd = await startSshd({
      path: programs('slow', { ip, ethtool: `echo $$ >>${folder}/ethtool.pids; exec sleep 600` }),
    });
    try {
      const { options, cut } = await relayTo(sshd);
      const checking = check(
        `ssh_config=${options.configFile}`,
        `port=${options.port}`,
        `known_hosts=${options.knownHostsFile}`,
      );
      const pids = () => readFileSync(join(folder, 'ethtool.pids'), 'utf8').trim().split('\n');
      await soon(() => pids().length).toBeGreaterThan(0);
      cut();
      expect(await checking).toMatchObject({
        code: 3,
        stderr: '',
        why: expect.stringContaining('the connection was lost'),
      });
      await soon(() => pids().filter(isRunning)).toEqual([]);
    } finally {
      await sshd.stop();
    }
  });
});
