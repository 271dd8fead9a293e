import { randomBytes } from 'node:crypto';
import type { Command } from '../command.js';
import { outputLimitOf, type TransportOptions, timedOut, timeoutOf, tooLarge } from '../options.js';
import { type Output, problemOutput } from '../output.js';
import { connectionLost } from './carrier.js';
import type { Channel } from './connection.js';
import { MarkReader } from './marks.js';
import { batchScript, HAND_BACK, killLine, preamble } from './script.js';

const NOISE_CHARS = 1000;

/** A command on its way to a device. Only the first `answer` counts. */
export interface Job {
  readonly command: Command;
  /** Aborted when nobody wants the answer any more. */
  readonly signal: AbortSignal;
  reached?: 'sent' | 'begun';
  answer(output: Output): void;
}

export interface ShellEvents {
  /** The shell has become free, slow or closed. `jobs` are those that it will not run after all. */
  changed(jobs?: readonly Job[]): void;
  /** It did not begin a batch in time, so the connection is not to be trusted. */
  stalled(): void;
  /** It closed without ever beginning one. `said` is the last thing that it printed. */
  refused(said: string): void;
}

/** What one of the two streams has delivered of a batch. */
interface Stream {
  /** The job that it is at, or -1 before `begin`. */
  at: number;
  readonly chunks: Buffer[][];
}

interface Batch {
  readonly number: number;
  readonly jobs: Job[];
  readonly stdout: Stream;
  readonly stderr: Stream;
  readonly codes: number[];
  readonly bytes: number[];
  answered: number;
}

/** One `sh` on the device, on one exec channel. It runs a batch at a time, and is thrown away after a timeout. */
export class Shell {
  state: 'free' | 'busy' | 'slow' | 'closed' = 'free';
  private batch: Batch | undefined;
  private batches = 0;
  private noise = '';
  private deadline: NodeJS.Timeout | undefined;
  private patience: NodeJS.Timeout | undefined;
  /** A command is slow when waiting for it costs clearly more than starting this shell did. */
  private slowMs: number | undefined;

  constructor(
    private readonly channel: Channel,
    private readonly options: TransportOptions & { readonly stallMs: number; readonly requestedAt: number },
    private readonly events: ShellEvents,
  ) {
    const token = randomBytes(12).toString('hex');
    const readerOf = (name: 'stdout' | 'stderr') =>
      new MarkReader(token, this.onBytes.bind(this, name), this.onMark.bind(this, name));
    const readers = { stdout: readerOf('stdout'), stderr: readerOf('stderr') };
    channel.listen({
      data: (name, chunk) => readers[name].push(chunk),
      closed: () => {
        if (this.state === 'closed') return;
        for (const reader of Object.values(readers)) reader.flush();
        if (this.slowMs === undefined) events.refused(this.noise.trim().split('\n').at(-1) ?? '');
        this.close(connectionLost());
      },
    });
    channel.write(preamble(token));
  }

  get unwanted(): boolean {
    return this.batch?.jobs[0]?.signal.aborted ?? false;
  }

  run(jobs: readonly Job[]): void {
    const stream = () => ({ at: -1, chunks: [] });
    const number = ++this.batches;
    this.batch = { number, jobs: [...jobs], stdout: stream(), stderr: stream(), codes: [], bytes: [], answered: 0 };
    this.state = 'busy';
    for (const job of jobs) job.reached ??= 'sent';
    this.deadline = setTimeout(() => this.events.stalled(), this.options.stallMs);
    const commands = jobs.map(({ command }) => command);
    this.channel.write(batchScript(commands, number));
  }

  /** Answers what is unfinished with `output`. The end of its input makes the shell kill a read that is running. */
  close(output: Output): void {
    for (const job of this.dispose('')) job.answer(output);
    this.events.changed();
  }

  private dispose(lastInput: string): Job[] {
    const unfinished = this.batch?.jobs.slice(this.batch.answered) ?? [];
    this.state = 'closed';
    this.batch = undefined;
    this.clearTimers();
    this.channel.end(lastInput);
    return unfinished;
  }

  /** Gives up on one command. Its process may be beyond killing and print later, so the shell goes with it. */
  private abandon(job: Job, output: Output): void {
    const others = this.dispose(killLine(job.command)).filter((other) => other !== job);
    job.answer(output);
    this.events.changed(others);
  }

  private clearTimers(): void {
    clearTimeout(this.deadline);
    clearTimeout(this.patience);
  }

  private onBytes(name: 'stdout' | 'stderr', bytes: Buffer): void {
    if (this.slowMs === undefined) this.noise = (this.noise + bytes.toString()).slice(-NOISE_CHARS);
    const { batch } = this;
    const job = batch?.jobs[batch[name].at];
    if (!batch || !job) return;
    const { at, chunks } = batch[name];
    const limit = outputLimitOf(this.options);
    batch.bytes[at] = (batch.bytes[at] ?? 0) + bytes.length;
    chunks[at] ??= [];
    if (batch.bytes[at] > limit) this.abandon(job, tooLarge(limit));
    else chunks[at].push(bytes);
  }

  private onMark(name: 'stdout' | 'stderr', word: string, number: number, code: number): void {
    const { batch } = this;
    if (batch?.number !== number) return;
    const stream = batch[name];
    if (word === 'begin' && stream.at < 0) {
      stream.at = 0;
      if (name === 'stderr') return;
      this.slowMs ??= Math.max(100, 2 * (performance.now() - this.options.requestedAt));
      for (const job of batch.jobs) job.reached = 'begun';
      this.timeNext(batch);
    } else if (word === 'end' && stream.at >= 0) {
      if (name === 'stdout') batch.codes.push(code);
      stream.at++;
      this.answerFinished(batch);
    } else if ((word === 'handed' || word === 'stopped') && stream.at >= 0) {
      const returned = batch.jobs.splice(word === 'handed' ? stream.at + 1 : stream.at);
      if (batch.answered >= batch.jobs.length) this.timeNext(batch);
      this.events.changed(returned);
    }
  }

  private answerFinished(batch: Batch): void {
    const index = batch.answered;
    if (index >= Math.min(batch.stdout.at, batch.stderr.at)) return;
    const take = ({ chunks }: Stream) => Buffer.concat(chunks[index]?.splice(0) ?? []).toString();
    const code = batch.codes[index] ?? Number.NaN;
    const output = { stdout: take(batch.stdout), stderr: take(batch.stderr), code };
    batch.jobs[index]?.answer(Number.isInteger(code) ? output : problemOutput('dropped', 'its answer was garbled'));
    batch.answered++;
    this.timeNext(batch);
    if (this.state === 'free') this.events.changed();
  }

  private timeNext(batch: Batch): void {
    this.clearTimers();
    const job = batch.jobs[batch.answered];
    this.state = job ? 'busy' : 'free';
    if (!job) {
      this.batch = undefined;
      return;
    }
    const timeoutMs = timeoutOf(job.command, this.options);
    this.deadline = setTimeout(() => this.abandon(job, timedOut(timeoutMs)), timeoutMs);
    this.patience = setTimeout(() => {
      this.state = 'slow';
      if (batch.jobs.length > batch.answered + 1) this.channel.write(HAND_BACK);
      this.events.changed();
    }, this.slowMs);
  }
}
