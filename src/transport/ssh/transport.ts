import { ConnectError, messageOf } from '../../base/errors.js';
import { clip, oneLine } from '../../base/text.js';
import { kindNameOf, type Request } from '../kinds.js';
import { openLocal } from '../local.js';
import { interrupted } from '../options.js';
import { type Output, problemOutput } from '../output.js';
import { KindRefusedError, refusalBy, type Transport } from '../transport.js';
import type { Carrier } from './carrier.js';
import { CliSessions } from './cli-sessions.js';
import { connect, type Plan } from './connect.js';
import type { Connection } from './connection.js';
import { isOutOfFiles, outOfFiles } from './failures.js';
import type { SshOptions } from './options.js';
import type { SshPool } from './pool.js';
import { Shells } from './shells.js';

/** `work`, or `undefined` as soon as `signal` is aborted. */
function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    if (signal.aborted) resolve(undefined);
    signal.addEventListener('abort', () => resolve(undefined));
    work.then(resolve, reject);
  });
}

const CARRIED = ['posix', 'cli'] as const;

type Carried = (typeof CARRIED)[number];

/** One login, and how each kind of request goes over it. */
interface Link {
  readonly connection: Connection;
  readonly carriers: Readonly<Record<Carried, Carrier>>;
}

const isLocal = (request: Request): boolean => 'onOperator' in request && request.onOperator === true;

const HAS_SHELL = "not run: the account has a POSIX shell, which is given no line for a vendor's CLI";

export class SshTransport implements Transport {
  readonly kinds = CARRIED;
  /** The kinds that the account has answered. It logs in to a shell or to a vendor's CLI, never to both. */
  private readonly answered = new Set<Carried>();
  private noShell: KindRefusedError | undefined;
  private readonly closing = new AbortController();
  private readonly runs = new Map<AbortController, { readonly writes: boolean }>();
  private connecting: Promise<Link> | undefined;
  private connection: Connection | undefined;
  private local: Transport | undefined;
  private lastWrites: Promise<unknown> = Promise.resolve();
  private readonly onAbort = () => void this.close();

  constructor(
    private readonly plan: Plan,
    private readonly options: SshOptions,
    private readonly pool: SshPool,
  ) {
    if (options.signal?.aborted) this.closing.abort();
    options.signal?.addEventListener('abort', this.onAbort);
  }

  async run(requests: readonly Request[]): Promise<Output[]> {
    if (this.closing.signal.aborted) return requests.map(interrupted);
    const run = new AbortController();
    const writes = requests.some((request) => request.writes);
    this.runs.set(run, { writes });
    try {
      if (!writes) return await this.runTogether(requests, run.signal);
      const outputs = this.lastWrites.then(() => this.runInOrder(requests, run.signal));
      this.lastWrites = outputs.catch(() => {});
      return await outputs;
    } finally {
      this.runs.delete(run);
    }
  }

  interrupt(): void {
    // Half a write is worse than a late exit.
    for (const [run, { writes }] of this.runs) if (!writes) run.abort();
    this.local?.interrupt?.();
  }

  async close(): Promise<void> {
    this.options.signal?.removeEventListener('abort', this.onAbort);
    for (const run of this.runs.keys()) run.abort();
    const closed = this.connection?.close();
    this.closing.abort();
    await Promise.all([this.local?.close(), closed]);
    if (!this.options.pool) await this.pool.close();
  }

  private async runTogether(requests: readonly Request[], signal: AbortSignal): Promise<Output[]> {
    const outputs = requests.map((request) => refusalBy(this, request));
    const runSome = async (
      wanted: (request: Request) => boolean,
      run: (some: Request[]) => Promise<Output[]>,
    ): Promise<void> => {
      const places = requests.flatMap((request, at) => (!outputs[at] && wanted(request) ? at : []));
      if (places.length === 0) return;
      const answers = await run(places.map((at) => requests[at] as Request));
      for (const at of places) outputs[at] = answers.shift();
    };
    const withCli = requests.some(({ kind }) => kind === 'cli');
    const remotely = async (): Promise<void> => {
      await runSome(
        (request) => kindNameOf(request) === 'posix' && !isLocal(request),
        (commands) => this.runInShell(commands, signal, withCli),
      );
      await runSome(
        ({ kind }) => kind === 'cli',
        (lines) => this.runInCli(lines, signal),
      );
    };
    await Promise.all([runSome(isLocal, (commands) => this.runLocally(commands)), remotely()]);
    return outputs as Output[];
  }

