// npm run bench -- limits: input past each limit under a 256 MB heap, then usual input at ten times its size.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { packagePath } from '../src/base/package-root.js';

const folder = mkdtempSync(join(tmpdir(), 'diag-limits-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
const MIB = 2 ** 20;
const times = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('');

function file(name, content, mode) {
  mkdirSync(join(folder, name, '..'), { recursive: true });
  writeFileSync(join(folder, name), content, { mode });
  return name;
}

// Not maxRSS, which a child inherits from this process.
const report = "fs.writeSync(3, /VmHWM:\\s*(\\d+)/.exec(fs.readFileSync('/proc/self/status', 'utf8'))[1])";
const peak = file('peak.cjs', `const fs = require('fs'); process.on('exit', () => ${report});`);

function run(args, input) {
  const start = performance.now();
  const node = ['--max-old-space-size=256', '-r', `./${peak}`, packagePath('bin', 'diag.js')];
  const env = { PATH: `${folder}/bin:${process.env.PATH}`, HOME: folder };
  const stdio = [input ? 'pipe' : 'ignore', 'pipe', 'pipe', 'pipe'];
  const { status, output } = spawnSync(process.execPath, [...node, ...args], {
    cwd: folder,
    env,
    input,
    stdio,
    maxBuffer: 256 * MIB,
  });
  return { status, said: `${output[2]}${output[1]}`, ms: performance.now() - start, mb: Number(`${output[3]}`) / 1024 };
}

const platform = (ports, lanes = 3) => `version: 1
name: big
description: Large
os: fboss
recognise: { product: BIG }
asics: TH
cages: [{ qsfp: 1-${ports}, id: 1-${ports} }]
profiles: { 23: { name: PROFILE_100G_4_NRZ_RS528_OPTICAL, speed_mbps: 100000, fec: rs528 } }
patterns: { all: [{ profiles: 23, iphy: 0-${lanes}, module: 0-3 }] }
ports: [{ name: 'eth1/[1-${ports}]/1', asic_port: 1-${ports}, core: 'FC[1-${ports}]', qsfp: 1-${ports}, pattern: all, profile: 23 }]
`;
const withPlatform = (name, text) => ['sim:big', 'check', '--platform', file(name, text)];
const snapshot = (outputs) => gzipSync(`{"format":"diag-snapshot","version":1,"outputs":[${outputs}]}`);

function sonic(name, ports) {
  const table = (prefix, fields) =>
    JSON.stringify(
      Object.fromEntries(
        Array.from({ length: ports }, (_, index) => [
          `${prefix}Ethernet${index}`,
          { index: `${index}`, lanes: `${index}`, ...fields },
        ]),
      ),
    );
  file(`${name}/CONFIG_DB.json`, table('PORT|', { admin_status: 'up' }));
  file(`${name}/APPL_DB.json`, table('PORT_TABLE:', { admin_status: 'up', oper_status: 'down' }));
  return [`file:${name}`, 'check'];
}

function chain(name, length) {
  const nodes = times(length, (at) => `  - { name: n${at}x, at: chain, description: A link }\n`);
  const dependencies = times(length - 1, (at) => `  n${at}x: [..n${at + 1}x == OK]\n`);
  const pack = `version: 1\nroot: { name: chain, description: A chain }\nnodes:\n${nodes}dependencies:\n${dependencies}`;
  return ['sim', 'chain:n0x', 'check', '--pack', file(name, pack)];
}

const aliases = `a0: &a0 [x, x]\n${times(30, (at) => `a${at + 1}: &a${at + 1} [*a${at}, *a${at}]\n`)}`;
const fleet = (inventory) => ['fleet', '--inventory', inventory, 'show'];
file('bin/ip', '#!/bin/sh\nexec yes\n', 0o755);

const PAST = {
  'output of one command': () => [['local', 'check']],
  'file size': () => [fleet(file('big.txt', 'h\r'.repeat(17 * MIB)))],
  'decompressed size': () => [[`file:${file('bomb.snap', snapshot(' '.repeat(300 * MIB)))}`, 'check']],
  'JSON values': () => [[`file:${file('values.snap', snapshot(`${'[],'.repeat(15 * MIB)}0`))}`, 'check']],
  'rows of a SONiC dump': () => [sonic('rows', 60_000)],
  'YAML file size': () => [withPlatform('size.yaml', '# x\n'.repeat(MIB))],
  'YAML aliases': () => [withPlatform('many.yaml', `a: &a x\nb: [${'*a, '.repeat(5000)}]`)],
  'YAML values, by aliases': () => [withPlatform('aliases.yaml', aliases)],
  'YAML values': () => [withPlatform('values.yaml', `[${'1,'.repeat(900_000)}]`)],
  'YAML nesting': () => [withPlatform('deep.yaml', '['.repeat(100_000))],
  'ports in a platform file': () => [withPlatform('ports.yaml', platform(999_999_999))],
  'lanes of a port': () => [withPlatform('lanes.yaml', platform(4, 99))],
  'range expansion': () => [['sweep', '--hosts', 'rsw[1-999999999]']],
  'listed hosts': () => [
    fleet(
      file(
        'hosts.txt',
        times(500_000, (at) => `h${at}\n`),
      ),
    ),
  ],
  'hosts in one walk': () => [['sim:fleet', 'check', '-n', 'size=50000']],
  'dependency depth': () => [chain('chain.yaml', 400)],
  'path length': () => [['sim', 'a.'.repeat(50_000), 'check']],
  'browser line': () => [['sim'], `${'x'.repeat(500_000)}\n`],
  'browser script': () => [['sim'], 'pwd\n'.repeat(MIB)],
  'ssh config': () => [['127.0.0.1:1', 'check', '-n', `ssh_config=${file('config', '# x\n'.repeat(3 * MIB))}`]],
  'layout size': () => [
    ['decode', file('layout.yaml', 'version: 1\nfields: { a: { width: 32, count: 20000 } }'), '00'],
  ],
};

const refusals = Object.entries(PAST).map(([limit, make]) => {
  const { status, said, ms } = run(...make());
  const good = [2, 3].includes(status) && /limit/.test(said) && ms <= 2000;
  if (!good) process.exitCode = 1;
  return {
    limit,
    exit: status,
    ms: Math.round(ms),
    good,
    message: (/.{0,30}limit.{0,50}/.exec(said)?.[0] ?? said).slice(0, 90),
  };
});
console.table(refusals);

const SIZES = {
  'FBOSS ports': [128, (size) => withPlatform(`p${size}.yaml`, platform(size))],
  'FBOSS ports in a snapshot': [
    128,
    (size) => {
      run(['snapshot', 'sim:big', '--platform', `p${size}.yaml`, '-o', `s${size}.snap`]);
      return [`file:s${size}.snap`, 'check'];
    },
  ],
  'SONiC ports, all down': [128, (size) => sonic(`d${size}`, size)],
  'hosts in an inventory': [
    10_000,
    (size) => fleet(file(`i${size}.csv`, `name,rack\n${times(size, (at) => `h${at},r${at >> 5}\n`)}`)),
  ],
};

console.table(
  Object.entries(SIZES).map(([input, [usual, make]]) => {
    const [small, large] = [usual, usual * 10].map((size) => {
      const args = make(size);
      return [0, 1, 2].map(() => run(args)).sort((a, b) => a.ms - b.ms)[1];
    });
    const [time, memory] = [large.ms / small.ms, large.mb / small.mb];
    if (time > 10 || memory > 10 || small.status === 2 || large.status !== small.status) process.exitCode = 1;
    return {
      input,
      usual,
      exit: large.status,
      'time at 10x': `${time.toFixed(1)}x`,
      'memory at 10x': `${memory.toFixed(1)}x`,
    };
  }),
);
