import { messageOf } from '../../base/errors.js';
import type { Command } from '../command.js';
import { interrupted, type TransportOptions } from '../options.js';
import { type Output, problemOutput } from '../output.js';
import { type Carrier, connectionLost, MOST_SESSIONS, type Outcome, openSession } from './carrier.js';
import type { Connection } from './connection.js';
import { SHELL_COMMAND } from './script.js';
import { type Job, Shell } from './shell.js';

/**
 * The shells of one connection. A session costs a device more than a dozen commands do, so one shell is kept and
 * takes every batch. Only when a command turns out slow are more started, to share the commands behind it.
 */
export class Shells implements Carrier {
  private readonly shells = new Set<Shell>();
  private queue: (readonly Job[])[] = [];
  private opening = 0;
  private most = MOST_SESSIONS;
  private noShell: string | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly options: TransportOptions,
  ) {
    connection.lost.addEventListener('abort', () => this.dispatch());
  }

  async run(commands: readonly Command[], signal: AbortSignal): Promise<Outcome> {
    const jobs: Job[] = [];
    const answers = commands.map((command) => new Promise<Output>((answer) => jobs.push({ command, signal, answer })));
    const onAbort = () => {
      for (const job of jobs) job.answer(interrupted());
      this.dispatch();
    };
    signal.addEventListener('abort', onAbort);
    this.noShell = undefined;
    this.queue.push(jobs);
    if (signal.aborted) onAbort();
    else this.dispatch();
    const outputs = await Promise.all(answers);
    signal.removeEventListener('abort', onAbort);
    const reached = jobs[0]?.reached;
    return { outputs, reached, refusal: reached === 'begun' ? undefined : this.noShell };
  }

  private dispatch(): void {
    const lost = this.connection.lost.aborted;
    if (lost) this.failQueue(connectionLost());
    this.queue = this.queue.filter(([job]) => job && !job.signal.aborted);
    for (const shell of this.shells) {
      if (shell.state === 'closed') this.shells.delete(shell);
      else if (lost || shell.unwanted) shell.close(connectionLost());
      else if (shell.state === 'free' && this.queue.length > 0) shell.run(this.queue.shift() ?? []);
    }
    const slow = [...this.shells].some(({ state }) => state === 'slow');
    const room = (slow ? this.most : 1) - this.shells.size;
    while (this.opening < Math.min(room, this.queue.length)) void this.open();
  }

  private failQueue(output: Output): void {
    for (const job of this.queue.splice(0).flat()) job.answer(output);
  }

  private share(jobs: readonly Job[]): void {
    const parts = Math.min(jobs.length, Math.max(1, this.most - 1));
    for (let part = 0; part < parts; part++) this.queue.push(jobs.filter((_, index) => index % parts === part));
    this.dispatch();
  }

  private async open(): Promise<void> {
    const requestedAt = performance.now();
    this.opening++;
    try {
      const channel = await openSession(this.connection, SHELL_COMMAND, this.shells.size === 0);
      const shell = new Shell(
        channel,
        { ...this.options, stallMs: this.connection.timeoutMs, requestedAt },
        {
          changed: (jobs = []) => this.share(jobs),
          stalled: () => this.connection.close(),
          refused: (said) => {
            this.noShell = said || 'it closed the session';
          },
        },
      );
      this.shells.add(shell);
    } catch (error) {
      if (this.shells.size + this.opening > 1) this.most = Math.max(1, this.shells.size + this.opening - 1);
      else if (!this.connection.lost.aborted) {
        this.noShell = messageOf(error);
        this.failQueue(problemOutput('dropped', `cannot run sh: ${this.noShell}`));
      }
    }
    this.opening--;
    this.dispatch();
  }
}