  /** One at a time, so that it is never in doubt which of them may have run. */
  private async runInOrder(requests: readonly Request[], signal: AbortSignal): Promise<Output[]> {
    const outputs: Output[] = [];
    for (const request of requests) {
      const last = outputs.at(-1);
      try {
        outputs.push(...(last?.problem?.kind === 'dropped' ? [last] : await this.runTogether([request], signal)));
      } catch (error) {
        // What has been written already must be reported as written.
        if (!last) throw error;
        outputs.push(problemOutput('dropped', messageOf(error)));
      }
    }
    return outputs;
  }

  private async runLocally(commands: readonly Request[]): Promise<Output[]> {
    if (this.closing.signal.aborted) return commands.map(interrupted);
    this.local ??= openLocal({ ...this.options, signal: undefined });
    return this.local.run(commands);
  }

  /** To lack a shell is a failed connection, unless the host's CLI is in use: then only these commands fail. */
  private async runInShell(commands: readonly Request[], signal: AbortSignal, withCli: boolean): Promise<Output[]> {
    const hasCli = this.answered.has('cli');
    if (!(hasCli && this.noShell)) {
      try {
        return await this.runRemotely('posix', commands, signal);
      } catch (error) {
        if (!(error instanceof KindRefusedError)) throw error;
        this.noShell = error;
        if (!hasCli && !withCli) throw error;
      }
    }
    return commands.map(() => problemOutput('not_carried', `not run: ${this.noShell?.message}`));
  }

  private async runInCli(lines: readonly Request[], signal: AbortSignal): Promise<Output[]> {
    if (this.answered.has('posix')) return lines.map(() => problemOutput('not_carried', HAS_SHELL));
    return this.runRemotely('cli', lines, signal);
  }

  private async runRemotely(
    kind: Carried,
    requests: readonly Request[],
    signal: AbortSignal,
    again = true,
  ): Promise<Output[]> {
    if (signal.aborted) return requests.map(interrupted);
    const wasConnected = this.connection !== undefined;
    const link = await unlessAborted(this.connect(), signal);
    if (!link) return requests.map(interrupted);
    const { outputs, reached, refusal } = await link.carriers[kind].run(requests, signal);
    if (reached === 'begun') this.answered.add(kind);
    if (signal.aborted || reached === 'begun') return outputs;
    const { alias } = this.plan.destination;
    if (isOutOfFiles(refusal)) throw outOfFiles(alias);
    const cannot = `logged in to ${alias} but cannot run ${kind === 'posix' ? 'sh' : 'its CLI'}`;
    if (refusal !== undefined) throw new KindRefusedError(`${cannot}: ${oneLine(clip(refusal, 200))}`);
    if (!wasConnected && link.connection.lost.aborted) {
      throw new ConnectError(`${cannot}: the connection was lost, or the login script hangs`, 'other');
    }
    // The connection or its shell died while idle. A write that was sent may have arrived all the same.
    const safe = reached === undefined || !requests.some(({ writes }) => writes);
    return safe && again ? this.runRemotely(kind, requests, signal, false) : outputs;
  }

  private connect(): Promise<Link> {
    const { plan, options, pool } = this;
    this.connecting ??= connect(plan, { options, pool, signal: this.closing.signal }).then(
      (connection) => {
        const forget = () => {
          this.connection = undefined;
          this.connecting = undefined;
        };
        this.connection = connection;
        if (connection.lost.aborted) forget();
        else connection.lost.addEventListener('abort', forget);
        const carriers = { posix: new Shells(connection, options), cli: new CliSessions(connection, options) };
        return { connection, carriers };
      },
      (refusal: ConnectError) => {
        // A refused login stays refused: a watch that kept trying would lock the account.
        if (refusal.failure !== 'login') this.connecting = undefined;
        throw refusal;
      },
    );
    return this.connecting;
  }
}
