import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import type { Readable } from 'node:stream';
import { atExit } from '../base/at-exit.js';
import type { Command } from './command.js';
import {
  interrupted,
  outputLimitOf,
  SYSTEM_PATH,
  type TransportOptions,
  timedOut,
  timeoutOf,
  tooLarge,
} from './options.js';
import { type Output, problemOutput } from './output.js';
import { refusalBy, type Transport } from './transport.js';

const PARALLEL_READS = 8;
/** How long a command has between being asked to end and being killed. */
const GRACE_MS = 500;

function signalGroup(pid: number | undefined, signal: NodeJS.Signals): void {
  try {
    if (pid !== undefined) process.kill(-pid, signal);
  } catch {
    // It has ended already.
  }
}

/** What a shell says when it cannot start a program, so that drivers see the same on every transport. */
function notStarted(program: string, code: string | undefined): Output {
  if (code === 'ENOENT') return { stdout: '', stderr: `${program}: not found\n`, code: 127 };
  if (code === 'EACCES') return { stdout: '', stderr: `${program}: Permission denied\n`, code: 126 };
  return problemOutput('not_run', `could not be started (${code})`);
}

class LocalTransport implements Transport {
  readonly kinds = ['posix'] as const;
  private readonly env: Record<string, string | undefined>;
  private readonly processes = new Set<Promise<void>>();
  private readonly batches = new Map<AbortController, { readonly writes: boolean }>();
  private readonly waiting: (() => void)[] = [];
  private freeSlots = PARALLEL_READS;
  private lastWrites: Promise<unknown> = Promise.resolve();
  private closed: boolean;
  private readonly onAbort = () => void this.close();

  constructor(private readonly options: TransportOptions) {
    const env = { ...process.env, ...options.env };
    const PATH = env.PATH ? `${env.PATH}:${SYSTEM_PATH}` : SYSTEM_PATH;
    this.env = { ...env, PATH, LC_ALL: 'C', DIAG_SSH_PASSWORD: undefined };
    this.closed = options.signal?.aborted ?? false;
    options.signal?.addEventListener('abort', this.onAbort);
  }

  async run(commands: readonly Command[]): Promise<Output[]> {
    if (this.closed) return commands.map(interrupted);
    const batch = new AbortController();
    const writes = commands.some((command) => command.writes);
    this.batches.set(batch, { writes });
    try {
      if (!writes) return await Promise.all(commands.map((command) => this.inSlot(command, batch.signal)));
      const outputs = this.lastWrites.then(() => this.inOrder(commands, batch.signal));
      this.lastWrites = outputs;
      return await outputs;
    } finally {
      this.batches.delete(batch);
    }
  }

  interrupt(): void {
    // Half a write is worse than a late exit.
    for (const [batch, { writes }] of this.batches) if (!writes) batch.abort();
  }

  async close(): Promise<void> {
    this.closed = true;
    this.options.signal?.removeEventListener('abort', this.onAbort);
    for (const batch of this.batches.keys()) batch.abort();
    await Promise.all(this.processes);
  }

  private async inOrder(commands: readonly Command[], signal: AbortSignal): Promise<Output[]> {
    const outputs: Output[] = [];
    for (const command of commands) outputs.push(await this.execute(command, signal));
    return outputs;
  }

  private async inSlot(command: Command, signal: AbortSignal): Promise<Output> {
    if (this.freeSlots > 0) this.freeSlots--;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      return await this.execute(command, signal);
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.freeSlots++;
    }
  }

  private async execute(command: Command, signal: AbortSignal): Promise<Output> {
    const refusal = signal.aborted ? interrupted() : refusalBy(this, command);
    if (refusal) return refusal;
    const [program = '', ...args] =
      command.sudo && process.getuid?.() !== 0 ? ['sudo', '-n', ...command.argv] : command.argv;
    let child: ChildProcessByStdio<null, Readable, Readable>;
    try {
      // Detached, so that it leads a process group and whatever it starts ends with it.
      child = spawn(program, args, { env: this.env, stdio: ['ignore', 'pipe', 'pipe'], detached: true });
      if (child.pid === undefined) await once(child, 'spawn');
    } catch (error) {
      return notStarted(program, (error as NodeJS.ErrnoException).code);
    }
    const exitCode = new Promise<number>((resolve) =>
      child.on('close', (code, killedBy) => resolve(killedBy ? 128 + constants.signals[killedBy] : (code ?? -1))),
    );
    const unwatch = atExit(() => signalGroup(child.pid, 'SIGKILL'));
    const cut = new AbortController();
    const limit = outputLimitOf(this.options);
    let bytes = 0;
    const [stdout = [], stderr = []] = [child.stdout, child.stderr].map((stream) => {
      const chunks: Buffer[] = [];
      stream.on('data', (chunk: Buffer) => {
        bytes += chunk.length;
        if (bytes > limit) cut.abort(tooLarge(limit));
        else chunks.push(chunk);
      });
      return chunks;
    });
    const timeoutMs = timeoutOf(command, this.options);
    const timer = setTimeout(() => cut.abort(timedOut(timeoutMs)), timeoutMs);
    const onAbort = () => cut.abort(interrupted());
    signal.addEventListener('abort', onAbort);

    const ended = (async () => {
      await Promise.race([exitCode, new Promise((resolve) => cut.signal.addEventListener('abort', resolve))]);
      clearTimeout(timer);
      signal.removeEventListener('abort', onAbort);
      if (cut.signal.aborted) {
        // SIGTERM first, since sudo passes it on. A process stuck in the kernel survives both, and is let go.
        signalGroup(child.pid, 'SIGTERM');
        child.stdout.destroy();
        child.stderr.destroy();
        let grace: NodeJS.Timeout | undefined;
        await Promise.race([exitCode, new Promise((resolve) => (grace = setTimeout(resolve, GRACE_MS)))]);
        clearTimeout(grace);
        signalGroup(child.pid, 'SIGKILL');
        child.unref();
      }
      unwatch();
    })();
    this.processes.add(ended);
    await ended;
    this.processes.delete(ended);

    if (cut.signal.aborted) return cut.signal.reason;
    const code = await exitCode;
    return { stdout: Buffer.concat(stdout).toString(), stderr: Buffer.concat(stderr).toString(), code };
  }
}

/** Runs commands on this machine, with no shell. */
export function openLocal(options: TransportOptions = {}): Transport {
  return new LocalTransport(options);
}
