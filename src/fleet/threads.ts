import { availableParallelism } from 'node:os';
import type { MessagePort, Worker } from 'node:worker_threads';
import type { Checker, Outcome } from './checker.js';
import { type FleetHost, kindOf, targetOf } from './fleet.js';
import { type Limited, limitConcurrency } from './limit-concurrency.js';

/** Each takes its own heap, so more would break the promise on memory. */
const MOST_THREADS = 2;
/** A thread has to warm up before it repays its start. */
const HOSTS_PER_THREAD = 32;
/** One to work on, and one so that it need not wait for the next. */
const CONCURRENCY_PER_THREAD = 2;

interface Thread {
  readonly worker: Worker;
  /** By host. No outcome means that the thread has ended. */
  readonly waiting: Map<string, (outcome: Outcome | undefined) => void>;
}

/** SSH hosts stay on the main thread, where they share jump hosts and the count of refused logins. */
function isOffline(host: FleetHost): boolean {
  return ['sim', 'file'].includes(kindOf(targetOf(host))) && !host.settings?.sample;
}

/** How many threads these hosts are worth; 0 for none. */
export function threadsFor(hosts: readonly FleetHost[]): number {
  const worth = Math.floor(hosts.filter(isOffline).length / HOSTS_PER_THREAD);
  const count = Math.min(worth, availableParallelism(), MOST_THREADS);
  return count > 1 ? count : 0;
}

/** Spreads simulators and files over threads. The rest, and the hosts of a thread that dies, go to `here`. */
export class ThreadedChecker implements Checker {
  private readonly threads = new Set<Thread>();
  private readonly limited: Limited;

  constructor(
    workers: readonly Worker[],
    private readonly here: Checker,
  ) {
    this.limited = limitConcurrency(workers.length * CONCURRENCY_PER_THREAD);
    for (const worker of workers) {
      const thread: Thread = { worker, waiting: new Map() };
      this.threads.add(thread);
      worker.on('message', (outcome: Outcome) => thread.waiting.get(outcome.entry.host)?.(outcome));
      // An error is followed by the exit.
      worker.on('error', () => {});
      worker.on('exit', () => {
        this.threads.delete(thread);
        for (const settle of thread.waiting.values()) settle(undefined);
      });
    }
  }

  async check(host: FleetHost, signal: AbortSignal): Promise<Outcome> {
    const outcome = isOffline(host) ? await this.limited(() => this.onThread(host, signal)) : undefined;
    return outcome ?? this.here.check(host, signal);
  }

  async close(): Promise<void> {
    await Promise.all([this.here.close(), ...[...this.threads].map(({ worker }) => worker.terminate())]);
  }

  private async onThread(host: FleetHost, signal: AbortSignal): Promise<Outcome | undefined> {
    const [thread] = [...this.threads].sort((a, b) => a.waiting.size - b.waiting.size);
    if (!thread || signal.aborted) return undefined;
    const outcome = new Promise<Outcome | undefined>((settle) => thread.waiting.set(host.name, settle));
    const giveUp = (): void => thread.waiting.get(host.name)?.(undefined);
    signal.addEventListener('abort', giveUp);
    thread.worker.postMessage(host);
    return outcome.finally(() => {
      signal.removeEventListener('abort', giveUp);
      thread.waiting.delete(host.name);
    });
  }
}

/** A thread's side. */
export function serveThread(port: MessagePort, checker: Checker): void {
  const never = new AbortController().signal;
  port.on('message', async (host: FleetHost) => port.postMessage(await checker.check(host, never)));
}
