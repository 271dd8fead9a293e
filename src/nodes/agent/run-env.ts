import { fail, ok, unexamined, warn } from '../../checks/verdict.js';
import { runEnvironment } from '../../readings/box.js';
import { defineLimit } from '../../schema/limit.js';
import { deviceCheck } from '../device/place.js';
import type { PlainKind } from '../device/plain-node.js';
import { rounded } from '../device/words.js';

const MEMORY_FAIL = defineLimit('run_env.memory_fail_percent', 3, 'Available memory fails below this share');
const MEMORY_WARN = defineLimit('run_env.memory_warn_percent', 10, 'Available memory is marginal below this share');
const DISK_FAIL = defineLimit('run_env.disk_fail_percent', 99, 'A file system fails when it is this full');
const DISK_WARN = defineLimit('run_env.disk_warn_percent', 90, 'A file system is marginal when it is this full');
const LOAD_WARN = defineLimit('run_env.load_warn_per_cpu', 4, 'Load is marginal above this much for each CPU');
export const RUN_ENV_LIMITS = [MEMORY_FAIL, MEMORY_WARN, DISK_FAIL, DISK_WARN, LOAD_WARN];

const shared = { owner: 'agent', needs: { host: runEnvironment } };

export const memory = deviceCheck({
  ...shared,
  id: 'run_env.memory',
  description: 'Enough memory is available.',
  action: 'Find the process that has grown, and restart it before the kernel kills one.',
  limits: [MEMORY_FAIL, MEMORY_WARN],
  judge({ host: { memoryAvailablePercent: percent } }, place) {
    if (percent === undefined) return unexamined('memory is not reported');
    const [least, marginal] = [place.limit(MEMORY_FAIL), place.limit(MEMORY_WARN)];
    const measured = `${rounded(percent)}% of memory is available`;
    if (percent < least) return fail(`${measured}, below ${least}%`);
    return percent < marginal ? warn(`${measured}, below ${marginal}%`) : ok(measured);
  },
});

export const disk = deviceCheck({
  ...shared,
  id: 'run_env.disk',
  description: 'No file system is full.',
  action: 'Remove old logs, cores and images.',
  limits: [DISK_FAIL, DISK_WARN],
  judge({ host: { fileSystems = [] } }, place) {
    const byUse = fileSystems.toSorted((a, b) => b.usedPercent - a.usedPercent);
    if (byUse.length === 0) return unexamined('file systems are not reported');
    const [most, marginal] = [place.limit(DISK_FAIL), place.limit(DISK_WARN)];
    const measured = (some: typeof byUse): string =>
      some.map(({ mount, usedPercent }) => `${mount} is ${rounded(usedPercent)}% full`).join(', ');
    for (const [verdict, limit, words] of [
      [fail, most, `the limit is ${most}%`],
      [warn, marginal, `${marginal}% is marginal`],
    ] as const) {
      const full = byUse.filter(({ usedPercent }) => usedPercent >= limit);
      const items = full.map(({ mount }) => ({ name: mount }));
      if (full.length > 0) return verdict(`${measured(full)}; ${words}`, { items });
    }
    return ok(measured(byUse.slice(0, 1)));
  },
});

const load = deviceCheck({
  ...shared,
  id: 'run_env.load',
  description: 'The CPUs keep up.',
  action: 'Find the busy process with top.',
  limits: [LOAD_WARN],
  judge({ host: { loadPerCpu } }, place) {
    if (loadPerCpu === undefined) return unexamined('load is not reported');
    const limit = place.limit(LOAD_WARN);
    const measured = `load is ${rounded(loadPerCpu, 2)} for each CPU`;
    return loadPerCpu > limit ? warn(`${measured}, above ${limit}`) : ok(measured);
  },
});

export const RUN_ENV: PlainKind = {
  kind: 'run_env',
  description: 'The memory, disks and CPUs that the processes run on.',
  checks: [memory, disk, load],
};
