import { messageOf } from '../../base/errors.js';
import { clip, oneLine } from '../../base/text.js';
import type { CliLine } from '../cli-line.js';
import { interrupted, outputLimitOf, type TransportOptions, timedOut, timeoutOf, tooLarge } from '../options.js';
import { type Output, problemOutput } from '../output.js';
import { type Carrier, connectionLost, MOST_SESSIONS, type Outcome, openSession } from './carrier.js';
import type { Channel, Connection } from './connection.js';

/** A line on its way to a device. Only the first `answer` counts. */
interface Job {
  readonly request: CliLine;
  /** Aborted when nobody wants the answer any more. */
  readonly signal: AbortSignal;
  reached?: Outcome['reached'];
  /** Set while its session is open. */
  cut?(output: Output): void;
  answer(output: Output): void;
}

/**
 * Gives each line to a vendor's CLI in a session of its own, a few at a time. Without a terminal there is no prompt,
 * echo or pager to tell from the output. Nothing is written to a session, so nothing can confirm a question.
 */
export class CliSessions implements Carrier {
  private readonly queue: Job[] = [];
  private readonly running = new Set<Job>();
  private most = MOST_SESSIONS;

  constructor(
    private readonly connection: Connection,
    private readonly options: TransportOptions,
  ) {
    connection.lost.addEventListener('abort', () => {
      for (const job of this.running) job.cut?.(connectionLost());
    });
  }

  async run(requests: readonly CliLine[], signal: AbortSignal): Promise<Outcome> {
    const jobs: Job[] = [];
    const answers = requests.map((request) => new Promise<Output>((answer) => jobs.push({ request, signal, answer })));
    const onAbort = (): void => {
      for (const job of jobs) {
        job.answer(interrupted());
        job.cut?.(interrupted());
      }
    };
    signal.addEventListener('abort', onAbort);
    if (signal.aborted) onAbort();
    this.queue.push(...jobs);
    this.dispatch();
    const outputs = await Promise.all(answers);
    signal.removeEventListener('abort', onAbort);
    // Only a lost connection is worth another try.
    const begun = !this.connection.lost.aborted || jobs.some(({ reached }) => reached === 'begun');
    return { outputs, reached: begun ? 'begun' : jobs[0]?.reached };
  }

  private dispatch(): void {
    while (this.running.size < this.most) {
      const job = this.queue.shift();
      if (!job) return;
      if (this.connection.lost.aborted) job.answer(connectionLost());
      else if (!job.signal.aborted) void this.send(job);
    }
  }

  private async send(job: Job): Promise<void> {
    const only = this.running.size === 0;
    this.running.add(job);
    job.reached = 'sent';
    try {
      // A session that failed to open may have run its line all the same, so a write gets one try.
      const channel = await openSession(this.connection, job.request.line, only && !job.request.writes);
      job.answer(await this.outputOf(channel, job));
    } catch (error) {
      if (this.connection.lost.aborted) job.answer(connectionLost());
      else if (only || job.request.writes) {
        const output = problemOutput('dropped', `the host opened no session: ${oneLine(clip(messageOf(error), 200))}`);
        for (const each of [job, ...this.queue.splice(0)]) each.answer(output);
      } else {
        this.most = Math.max(1, this.running.size - 1);
        this.queue.unshift(job);
      }
    }
    this.running.delete(job);
    this.dispatch();
  }

  private async outputOf(channel: Channel, job: Job): Promise<Output> {
    const chunks: Record<'stdout' | 'stderr', Buffer[]> = { stdout: [], stderr: [] };
    const [limit, timeoutMs] = [outputLimitOf(this.options), timeoutOf(job.request, this.options)];
    const timer = setTimeout(() => job.cut?.(timedOut(timeoutMs)), timeoutMs);
    let bytes = 0;
    const problem = await new Promise<Output | undefined>((end) => {
      job.cut = end;
      if (job.signal.aborted) end(interrupted());
      if (this.connection.lost.aborted) end(connectionLost());
      channel.listen({
        data(stream, chunk) {
          bytes += chunk.length;
          if (bytes > 0) job.reached = 'begun';
          if (bytes > limit) end(tooLarge(limit));
          else chunks[stream].push(chunk);
        },
        closed: () => end(undefined),
      });
    });
    clearTimeout(timer);
    const code = problem ? undefined : await channel.exitStatus();
    channel.end('');
    const textOf = (stream: Buffer[]): string => Buffer.concat(stream).toString();
    if (code !== undefined) return { stdout: textOf(chunks.stdout), stderr: textOf(chunks.stderr), code };
    return problem ?? problemOutput('dropped', 'the session broke off, so its output may be cut short');
  }
}
