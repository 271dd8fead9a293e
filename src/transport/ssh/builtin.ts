import type { Duplex } from 'node:stream';
import type { Algorithms, Client } from 'ssh2';
import { ConnectError } from '../../base/errors.js';
import { type AlgorithmLists, algorithmsFor, noCommonAlgorithm, offerIn, unmatchedKind } from './algorithms.js';
import { ConnectTimer } from './connect-timer.js';
import type { Channel, Connection, LoginAttempt } from './connection.js';
import { BuiltinLimit, connectError, isOutOfFiles, NO_MORE_TRIES, noAnswer } from './failures.js';
import { KnownHosts } from './known-hosts.js';
import { Login, type Ssh2 } from './login.js';
import { JUMP_KEEPALIVE_MS } from './options.js';
import type { Route } from './route.js';
import { directSocket, proxySocket, socketThrough } from './socket.js';

/** Enough for the server's version and its lists of algorithms. */
const GREETING_BYTES = 16 * 1024;

export interface BuiltinAttempt extends LoginAttempt {
  readonly jump: Connection | undefined;
  /** Whether the system's ssh is tried after a `BuiltinLimit`. */
  hasFallback(): boolean;
}

interface Handshake extends BuiltinAttempt {
  readonly ssh2: Ssh2;
  readonly knownHosts: KnownHosts;
  readonly algorithms: AlgorithmLists;
}

function exec(client: Client, line: string, lost: AbortSignal): Promise<Channel> {
  return new Promise((resolve, reject) => {
    client.exec(line, (error, channel) => {
      if (error) return reject(error);
      // The close that follows an error ends the batch.
      channel.on('error', () => {});
      let status: number | undefined;
      channel.on('exit', (code: number | null) => {
        status = code ?? undefined;
      });
      resolve({
        listen({ data, closed }) {
          channel.on('data', (chunk: Buffer) => data('stdout', chunk));
          channel.stderr.on('data', (chunk: Buffer) => data('stderr', chunk));
          // Standard error may still have chunks to deliver.
          channel.on('close', () => setImmediate(closed));
        },
        write: (input) => channel.write(input),
        end: (lastInput) => channel.writable && channel.end(lastInput, () => channel.close()),
        exitStatus: async () => (lost.aborted ? undefined : status),
      });
    });
  });
}

function openSocket(route: Route, { jump, options }: BuiltinAttempt): Promise<Duplex> | Duplex {
  if (jump) return jump.forward(route);
  return route.proxyCommand ? proxySocket(route.proxyCommand, options) : directSocket(route, options);
}

function handshakeFailure(route: Route, error: Error, greeting: Buffer): BuiltinLimit {
  const kind = unmatchedKind(error.message);
  const failure = kind ? noCommonAlgorithm(route, kind, offerIn(greeting, kind)) : connectError(route, error);
  return new BuiltinLimit(failure, "diag's own client could not agree on algorithms with the host");
}

function handshake(route: Route, attempt: Handshake): Promise<Connection> {
  const { ssh2, knownHosts, algorithms, signal, isJumpHost } = attempt;
  return new Promise<Connection>((resolve, reject) => {
    const client = new ssh2.Client();
    const lost = new AbortController();
    const timer = new ConnectTimer(route.connectTimeoutMs, () => end(noAnswer(route, route.connectTimeoutMs)));
    const login = new Login(route, { ...attempt, untimed: timer.untimed });
    let socket: Duplex | undefined;
    let greeting = Buffer.alloc(0);
    let turn: Promise<void> | undefined;
    let ready = false;

    function end(error: unknown): void {
      if (lost.signal.aborted) return;
      timer.stop();
      signal.removeEventListener('abort', close);
      if (ready) client.end();
      else reject(connectError(route, error));
      lost.abort();
      socket?.destroy();
    }
    const close = () => end(new Error('interrupted'));

    function keepGreeting(chunk: Buffer): void {
      if (greeting.length < GREETING_BYTES) greeting = Buffer.concat([greeting, chunk]);
    }

    client.on('ready', () => {
      ready = true;
      timer.stop();
      resolve({
        lost: lost.signal,
        timeoutMs: route.connectTimeoutMs,
        exec: (line) => exec(client, line, lost.signal),
        forward: (behind) => socketThrough(client, behind),
        close,
      });
    });
    client.on('error', (error) => {
      if (error.level === 'handshake') return end(handshakeFailure(route, error, greeting));
      if (error.level === 'agent' && !isOutOfFiles(error)) return login.note(`the agent failed (${error.message})`);
      if (!/too many authentication failures/i.test(error.message)) return end(error);
      login.note(NO_MORE_TRIES);
      login.failure().then(end, end);
    });
    for (const event of ['end', 'close'] as const) {
      client.on(event as 'close', () => login.failed || end(new Error('the server closed the connection')));
    }

    async function start(): Promise<void> {
      socket = await openSocket(route, attempt);
      socket.on('error', (error) => login.failed || end(error));
      if (lost.signal.aborted) return void socket.destroy();
      client.connect({
        sock: socket,
        username: route.user,
        readyTimeout: 0,
        keepaliveInterval: isJumpHost ? JUMP_KEEPALIVE_MS : 0,
        algorithms: algorithms as Algorithms,
        hostVerifier: (key: Buffer) => {
          socket?.off('data', keepGreeting);
          const refusal = knownHosts.refusalOf(route, key);
          if (refusal) end(refusal);
          return !refusal;
        },
        authHandler: (methods, _partial, proceed) => {
          turn ??= timer.untimed(attempt.takeTurn(route.user));
          turn
            .then(() => login.next(methods))
            .then(async (method) => (method && !lost.signal.aborted ? proceed(method) : end(await login.failure())))
            .catch(end);
        },
      });
      socket.prependListener('data', keepGreeting);
    }

    if (signal.aborted) return close();
    signal.addEventListener('abort', close);
    start().catch(end);
  });
}

function knownFirst(algorithms: AlgorithmLists, types: readonly string[]): AlgorithmLists {
  const known = (name: string) => Number(types.includes(name.startsWith('rsa-') ? 'ssh-rsa' : name));
  return { ...algorithms, serverHostKey: algorithms.serverHostKey.toSorted((a, b) => known(b) - known(a)) };
}

/** Connects with ssh2, verifies the host's key and logs in. */
export async function connectBuiltin(route: Route, attempt: BuiltinAttempt): Promise<Connection> {
  const { default: ssh2 } = await import('ssh2');
  const allowed = await algorithmsFor(route, route.algorithms);
  const knownHosts = attempt.pool.once(
    `hosts ${JSON.stringify(route.knownHosts)}`,
    () => new KnownHosts(route.knownHosts),
  );
  const algorithms = knownFirst(allowed, knownHosts.typesOf(route.hostKeyName, false));
  try {
    return await handshake(route, { ...attempt, ssh2, knownHosts, algorithms });
  } catch (error) {
    if (!(error instanceof ConnectError) || error.failure !== 'host_key') throw error;
    const better = knownFirst(allowed, knownHosts.typesOf(route.hostKeyName, true));
    if (better.serverHostKey.join() === algorithms.serverHostKey.join()) throw error;
    return handshake(route, { ...attempt, ssh2, knownHosts, algorithms: better });
  }
}
