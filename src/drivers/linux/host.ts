import { notApplicable, notOffered, type Reading, read } from '../../base/reading.js';
import type { Kernel, ManagementPort, RunEnvironment, Service } from '../../readings/box.js';
import type { Command } from '../../transport/command.js';
import type { Runner } from '../../transport/runner.js';
import { evidenceOf, parseOutput } from '../parse-output.js';
import { readServices, type WantedService } from './services.js';

export interface HostOptions {
  readonly services?: readonly WantedService[];
  readonly managementInterface?: string;
}

export interface HostReadings {
  kernel(): Promise<Reading<Kernel>>;
  runEnvironment(): Promise<Reading<RunEnvironment>>;
  managementPort(): Promise<Reading<ManagementPort>>;
  services(): Promise<Reading<readonly Service[]>>;
}

/** Bits of the taint mask that mean trouble (the kernel's admin-guide/tainted-kernels). Vendor modules do not. */
const TROUBLE_BITS = [
  [4, 'a machine check'],
  [5, 'a bad page'],
  [7, 'an oops'],
  [14, 'a soft lockup'],
] as const;

/** Images that are always full. */
const READ_ONLY_TYPES = ['squashfs', 'erofs', 'iso9660', 'cramfs', 'romfs'];

export const KERNEL_STATE: Command = {
  id: 'linux.kernel',
  argv: ['cat', '/proc/sys/kernel/osrelease', '/proc/sys/kernel/tainted', '/proc/uptime'],
};

export function parseKernel(stdout: string): Kernel {
  const [, release, taint, uptime] = /^(\d\S*)\n(\d{1,9})\n(\d+\.\d+) \d+\.\d+\n$/.exec(stdout) ?? [];
  if (!release) throw new Error('expected the release, the taint mask and the uptime');
  const troubles = TROUBLE_BITS.filter(([bit]) => (Number(taint) >> bit) & 1).map(([, words]) => words);
  return { release, uptimeSeconds: Number(uptime), troubles };
}

function parseMemoryAndLoad(stdout: string): RunEnvironment {
  const kilobytes = (name: string): number => Number(new RegExp(`^${name}: +(\\d{1,15}) kB$`, 'm').exec(stdout)?.[1]);
  const memoryAvailablePercent = (100 * kilobytes('MemAvailable')) / kilobytes('MemTotal');
  // The five-minute average, then the list of CPUs, such as `0-3,8`.
  const [, load, online] = /^[\d.]+ (\d+\.\d+) [\d.]+ \d+\/\d+ \d+\n([\d,-]+)\n$/m.exec(stdout) ?? [];
  const cpus = (online ?? '').split(',').reduce((count, range) => {
    const [first, last = first] = range.split('-');
    return count + Number(last) - Number(first) + 1;
  }, 0);
  if (!Number.isFinite(memoryAvailablePercent) || !load || !(cpus > 0)) {
    throw new Error('expected the memory, the load and the CPUs');
  }
  return { memoryAvailablePercent, loadPerCpu: Number(load) / cpus };
}

function parseFileSystems(stdout: string, count: number): NonNullable<RunEnvironment['fileSystems']> {
  const rows = stdout.split('\n').slice(1, -1);
  if (rows.length !== count) throw new Error(`expected ${count} file systems`);
  const usedByMount = new Map<string, number>();
  for (const row of rows) {
    const cells = row.split(/ +/);
    const at = cells.findIndex((cell, index) => index > 4 && /^(\d{1,3}%|-)$/.test(cell));
    if (at < 0 || !cells[at + 1]?.startsWith('/')) throw new Error('a row has no use or mount point');
    if (cells[at] === '-' || READ_ONLY_TYPES.includes(cells[at - 4] ?? '')) continue;
    usedByMount.set(cells.slice(at + 1).join(' '), Number.parseInt(cells[at] ?? '', 10));
  }
  return [...usedByMount].map(([mount, usedPercent]) => ({ mount, usedPercent }));
}

async function readKernel(runner: Runner): Promise<Reading<Kernel>> {
  return parseOutput(await runner.read(KERNEL_STATE), parseKernel);
}

async function readRunEnvironment(runner: Runner): Promise<Reading<RunEnvironment>> {
  const folders = ['/', '/var/log'];
  const [proc, df] = await Promise.all([
    runner.read({
      id: 'linux.memory-and-load',
      argv: ['cat', '/proc/meminfo', '/proc/loadavg', '/sys/devices/system/cpu/online'],
    }),
    runner.read({ id: 'linux.disk-use', args: { folders }, argv: ['df', '-PkT', ...folders] }),
  ]);
  const memoryAndLoad = parseOutput(proc, parseMemoryAndLoad);
  if (memoryAndLoad.status !== 'READ') return memoryAndLoad;
  const fileSystems = parseOutput(df, (stdout) => parseFileSystems(stdout, folders.length));
  if (fileSystems.status !== 'READ') return fileSystems;
  const evidence = [...memoryAndLoad.evidence, ...fileSystems.evidence];
  return read({ ...memoryAndLoad.value, fileSystems: fileSystems.value }, evidence);
}

async function readManagementPort(runner: Runner, name: string | undefined): Promise<Reading<ManagementPort>> {
  if (name === undefined) return notApplicable('this host has no separate management port');
  const ran = await runner.read({
    id: 'linux.carrier',
    args: { interface: name },
    argv: ['cat', `/sys/class/net/${name}/carrier`],
  });
  if (ran.code === 1 && ran.stderr.includes('No such file')) {
    return notOffered(`this host has no interface ${name}`, evidenceOf(ran));
  }
  // The kernel refuses to give the carrier of an interface that is shut down.
  if (ran.code === 1 && ran.stderr.includes('Invalid argument')) return read({ name, linkUp: false }, evidenceOf(ran));
  return parseOutput(ran, (stdout) => {
    if (stdout !== '0\n' && stdout !== '1\n') throw new Error('expected 0 or 1');
    return { name, linkUp: stdout === '1\n' };
  });
}

/** The readings that every Linux-based OS offers in the same way. None needs root, and each is one round trip. */
export function hostReadings(runner: Runner, options: HostOptions = {}): HostReadings {
  return {
    kernel: () => readKernel(runner),
    runEnvironment: () => readRunEnvironment(runner),
    managementPort: () => readManagementPort(runner, options.managementInterface),
    services: () => readServices(runner, options.services ?? []),
  };
}
