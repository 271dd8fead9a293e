import { setTimeout as sleep } from 'node:timers/promises';
import { ConnectError, type ConnectFailure, DiagError, LocalConnectError, messageOf } from '../base/errors.js';
import type { RootCause } from '../checks/report.js';
import { worse } from '../checks/status.js';
import { connect } from '../host/connect.js';
import type { Host } from '../host/host.js';
import { openHost } from '../host/open.js';
import { packSettings, splitRoot } from '../host/options.js';
import { checkSettings } from '../host/settings.js';
import { openCatalog } from '../platform/catalog.js';
import { errorReport } from '../report/check-report.js';
import { countParts, type SweepEntry } from '../report/sweep.js';
import { seconds } from '../transport/options.js';
import { SshPool } from '../transport/ssh/pool.js';
import { type FleetHost, kindOf, targetOf } from './fleet.js';
import { limitConcurrency } from './limit-concurrency.js';
import { LoginGate } from './login-gate.js';
import { type FleetOptions, openingOf } from './open-member.js';

const WORTH_RETRYING: readonly ConnectFailure[] = ['refused', 'timeout', 'other'];
const FIRST_BACK_OFF_MS = 500;
const LONGEST_BACK_OFF_MS = 30_000;
/** After the deadline, how long a host has to judge what it had read. */
const GRACE_MS = 1000;

/** What is done on each host. */
export interface Task {
  readonly path: string;
  readonly deadlineMs: number;
  readonly retries: number;
  /** Logins in a row that may be refused before no more are tried; 0 for any number. */
  readonly loginFailures: number;
}

export interface Outcome {
  readonly entry: SweepEntry;
  /** Why the host could not be entered. */
  readonly failure?: ConnectFailure;
  /** The entry says nothing of the host, since a worker failed before it had a result. */
  readonly untried?: boolean;
  /** Set when no further host should be tried; says why. */
  readonly stop?: string;
}

/** Checks hosts, here or elsewhere. */
export interface Checker {
  /** A host's troubles are in its outcome. It rejects only when no host can be checked any more. */
  check(host: FleetHost, signal: AbortSignal): Promise<Outcome>;
  close(): Promise<void>;
}

export function unchecked(host: FleetHost, path: string, why: string): SweepEntry {
  return errorReport(host.name, path || 'system', why);
}

function overdue(entry: SweepEntry, summary: string): SweepEntry {
  const action = 'Find out why the host is slow, or raise --deadline.';
  const cause: RootCause = { path: entry.path, check: 'deadline', status: 'UNKNOWN', summary, action, affects: [] };
  const unread = entry.unknowns.filter((unknown) => !/interrupted|aborted/.test(unknown.summary));
  return { ...entry, status: worse(entry.status, 'UNKNOWN'), unknowns: [cause, ...unread] };
}

/** Checks hosts from this process. They share one connection to each jump host, and any typed password. */
export class LocalChecker implements Checker {
  private readonly pool = new SshPool();
  private readonly gate: LoginGate;
  // Simulators and files wait for nothing, so several at once would only take more memory.
  private readonly oneAtATime = limitConcurrency(1);

  constructor(
    private readonly task: Task,
    private readonly options: FleetOptions,
  ) {
    this.gate = new LoginGate(task.loginFailures || Infinity);
  }

  /** Throws what would be wrong with every host, such as a missing key file. Contacts none. */
  async rehearse(hosts: readonly FleetHost[]): Promise<void> {
    const platforms = this.options.platforms ?? (await openCatalog([]));
    const given = checkSettings(this.options.settings ?? {}, packSettings(this.options));
    for (const kind of ['ssh', 'sim']) {
      const host = hosts.find((each) => kindOf(targetOf(each)) === kind);
      if (!host) continue;
      const { transport } = await connect(targetOf(host), given, platforms, {
        ssh: this.options.ssh,
        extensions: this.options.extensions,
      });
      await transport.close();
    }
  }

  check(host: FleetHost, signal: AbortSignal): Promise<Outcome> {
    const { sample, peer } = { ...host.settings, ...this.options.settings };
    const kind = kindOf(targetOf(host));
    const waits = kind === 'ssh' || kind === 'local' || (kind === 'sim' ? sample : peer) !== undefined;
    return waits ? this.inTime(host, signal) : this.oneAtATime(() => this.inTime(host, signal));
  }

  close(): Promise<void> {
    return this.pool.close();
  }

  private async inTime(host: FleetHost, stopped: AbortSignal): Promise<Outcome> {
    const { path, deadlineMs } = this.task;
    const started = performance.now();
    const late = `not finished within the deadline of ${seconds(deadlineMs)}`;
    const ending = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    let end = (): void => {};
    const givenUp = new Promise<Outcome>((resolve) => {
      end = () => {
        ending.abort();
        clearTimeout(timer);
        timer = setTimeout(() => resolve({ entry: unchecked(host, path, late) }), GRACE_MS);
      };
    });
    timer = setTimeout(end, deadlineMs);
    stopped.addEventListener('abort', end);
    if (stopped.aborted) end();
    let { entry, failure } = await Promise.race([this.withRetries(host, ending.signal), givenUp]);
    clearTimeout(timer);
    stopped.removeEventListener('abort', end);
    if (ending.signal.aborted && failure === undefined) {
      failure = entry.error === undefined ? undefined : 'timeout';
      entry = failure ? unchecked(host, path, late) : overdue(entry, late);
    }
    return { entry: { ...entry, durationMs: Math.round(performance.now() - started) }, failure, stop: this.gate.shut };
  }

  /** Only connecting is tried again. A refused login or an unknown host key would fail in the same way. */
  private async withRetries(host: FleetHost, signal: AbortSignal): Promise<Outcome> {
    for (let retry = 0; ; retry++) {
      const outcome = await this.once(host, signal);
      const again = outcome.failure && WORTH_RETRYING.includes(outcome.failure) && !host.dead;
      if (!again || retry >= this.task.retries) return outcome;
      // The random part keeps hosts that failed together from all coming back together.
      const pause = Math.min(FIRST_BACK_OFF_MS * 2 ** retry, LONGEST_BACK_OFF_MS) * (0.75 + Math.random() / 2);
      await sleep(pause, undefined, { signal }).catch(() => {});
      if (signal.aborted) return outcome;
    }
  }

  private async once(member: FleetHost, signal: AbortSignal): Promise<Outcome> {
    const { path } = this.task;
    const { root, below } = splitRoot(path, this.options);
    const { onCommand, ssh } = this.options;
    let host: Host | undefined;
    const interrupt = (): void => host?.interrupt();
    signal.addEventListener('abort', interrupt);
    try {
      signal.throwIfAborted();
      host = await openHost(
        ...openingOf(member, {
          ...this.options,
          root,
          ssh: { ...ssh, pool: this.pool, signal, beforeLogin: this.gate.beforeLogin },
          onCommand: onCommand && ((line) => onCommand(`${line}  # on ${member.name}`)),
        }),
      );
      const nodes = host.resolve(below);
      const report = await host.checkNodes(nodes, path, { brief: true });
      return { entry: { ...report, parts: countParts(nodes) } };
    } catch (error) {
      const why = error instanceof DiagError ? error.message : `internal error: ${messageOf(error)}`;
      const failure =
        error instanceof ConnectError && !(error instanceof LocalConnectError) ? error.failure : undefined;
      return { entry: { ...unchecked(member, path, why), ...(host && { model: host.model }) }, failure };
    } finally {
      signal.removeEventListener('abort', interrupt);
      await host?.close();
    }
  }
}
