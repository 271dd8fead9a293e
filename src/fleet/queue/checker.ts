import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue, QueueEvents } from 'bullmq';
import { DiagError, messageOf } from '../../base/errors.js';
import { type Environment, seconds } from '../../transport/options.js';
import { type Checker, type Outcome, type Task, unchecked } from '../checker.js';
import { mergeSettings } from '../data-settings.js';
import type { FleetHost, Settings } from '../fleet.js';
import { readOutcome } from '../outcome.js';
import { checkJob, type HostJob, JOB_VERSION } from './job.js';
import { connectQueue, QUEUE_NAME, type QueueServer } from './redis.js';

const LOOK_EVERY_MS = 2000;
const LONGEST_PATIENCE_MS = 60_000;
/** What a sweep that was killed leaves in Redis goes after this long. */
const KEEP = { age: 3600 };
const EVENTS_KEPT = 1000;

export interface QueueOptions {
  readonly url: string;
  readonly env: Environment;
  readonly settings: Settings;
  note(message: string): void;
}

interface Waiting {
  readonly host: FleetHost;
  /** Redis has the job. */
  added: boolean;
  resolve(outcome: Outcome): void;
  reject(error: unknown): void;
}

function jobOf(host: FleetHost, sweep: string, task: Task, given: Settings): HostJob {
  const { name, target, address, dead } = host;
  // A key is the worker's own business.
  const { identity: _, ...own } = host.settings ?? {};
  const { peer, ...settings } = mergeSettings(own, given) ?? {};
  const way = { name, target, address, dead, settings };
  return checkJob({ version: JOB_VERSION, sweep, task, peer: peer !== undefined, host: way });
}

/**
 * Has hosts checked by `diag worker`. BullMQ hands the job of a worker that died to another, so a job may run twice;
 * only its first result counts.
 */
export class QueueChecker implements Checker {
  private readonly sweep = randomUUID();
  private readonly waiting = new Map<string, Waiting>();
  private readonly closing = new AbortController();
  private readonly queue: Queue;
  private readonly events: QueueEvents;
  private jobs = 0;
  private lastSignOfLife = performance.now();

  private constructor(
    private readonly server: QueueServer,
    private readonly task: Task,
    private readonly options: QueueOptions,
  ) {
    const { bullmq, connection } = server;
    this.queue = new bullmq.Queue(QUEUE_NAME, { connection, streams: { events: { maxLen: EVENTS_KEPT } } });
    this.events = new bullmq.QueueEvents(QUEUE_NAME, { connection });
    // A lost connection is tried again; `watch` ends the sweep if it stays lost.
    this.queue.on('error', () => {});
    this.events.on('error', () => {});
    this.events.on('completed', ({ jobId, returnvalue }) => this.settle(jobId, returnvalue));
    this.events.on('failed', ({ jobId, failedReason }) => this.settle(jobId, undefined, failedReason));
  }

  /** Refuses what no worker would take before it connects. */
  static async open(hosts: readonly FleetHost[], task: Task, options: QueueOptions): Promise<QueueChecker> {
    for (const host of hosts) jobOf(host, '', task, options.settings);
    if (hosts.some(({ settings }) => settings?.identity)) {
      options.note("the inventory's identity files are not sent to the workers, which use their own keys");
    }
    const checker = new QueueChecker(await connectQueue(options.url, options.env), task, options);
    void checker.watch();
    return checker;
  }

  check(host: FleetHost, signal: AbortSignal): Promise<Outcome> {
    const jobId = `${this.sweep}-${++this.jobs}`;
    const job = jobOf(host, this.sweep, this.task, this.options.settings);
    let interrupt = (): void => {};
    return new Promise<Outcome>((resolve, reject) => {
      const waiting: Waiting = { host, added: false, resolve, reject };
      this.waiting.set(jobId, waiting);
      interrupt = () => reject(new DiagError('it was interrupted', 3));
      signal.addEventListener('abort', interrupt);
      this.queue.add('check', job, { jobId, removeOnComplete: KEEP, removeOnFail: KEEP }).then(
        () => Object.assign(waiting, { added: true }),
        (error: unknown) => reject(new DiagError(`Redis at ${this.server.name} took no job: ${messageOf(error)}`, 3)),
      );
    }).finally(() => signal.removeEventListener('abort', interrupt));
  }

  /** Takes back the jobs that no worker has begun. */
  async close(): Promise<void> {
    this.closing.abort();
    const { connection } = this.server;
    const removals = [...this.waiting.keys()].map((jobId) => this.queue.remove(jobId));
    await this.answered(Promise.all([...removals, connection.ping()]));
    await this.answered(Promise.all([this.events.close(), this.queue.close()]));
    connection.disconnect();
  }

  private settle(jobId: string, result: unknown, why = 'its result could not be read'): void {
    const waiting = this.waiting.get(jobId);
    if (!waiting) return;
    this.waiting.delete(jobId);
    this.lastSignOfLife = performance.now();
    const outcome = readOutcome(result);
    const entry = unchecked(waiting.host, this.task.path, `no worker checked it: ${why}`);
    waiting.resolve(outcome?.entry.host === waiting.host.name ? outcome : { entry });
    this.queue.remove(jobId).catch(() => {});
  }

  /** Without Redis a command waits for ever. */
  private async answered<T>(work: Promise<T>): Promise<T | undefined> {
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<undefined>((resolve) => {
      timer = setTimeout(() => resolve(undefined), LOOK_EVERY_MS);
    });
    return Promise.race([work.catch(() => undefined), late]).finally(() => clearTimeout(timer));
  }

  /** Events can be missed, and a Redis that restarts may forget its jobs. */
  private async lookUp(jobId: string): Promise<void> {
    const job = await this.queue.getJob(jobId);
    if (!job) this.settle(jobId, undefined, 'its job is gone from the queue');
    else if (job.finishedOn) this.settle(jobId, job.returnvalue, job.failedReason);
  }

  private async watch(): Promise<void> {
    const { signal } = this.closing;
    const patienceMs = Math.min(this.task.deadlineMs, LONGEST_PATIENCE_MS);
    let told = false;
    while (await sleep(LOOK_EVERY_MS, true, { signal }).catch(() => false)) {
      const workers = await this.answered(this.queue.getWorkersCount());
      const added = [...this.waiting].filter(([, { added }]) => added);
      if (workers !== undefined) await this.answered(Promise.all(added.map(([jobId]) => this.lookUp(jobId))));
      if (workers) this.lastSignOfLife = performance.now();
      if (workers === 0 && !told && !signal.aborted) this.options.note(`waiting for a worker on ${this.server.name}`);
      told = workers === 0;
      if (performance.now() - this.lastSignOfLife < patienceMs) continue;
      const what = workers === 0 ? 'no worker has been on' : 'there has been no answer from';
      const error = new DiagError(`${what} ${this.server.name} for ${seconds(patienceMs)}`, 3);
      for (const { reject } of this.waiting.values()) reject(error);
    }
  }
}
