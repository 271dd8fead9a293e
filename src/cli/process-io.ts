import { closeSync, fstatSync, writeSync } from 'node:fs';
import { fileError, readText } from '../base/files.js';
import { INPUT_LIMITS } from '../base/limits.js';
import type { Io } from './io.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const RETRY_MS = 2;

const running = new Set<AbortController>();

/** Node's streams cost milliseconds to set up, so only a terminal gets one. */
function isTerminal(fd: 0 | 1 | 2): boolean {
  try {
    return (
      fstatSync(fd).isCharacterDevice() &&
      [() => process.stdin, () => process.stdout, () => process.stderr][fd]?.().isTTY === true
    );
  } catch {
    return false;
  }
}

/** Writes before it returns, so that nothing is lost at exit and a slow reader slows a sweep down. */
function writer(fd: 1 | 2): (text: string) => void {
  let closed = false;
  return (text) => {
    const bytes = Buffer.from(text);
    for (let done = 0; done < bytes.length && !closed; ) {
      try {
        done += writeSync(fd, bytes, done);
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException;
        if (code === 'EAGAIN') {
          Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
          continue;
        }
        closed = true;
        if (fd === 2) return;
        if (code !== 'EPIPE' && code !== 'EIO') throw fileError('write', 'standard output', error);
        // Nobody is reading: long work ends as on Ctrl-C, and the exit code still tells the truth.
        for (const controller of running) controller.abort();
      }
    }
  };
}

async function ask(question: string, secret = false): Promise<string> {
  const { createInterface } = await import('node:readline');
  const { Writable } = await import('node:stream');
  const hidden = new Writable({ write: (_chunk, _encoding, done) => done() });
  const lines = createInterface({ input: process.stdin, output: secret ? hidden : process.stderr, terminal: true });
  if (secret) process.stderr.write(question);
  return new Promise<string>((resolve) => {
    lines.on('close', () => resolve(''));
    lines.on('SIGINT', () => {
      lines.close();
      process.stderr.write('\n');
      process.kill(process.pid, 'SIGINT');
    });
    lines.question(secret ? '' : question, (answer) => {
      resolve(answer);
      lines.close();
      if (secret) process.stderr.write('\n');
    });
  });
}

async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  running.add(controller);
  for (const signal of SIGNALS) process.on(signal, abort);
  try {
    return await work(controller.signal);
  } finally {
    running.delete(controller);
    for (const signal of SIGNALS) process.off(signal, abort);
  }
}

/** Node aborts at exit if it cannot reset a terminal that has hung up. It leaves a closed one alone. */
function closeLostTerminalsAtExit(): void {
  const terminals = ([0, 1, 2] as const).filter(isTerminal);
  if (terminals.length === 0) return;
  process.once('exit', () => {
    for (const fd of terminals) {
      try {
        writeSync(fd, '');
      } catch {
        closeSync(fd);
      }
    }
  });
}

export function processIo(): Io {
  const env = process.env;
  closeLostTerminalsAtExit();
  let asker: Io['ask'] = ask;
  return {
    out: writer(1),
    err: writer(2),
    colour: !env.NO_COLOR && env.TERM !== 'dumb' && isTerminal(1),
    interactive: isTerminal(2) && isTerminal(0),
    env,
    ask: (question, secret) => asker(question, secret),
    interruptible,
    takeTerminal(ownAsk) {
      const output = isTerminal(2) ? process.stderr : isTerminal(1) ? process.stdout : undefined;
      if (!output || !isTerminal(0)) return undefined;
      asker = ownAsk;
      return { input: process.stdin, output };
    },
    readScript: () => readText('-', INPUT_LIMITS.scriptBytes),
  };
}
