import { once, setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../base/errors.js';
import { LocalChecker, type Outcome } from '../checker.js';
import type { FleetOptions } from '../open-member.js';
import { checkJob, type HostJob } from './job.js';
import { QUEUE_NAME, type QueueServer } from './redis.js';

/** A sweep's connections to jump hosts and its count of refused logins last this long after its last job. */
const FORGET_SWEEP_MS = 5 * 60_000;
/** A host that takes down this many workers in turn is given up. */
const MOST_STALLS = 3;

export interface WorkerRun {
  readonly server: QueueServer;
  /** Its settings win over a job's. */
  readonly options: FleetOptions;
  readonly concurrency: number;
  /** How long the jobs of a worker that has died stay with it. */
  readonly leaseMs: number;
  /** Ends the worker once its hosts are done. */
  readonly signal: AbortSignal;
  log(message: string): void;
}

interface Sweep {
  readonly checker: LocalChecker;
  running: number;
  timer?: NodeJS.Timeout;
}

/** Checks the hosts of any number of sweeps, until it is told to end. */
export async function runWorker({ server, options, concurrency, leaseMs, signal, log }: WorkerRun): Promise<void> {
  const sweeps = new Map<string, Sweep>();
  const never = new AbortController().signal;
  setMaxListeners(0, never);

  function forget(key: string): void {
    clearTimeout(sweeps.get(key)?.timer);
    void sweeps.get(key)?.checker.close();
    sweeps.delete(key);
  }

  async function check({ sweep: id, task, peer, host }: HostJob): Promise<Outcome> {
    const key = JSON.stringify([id, task, peer]);
    const settings = { ...options.settings, ...(peer && { peer: ['auto'] }) };
    const sweep = sweeps.get(key) ?? { checker: new LocalChecker(task, { ...options, settings }), running: 0 };
    sweeps.set(key, sweep);
    clearTimeout(sweep.timer);
    sweep.running++;
    const outcome = await sweep.checker.check(host, never);
    if (--sweep.running === 0) sweep.timer = setTimeout(() => forget(key), FORGET_SWEEP_MS).unref();
    log(`${outcome.entry.status} ${host.name}`);
    return outcome;
  }

  const worker = new server.bullmq.Worker(QUEUE_NAME, async (job) => check(checkJob(job.data)), {
    connection: server.connection,
    concurrency,
    lockDuration: Math.ceil(leaseMs),
    stalledInterval: Math.ceil(leaseMs / 2),
    maxStalledCount: MOST_STALLS,
  });
  let lastProblem = '';
  worker.on('failed', (_, error) => log(`gave up a job: ${error.message}`));
  worker.on('error', (error) => {
    if (messageOf(error) !== lastProblem) log(`${server.name}: ${messageOf(error)}`);
    lastProblem = messageOf(error);
  });
  await worker.waitUntilReady();
  log(`waiting for hosts from ${server.name}`);
  if (!signal.aborted) await once(signal, 'abort');

  log('ending; hosts that were begun are finished first');
  const closed = worker.close(server.connection.status !== 'ready').then(() => true);
  // Without Redis no result can be handed in, and closing would wait for it for ever.
  while (!(await Promise.race([closed, sleep(200, server.connection.status !== 'ready')])));
  for (const key of [...sweeps.keys()]) forget(key);
  void worker.disconnect().catch(() => {});
  server.connection.disconnect();
}
