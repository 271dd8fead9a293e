import { spawn } from 'node:child_process';
import { connect, isIP } from 'node:net';
import { Duplex } from 'node:stream';
import type { Client } from 'ssh2';
import { ConnectError, messageOf } from '../../base/errors.js';
import { clip, oneLine } from '../../base/text.js';
import type { SshOptions } from './options.js';
import type { Route } from './route.js';

export function addressOf({ alias, host, port }: Route): string {
  return `${alias}${host === alias.toLowerCase() ? '' : ` (${host})`} on port ${port}`;
}

function unresolved({ alias, host }: Route, by = ''): ConnectError {
  const name = host === alias.toLowerCase() ? alias : `${host}, the address of ${alias}`;
  return new ConnectError(
    `${by}cannot resolve ${name}; check the name, or try a simulated switch: host=sim`,
    'resolve',
  );
}

/** Says in our words why a socket or a handshake failed. */
export function connectError(route: Route, error: unknown): ConnectError {
  if (error instanceof ConnectError) return error;
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (syscall === 'getaddrinfo') return unresolved(route);
  const cannot = `cannot connect to ${addressOf(route)}`;
  if (code === 'ECONNREFUSED') return new ConnectError(`${cannot}: connection refused`, 'refused');
  if (code === 'ETIMEDOUT') return new ConnectError(`${cannot}: no answer`, 'timeout');
  const unreachable = code === 'EHOSTUNREACH' || code === 'ENETUNREACH';
  const why = unreachable ? 'no route to it' : oneLine(clip(messageOf(error) || `${code}`, 200));
  return new ConnectError(`${cannot}: ${why}`, 'other');
}

export async function directSocket(route: Route, { resolve }: SshOptions): Promise<Duplex> {
  let { host } = route;
  if (resolve && !isIP(host)) host = await resolve(host).catch(() => Promise.reject(unresolved(route)));
  // With a second address to try, Node gives the first only 250 ms, which a distant switch can miss.
  return connect({ host, port: route.port, noDelay: true, autoSelectFamilyAttemptTimeout: 2000 });
}

export function socketThrough(jumpHost: Client, route: Route): Promise<Duplex> {
  return new Promise((resolve, reject) => {
    jumpHost.forwardOut('127.0.0.1', 0, route.host, route.port, (error, channel) => {
      if (!error) return resolve(channel);
      const by = `jump host ${route.jump?.alias} `;
      const said = oneLine(clip(error.message.replace(/^.*Channel open failure: /, ''), 200));
      if (/not known|name resolution|no address/i.test(said)) return reject(unresolved(route, by));
      const failure = /refused/i.test(said) ? 'refused' : 'other';
      reject(new ConnectError(`${by}cannot connect to ${addressOf(route)}: ${said}`, failure));
    });
  });
}

/** The standard input and output of the user's `ProxyCommand`. */
export function proxySocket(route: Route, options: SshOptions): Duplex {
  const env = { ...process.env, ...options.env, DIAG_SSH_PASSWORD: undefined };
  const child = spawn('/bin/sh', ['-c', `exec ${route.proxyCommand}`], { env });
  const socket = new Duplex({
    read: () => child.stdout.resume(),
    write: (chunk, _encoding, done) => child.stdin.write(chunk, () => done()),
    destroy: (error, done) => {
      for (const stream of child.stdio) stream?.destroy();
      child.kill();
      done(error);
    },
  });
  let said = '';
  child.stdout.on('data', (chunk) => socket.push(chunk) || child.stdout.pause());
  child.stderr.on('data', (chunk) => {
    said = (said + chunk).slice(-200);
  });
  // Its exit, below, explains a broken pipe better.
  child.stdin.on('error', () => {});
  child.on('error', (error) => socket.destroy(error));
  child.on('close', (code) => socket.destroy(new Error(`ProxyCommand exited ${code}${said && `: ${said}`}`)));
  return socket;
}
