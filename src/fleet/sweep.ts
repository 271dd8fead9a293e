import { setMaxListeners } from 'node:events';
import { DiagError } from '../base/errors.js';
import { plural } from '../base/text.js';
import type { SweepEntry } from '../report/sweep.js';
import type { Checker } from './checker.js';
import type { FleetHost } from './fleet.js';
import type { Journal } from './journal.js';
import { UpstreamCauses } from './upstream-causes.js';

export interface SweepRun {
  readonly checker: Checker;
  readonly concurrency: number;
  /** Ends the sweep. The hosts that were being checked count as not checked. */
  readonly signal: AbortSignal;
  readonly journal?: Journal;
  /** Each host once, as soon as it is known. */
  onEntry(entry: SweepEntry): void;
}

/** Checks each host once. `stopped` says why some were left out. */
export async function sweepHosts(hosts: readonly FleetHost[], run: SweepRun): Promise<{ stopped?: string }> {
  const { checker, journal } = run;
  const upstream = new UpstreamCauses(hosts, run.onEntry);
  const left = new Map(hosts.map((host) => [host.name, host]));
  for (const outcome of journal?.earlier() ?? []) {
    const host = left.get(outcome.entry.host);
    if (host && left.delete(host.name)) upstream.add(host, outcome);
  }
  // Switches go first, so that their servers' results need not wait for them.
  const isServer = ({ switches }: FleetHost): boolean => switches !== undefined;
  const queue = [...left.values()].sort((a, b) => Number(isServer(a)) - Number(isServer(b))).values();

  const ending = new AbortController();
  setMaxListeners(0, ending.signal);
  const abort = (): void => ending.abort();
  let reason: string | undefined;
  let untried = 0;
  let fatal: { error: unknown } | undefined;

  async function work(): Promise<void> {
    for (const host of queue) {
      if (reason !== undefined || ending.signal.aborted) return;
      const outcome = await checker.check(host, ending.signal).catch((error: unknown) => {
        if (!(error instanceof DiagError)) throw error;
        if (!ending.signal.aborted) reason ??= error.message;
        abort();
      });
      if (!outcome || ending.signal.aborted) return;
      reason ??= outcome.stop;
      // A host that refused the login is tried again when the sweep is resumed, with better credentials.
      if (outcome.untried) untried++;
      else if (outcome.failure !== 'login') journal?.add(outcome);
      left.delete(host.name);
      upstream.add(host, outcome);
    }
  }

  if (run.signal.aborted) abort();
  run.signal.addEventListener('abort', abort);
  const fail = (error: unknown): void => {
    fatal ??= { error };
    abort();
  };
  await Promise.all(Array.from({ length: Math.min(run.concurrency, left.size) }, () => work().catch(fail)));
  run.signal.removeEventListener('abort', abort);
  if (fatal) throw fatal.error;
  upstream.finish();
  const missed = left.size + untried;
  if (missed === 0) return { stopped: reason };
  reason ??= left.size > 0 ? 'it was interrupted' : 'workers gave up jobs';
  return {
    stopped: `${reason}; ${missed} of ${plural(hosts.length, 'host')} ${missed === 1 ? 'was' : 'were'} not checked`,
  };
}
