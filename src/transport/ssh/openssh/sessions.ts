import type { ChildProcess } from 'node:child_process';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { quoteArgument } from '../../command.js';
import type { Channel, Connection } from '../connection.js';
import { notForwarded } from '../failures.js';
import { proxySocket } from '../socket.js';
import { literally, type OpenSshAttempt, type SshConfig } from './config.js';
import { start } from './workspace.js';

/** How long the line that kills a command gets to leave this machine. */
const LAST_INPUT_MS = 500;
/** ssh's own exit status, also for a session that ended without one. */
const SSH_FAILED = 255;
const NOISE_CHARS = 8000;
const DEBUG_LINES = /debug1: .*\r\n|^OpenSSH_.*\r\n/gm;

/** An ssh that has logged in, and opens sessions for whoever connects to its socket. */
export interface Master {
  readonly controlPath: string;
  readonly ended: Promise<unknown>;
  readonly forwardFailure?: Connection['forwardFailure'];
  /** Ends it, if it is ours. */
  release(): void;
}

/** Where the master fails it, ssh would log in by itself; this proxy leaves it no way to. */
function clientArgs(controlPath: string): string[] {
  return ['-F', '/dev/null', '-S', literally(controlPath), '-o', 'ProxyCommand=false'];
}

/** Followed by `[HOST]:PORT` and any name, a shell command that leads to a host behind the master's. */
export function forwardCommand(program: string, controlPath: string): string {
  return [program, ...clientArgs(controlPath), '-W'].map(quoteArgument).join(' ');
}

/** Waits until the server has granted the session. Gives what the device has printed on standard error by then. */
function granted(child: ChildProcess): Promise<string> {
  return new Promise((resolve, reject) => {
    let said = '';
    const onData = (chunk: Buffer): void => {
      said = said.slice(-NOISE_CHARS) + chunk;
      if (!/master session id: \d+\r\n/.test(said)) return;
      child.stderr?.off('data', onData).pause();
      resolve(said.replace(DEBUG_LINES, ''));
    };
    child.stderr?.on('data', onData);
    child.on('close', () => reject(new Error(said.replace(DEBUG_LINES, '').split('\r\n')[0] || 'ssh ended')));
  });
}

/** A master greets whoever connects, unless it has lost the host and is about to exit. */
function isServing(controlPath: string, timeoutMs: number): Promise<boolean> {
  const socket = connect({ path: controlPath, timeout: timeoutMs });
  return new Promise<boolean>((resolve) => {
    socket.on('data', () => resolve(true));
    for (const event of ['error', 'close', 'timeout']) socket.on(event, () => resolve(false));
  }).finally(() => socket.destroy());
}

function discard(child: ChildProcess): void {
  child.kill();
  // The master holds their other ends, and may be stuck on a dead network.
  for (const stream of child.stdio) stream?.destroy();
}

/** Runs each session as one more ssh, a client of the master. */
export function connectionThrough(master: Master, config: SshConfig, attempt: OpenSshAttempt): Connection {
  const { controlPath, forwardFailure } = master;
  const { program, options, signal } = attempt;
  const lost = new AbortController();
  const clients = new Set<ChildProcess>();
  const lastInputs = new Set<Promise<unknown>>();
  let closed: Promise<void> | undefined;

  async function release(): Promise<void> {
    signal.removeEventListener('abort', close);
    lost.abort();
    await Promise.all(lastInputs);
    clients.forEach(discard);
    master.release();
  }
  function close(): Promise<void> {
    closed ??= release();
    return closed;
  }

  async function exec(line: string): Promise<Channel> {
    lost.signal.throwIfAborted();
    const args = [...clientArgs(controlPath), '-T', '-o', 'LogLevel=DEBUG1', '--', 'device', line];
    const child = await start(program, args, 'pipe', config.env);
    const ended = new Promise<void>((resolve) => child.on('close', () => resolve()));
    clients.add(child);
    void ended.then(() => clients.delete(child));
    // Node drops what an ended child has printed unless someone is reading, and a short session ends at once.
    const printed: Buffer[] = [];
    const keep = (chunk: Buffer): void => void printed.push(chunk);
    child.stdout?.on('data', keep);
    const early = await granted(child);
    return {
      listen(listener) {
        child.stdout?.off('data', keep);
        listener.data('stderr', Buffer.from(early));
        for (const chunk of printed.splice(0)) listener.data('stdout', chunk);
        for (const name of ['stdout', 'stderr'] as const) {
          child[name]?.on('data', (chunk: Buffer) => listener.data(name, chunk)).resume();
        }
        void ended.then(listener.closed);
      },
      write: (input) => child.stdin?.write(input),
      end(lastInput) {
        if (lastInput === '') return discard(child);
        child.stdin?.end(lastInput);
        const sent = Promise.race([ended, sleep(LAST_INPUT_MS)]).then(() => {
          lastInputs.delete(sent);
          discard(child);
        });
        lastInputs.add(sent);
      },
      async exitStatus() {
        const status = child.exitCode ?? SSH_FAILED;
        return status !== SSH_FAILED && (await isServing(controlPath, config.timeoutMs)) ? status : undefined;
      },
    };
  }

  void master.ended.then(close);
  if (signal.aborted) void close();
  else signal.addEventListener('abort', close);
  return {
    lost: lost.signal,
    timeoutMs: config.timeoutMs,
    controlPath,
    exec,
    forwardFailure,
    forward: (route) =>
      proxySocket(`${forwardCommand(program, controlPath)} '[${route.host}]:${route.port}' jump`, options, {
        detached: true,
        explain: () =>
          notForwarded(route, config.alias, forwardFailure?.(route.host, route.port) ?? 'it closed the connection'),
      }),
    close,
  };
}
