import type { Duplex } from 'node:stream';
import type { Client, ServerHostKeyAlgorithm } from 'ssh2';
import { ConnectError } from '../../base/errors.js';
import { seconds } from '../options.js';
import { KnownHosts } from './known-hosts.js';
import { Login, type Ssh2 } from './login.js';
import type { SshOptions } from './options.js';
import type { SshPool } from './pool.js';
import type { Route } from './route.js';
import { addressOf, connectError, directSocket, proxySocket, socketThrough } from './socket.js';

const HOST_KEY_ALGORITHMS: readonly ServerHostKeyAlgorithm[] = [
  'ssh-ed25519',
  'ecdsa-sha2-nistp256',
  'ecdsa-sha2-nistp384',
  'ecdsa-sha2-nistp521',
  'rsa-sha2-512',
  'rsa-sha2-256',
  'ssh-rsa',
];

/** A shared jump host that dies silently must not hold up the rest of a sweep. */
const JUMP_KEEPALIVE_MS = 10_000;

export interface Connection {
  readonly client: Client;
  /** Aborted when the connection has gone, for whatever reason. */
  readonly lost: AbortSignal;
  close(): void;
}

export interface ConnectContext {
  readonly options: SshOptions;
  readonly pool: SshPool;
  /** Ends the attempt, and the connection that it made. */
  readonly signal: AbortSignal;
  readonly isJumpHost?: boolean;
}

interface Attempt extends ConnectContext {
  readonly ssh2: Ssh2;
  readonly knownHosts: KnownHosts;
  readonly algorithms: ServerHostKeyAlgorithm[];
  openSocket(): Promise<Duplex> | Duplex;
}

function knownFirst(types: readonly string[]): ServerHostKeyAlgorithm[] {
  const known = (algorithm: string) => types.includes(algorithm.startsWith('rsa-') ? 'ssh-rsa' : algorithm);
  return [...HOST_KEY_ALGORITHMS.filter(known), ...HOST_KEY_ALGORITHMS.filter((algorithm) => !known(algorithm))];
}

function handshake(route: Route, attempt: Attempt): Promise<Connection> {
  const { ssh2, knownHosts, algorithms, signal, isJumpHost = false } = attempt;
  const outcome = new Promise<Connection>((resolve, reject) => {
    const client = new ssh2.Client();
    const lost = new AbortController();
    let socket: Duplex | undefined;
    let ready = false;
    let timer: NodeJS.Timeout | undefined;

    function end(error: unknown): void {
      if (lost.signal.aborted) return;
      clearTimeout(timer);
      signal.removeEventListener('abort', close);
      reject(connectError(route, error));
      lost.abort();
      if (ready) client.end();
      socket?.destroy();
    }
    const close = () => end(new Error('interrupted'));

    function startTimer(): void {
      clearTimeout(timer);
      if (lost.signal.aborted) return;
      const message = `cannot connect to ${addressOf(route)}: no answer in ${seconds(route.connectTimeoutMs)}`;
      timer = setTimeout(() => end(new ConnectError(message, 'timeout')), route.connectTimeoutMs);
    }
    const untimed = <T>(work: Promise<T>): Promise<T> => {
      clearTimeout(timer);
      return work.finally(startTimer);
    };
    const login = new Login(route, { ...attempt, isJumpHost, untimed });
    const { beforeLogin } = attempt.options;
    let turn: Promise<void> | undefined;

    client.on('ready', () => {
      ready = true;
      clearTimeout(timer);
      resolve({ client, lost: lost.signal, close });
    });
    client.on('error', (error) => {
      if (error.level === 'agent') return login.note(`the agent failed (${error.message})`);
      if (!/too many authentication failures/i.test(error.message)) return end(error);
      login.note('the server allowed no more tries, so set IdentitiesOnly');
      end(login.failure());
    });
    for (const event of ['end', 'close'] as const) {
      client.on(event as 'close', () => end(new Error('the server closed the connection')));
    }

    async function start(): Promise<void> {
      socket = await attempt.openSocket();
      socket.on('error', end);
      if (lost.signal.aborted) return void socket.destroy();
      client.connect({
        sock: socket,
        username: route.user,
        readyTimeout: 0,
        keepaliveInterval: isJumpHost ? JUMP_KEEPALIVE_MS : 0,
        algorithms: { serverHostKey: algorithms },
        hostVerifier: (key: Buffer) => {
          const refusal = knownHosts.refusalOf(route, key);
          if (refusal) end(refusal);
          return !refusal;
        },
        authHandler: (methods, _partial, proceed) => {
          turn ??= beforeLogin ? untimed(beforeLogin(route.user, outcome)) : Promise.resolve();
          turn
            .then(() => login.next(methods))
            .then((method) => (method && !lost.signal.aborted ? proceed(method) : end(login.failure())))
            .catch(end);
        },
      });
    }

    if (signal.aborted) return close();
    signal.addEventListener('abort', close);
    startTimer();
    start().catch(end);
  });
  return outcome;
}

/** One connection per jump host, whatever number of hosts lie behind it. */
function jumpHost(route: Route, { options, pool }: ConnectContext): Promise<Connection> {
  const key = `jump ${JSON.stringify(route)}`;
  return pool.once(key, async () => {
    try {
      const connection = await connect(route, { options, pool, signal: pool.signal, isJumpHost: true });
      connection.lost.addEventListener('abort', () => pool.forget(key));
      return connection;
    } catch (error) {
      const { message, failure } = connectError(route, error);
      // A refused login stays refused: trying it again for every host would lock the account.
      if (failure !== 'login') pool.forget(key);
      throw new ConnectError(`jump host: ${message}`, failure);
    }
  });
}

/** Connects, verifies the host's key and logs in. */
export async function connect(route: Route, context: ConnectContext): Promise<Connection> {
  const { options, pool } = context;
  const { default: ssh2 } = await import('ssh2');
  const knownHosts = pool.once(`hosts ${JSON.stringify(route.knownHosts)}`, () => new KnownHosts(route.knownHosts));
  const jump = route.jump && (await jumpHost(route.jump, context));
  const openSocket = () => {
    if (jump) return socketThrough(jump.client, route);
    return route.proxyCommand ? proxySocket(route, options) : directSocket(route, options);
  };
  const attempt = { ...context, ssh2, knownHosts, openSocket };
  const algorithms = knownFirst(knownHosts.typesOf(route.hostKeyName, false));
  try {
    return await handshake(route, { ...attempt, algorithms });
  } catch (error) {
    if (!(error instanceof ConnectError) || error.failure !== 'host_key') throw error;
    const better = knownFirst(knownHosts.typesOf(route.hostKeyName, true));
    if (better.join() === algorithms.join()) throw error;
    return handshake(route, { ...attempt, algorithms: better });
  }
}
