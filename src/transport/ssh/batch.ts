import { randomBytes } from 'node:crypto';
import type { ClientChannel } from 'ssh2';
import { type Command, type Output, problemOutput } from '../command.js';
import { outputLimitOf, seconds, type TransportOptions, timedOut, timeoutOf, tooLarge } from '../options.js';
import { MarkReader } from './marks.js';
import { batchScript, CLEAN_EXIT, stopLine } from './script.js';

const NOISE_CHARS = 1000;

/** A command that the device has started. */
interface Started {
  readonly timer: NodeJS.Timeout;
  pid?: number;
  tap?: number;
  reaped?: boolean;
}

/** The output that is arriving now. */
interface Frame {
  readonly index: number;
  readonly stdout: Buffer[];
  readonly stderr: Buffer[];
  bytes: number;
  code?: number;
}

export interface BatchResult {
  readonly outputs: Output[];
  /** The device went quiet, so the connection is not to be trusted again. */
  readonly stalled: boolean;
  /** Set when the channel closed before `sh` started: the last thing that the device said. */
  readonly noShell?: string;
}

/** One batch of commands on one exec channel. */
export class Batch {
  readonly result: Promise<BatchResult>;
  private readonly outputs: (Output | undefined)[];
  private readonly started = new Map<number, Started>();
  private readonly timing = new Set<number>();
  private readonly limit: number;
  private readonly watchdog: NodeJS.Timeout;
  private frame: Frame | undefined;
  private ready = false;
  private noise = '';
  private settle: ((result: BatchResult) => void) | undefined;

  constructor(
    private readonly channel: ClientChannel,
    private readonly commands: readonly Command[],
    private readonly options: TransportOptions,
    private readonly silenceMs: number,
  ) {
    this.outputs = commands.map(() => undefined);
    this.limit = outputLimitOf(options);
    this.result = new Promise((resolve) => {
      this.settle = resolve;
    });
    this.watchdog = setTimeout(() => this.onSilence(), silenceMs);
    const token = randomBytes(12).toString('hex');
    const answers = new MarkReader(token, this.onBytes.bind(this), this.onAnswer.bind(this));
    const events = new MarkReader(token, this.onNoise.bind(this), this.onEvent.bind(this));
    channel.on('data', (chunk: Buffer) => this.settle && answers.push(chunk));
    channel.stderr.on('data', (chunk: Buffer) => this.settle && events.push(chunk));
    // The close that follows an error ends the batch.
    channel.on('error', () => {});
    channel.on('close', () =>
      // Standard error may still have chunks to deliver.
      setImmediate(() => {
        answers.flush();
        events.flush();
        const said = this.noise.trim().split('\n').at(-1);
        this.end(problemOutput('dropped', 'the connection was lost'), { noShell: this.ready ? undefined : said });
      }),
    );
    channel.write(batchScript(commands, token, this.limit));
  }

  /** Answers with `fallback` for whatever has not finished. Closing its input makes the shell kill what is left. */
  end(fallback: Output, how: Partial<BatchResult> = {}): void {
    if (!this.settle) return;
    clearTimeout(this.watchdog);
    for (const { timer } of this.started.values()) clearTimeout(timer);
    const clean = this.outputs.every((output) => output && !output.problem);
    if (this.channel.writable) this.channel.end(clean ? CLEAN_EXIT : '', () => this.channel.close());
    this.settle({ outputs: this.outputs.map((output) => output ?? fallback), stalled: false, ...how });
    this.settle = undefined;
  }

  private onNoise(bytes: Buffer): void {
    if (!this.ready) this.noise = (this.noise + bytes.toString()).slice(-NOISE_CHARS);
  }

  private onBytes(bytes: Buffer): void {
    const { frame } = this;
    if (!frame) return void this.onNoise(bytes);
    frame.bytes += bytes.length;
    if (frame.bytes > this.limit) this.endFrame(tooLarge(this.limit));
    else (frame.code === undefined ? frame.stdout : frame.stderr).push(bytes);
    this.progress();
  }

  private onAnswer(word: string, number: number): void {
    const { frame } = this;
    this.progress();
    if (word === 'ready') this.ready = true;
    else if (word === 'finished') this.end(problemOutput('dropped', 'its output was cut short on the device'));
    else if (word === 'begin') {
      this.frame = this.commands[number] && { index: number, stdout: [], stderr: [], bytes: 0 };
      // Its `done` travels on the other stream, and may come later.
      this.stopTiming(number);
    } else if (word === 'large') this.endFrame(tooLarge(this.limit));
    else if (word === 'exit' && frame && Number.isInteger(number)) frame.code = number;
    else if (word === 'end' && frame?.code !== undefined) {
      const [stdout = '', stderr = ''] = [frame.stdout, frame.stderr].map((chunks) => Buffer.concat(chunks).toString());
      this.endFrame({ stdout, stderr, code: frame.code });
    }
  }

  private endFrame(output: Output): void {
    if (this.frame) this.outputs[this.frame.index] ??= output;
    this.frame = undefined;
  }

  private onEvent(word: string, index: number, pid: number): void {
    const command = this.commands[index];
    if (!command || !this.settle) return;
    this.progress();
    let started = this.started.get(index);
    if (!started) {
      const timeoutMs = timeoutOf(command, this.options);
      started = { timer: setTimeout(() => this.onTimeout(index, timeoutMs), timeoutMs) };
      this.started.set(index, started);
      this.timing.add(index);
    }
    if ((word === 'pid' || word === 'tap') && Number.isInteger(pid) && pid > 1) started[word] = pid;
    else if (word === 'reaped') started.reaped = true;
    else if (word === 'done') this.stopTiming(index);
    // On a very busy device the process ids can come after the timeout.
    if (word !== 'reaped' && this.timing.has(index) && this.outputs[index]) this.stop(index);
  }

  private stopTiming(index: number): void {
    this.timing.delete(index);
    clearTimeout(this.started.get(index)?.timer);
  }

  private onTimeout(index: number, timeoutMs: number): void {
    this.outputs[index] ??= timedOut(timeoutMs);
    this.progress();
    this.stop(index);
  }

  private stop(index: number): void {
    const { pid, tap, reaped } = this.started.get(index) ?? {};
    if (!pid || !tap || !this.outputs[index]?.problem || !this.channel.writable) return;
    this.timing.delete(index);
    this.channel.write(stopLine(reaped ? undefined : pid, tap, this.commands[index]?.sudo));
  }

  private progress(): void {
    if (this.settle) this.watchdog.refresh();
  }

  private onSilence(): void {
    // A running command may be quiet: it has a timeout of its own.
    if ([...this.timing].some((index) => !this.outputs[index])) this.progress();
    else
      this.end(problemOutput('timeout', `the device sent nothing for ${seconds(this.silenceMs)}`), { stalled: true });
  }
}
