import { setMaxListeners } from 'node:events';
import type { ClientChannel } from 'ssh2';
import { ConnectError, messageOf } from '../../base/errors.js';
import { clip, oneLine } from '../../base/text.js';
import { type Command, type Output, problemOutput, type Transport } from '../command.js';
import { openLocal } from '../local.js';
import { interrupted, unrunnable } from '../options.js';
import { Batch } from './batch.js';
import { type Connection, connect } from './connection.js';
import type { SshOptions } from './options.js';
import type { SshPool } from './pool.js';
import type { Route } from './route.js';
import { openShell } from './shell.js';
import { connectError } from './socket.js';

/** `work`, or `undefined` as soon as `signal` is aborted. */
function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    if (signal.aborted) resolve(undefined);
    signal.addEventListener('abort', () => resolve(undefined));
    work.then(resolve, reject);
  });
}

export class SshTransport implements Transport {
  private readonly closing = new AbortController();
  private readonly runs = new Map<AbortController, { readonly writes: boolean }>();
  private connecting: Promise<Connection> | undefined;
  private connection: Connection | undefined;
  private local: Transport | undefined;
  private lastWrites: Promise<unknown> = Promise.resolve();
  private batches = 0;
  private readonly onAbort = () => void this.close();

  constructor(
    private readonly route: Route,
    private readonly options: SshOptions,
    private readonly pool: SshPool,
  ) {
    if (options.signal?.aborted) this.closing.abort();
    options.signal?.addEventListener('abort', this.onAbort);
  }

  async run(commands: readonly Command[]): Promise<Output[]> {
    if (this.closing.signal.aborted) return commands.map(interrupted);
    const run = new AbortController();
    const writes = commands.some((command) => command.writes);
    this.runs.set(run, { writes });
    try {
      if (!writes) return await this.runTogether(commands, run.signal);
      const outputs = this.lastWrites.then(() => this.runInOrder(commands, run.signal));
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
    this.closing.abort();
    await Promise.all([this.local?.close(), this.options.pool ? undefined : this.pool.close()]);
  }

  private async runTogether(commands: readonly Command[], signal: AbortSignal): Promise<Output[]> {
    const runnable = commands.filter((command) => !unrunnable(command));
    const [here, there] = [true, false].map((local) =>
      runnable.filter(({ onOperator = false }) => onOperator === local),
    );
    const [local, remote] = await Promise.all([this.runLocally(here ?? []), this.runRemotely(there ?? [], signal)]);
    return commands.map((command) => unrunnable(command) ?? ((command.onOperator ? local : remote).shift() as Output));
  }

  /** Keeps the order between the operator's machine and the device too. */
  private async runInOrder(commands: readonly Command[], signal: AbortSignal): Promise<Output[]> {
    const outputs: Output[] = [];
    while (outputs.length < commands.length) {
      const rest = commands.slice(outputs.length);
      const other = rest.findIndex(({ onOperator }) => !onOperator !== !rest[0]?.onOperator);
      const group = other < 0 ? rest : rest.slice(0, other);
      try {
        outputs.push(...(await this.runTogether(group, signal)));
      } catch (error) {
        // What has been written already must be reported as written.
        if (outputs.length === 0) throw error;
        outputs.push(...rest.map(() => problemOutput('dropped', messageOf(error))));
      }
    }
    return outputs;
  }

  private async runLocally(commands: readonly Command[]): Promise<Output[]> {
    if (commands.length === 0 || this.closing.signal.aborted) return commands.map(interrupted);
    this.local ??= openLocal({ ...this.options, signal: undefined });
    return this.local.run(commands);
  }

  private async runRemotely(commands: readonly Command[], signal: AbortSignal): Promise<Output[]> {
    if (commands.length === 0 || signal.aborted) return commands.map(interrupted);
    const opening = this.shell();
    const shell = await unlessAborted(opening, signal);
    if (!shell || signal.aborted) {
      opening.then(
        ({ channel }) => channel.resume().close(),
        () => {},
      );
      return commands.map(interrupted);
    }
    const { channel, connection } = shell;
    const batch = new Batch(channel, commands, this.options, this.route.connectTimeoutMs);
    const onLost = () => batch.end(problemOutput('dropped', 'the connection was lost'));
    signal.addEventListener('abort', () => batch.end(interrupted()));
    connection.lost.addEventListener('abort', onLost);
    this.batches++;
    const { outputs, stalled, noShell } = await batch.result;
    this.batches--;
    connection.lost.removeEventListener('abort', onLost);
    if (stalled) connection.close();
    if (noShell !== undefined) throw this.noShell(noShell || 'it closed the session');
    return outputs;
  }

  private noShell(why: string): ConnectError {
    return new ConnectError(`logged in to ${this.route.alias} but cannot run sh: ${oneLine(clip(why, 200))}`, 'other');
  }

  private async shell(): Promise<{ channel: ClientChannel; connection: Connection }> {
    const wasIdle = this.connection !== undefined;
    const connection = await this.connect();
    try {
      return { connection, channel: await openShell(connection, this.route.connectTimeoutMs, () => this.batches > 0) };
    } catch (error) {
      // The connection died while idle. No command has been sent, so even a write is safe on a new one.
      if (wasIdle && connection.lost.aborted) return this.shell();
      throw this.noShell(messageOf(error));
    }
  }

  private connect(): Promise<Connection> {
    const { route, options, pool } = this;
    this.connecting ??= connect(route, { options, pool, signal: this.closing.signal }).then(
      (connection) => {
        const forget = () => {
          this.connecting = this.connection = undefined;
        };
        this.connection = connection;
        setMaxListeners(0, connection.lost);
        if (connection.lost.aborted) forget();
        else connection.lost.addEventListener('abort', forget);
        return connection;
      },
      (error: unknown) => {
        const refusal = connectError(route, error);
        // A refused login stays refused: a watch that kept trying would lock the account.
        if (refusal.failure !== 'login') this.connecting = undefined;
        throw refusal;
      },
    );
    return this.connecting;
  }
}
