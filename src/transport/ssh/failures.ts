import { closeSync, openSync } from 'node:fs';
import { devNull } from 'node:os';
import { ConnectError, LocalConnectError, messageOf } from '../../base/errors.js';
import { clip, oneLine } from '../../base/text.js';
import { quoteArgument } from '../command.js';
import { seconds } from '../options.js';

/* Why a host could not be entered, in the same words for both clients. */

export interface Endpoint {
  /** As the user wrote it, for messages. */
  readonly alias: string;
  readonly host: string;
  readonly port: number;
  readonly user: string;
}

/** A failure of the built-in client that the system's ssh may overcome. No password has been sent. */
export class BuiltinLimit extends ConnectError {
  constructor(
    { message, failure }: ConnectError,
    /** What the built-in client could not do. */
    readonly reason: string,
  ) {
    super(message, failure);
  }
}

export function addressOf({ alias, host, port }: Endpoint): string {
  return `${alias}${host === alias.toLowerCase() ? '' : ` (${host})`} on port ${port}`;
}

export function cannotConnect(to: Endpoint, why: string, failure: ConnectError['failure'] = 'other'): ConnectError {
  return new ConnectError(oneLine(`cannot connect to ${addressOf(to)}: ${why}`), failure);
}

export function noAnswer(to: Endpoint, ms: number): ConnectError {
  return cannotConnect(to, `no answer in ${seconds(ms)}`, 'timeout');
}

export function unresolved({ alias, host }: Endpoint, by = ''): ConnectError {
  const name = host === alias.toLowerCase() ? alias : `${host}, the address of ${alias}`;
  return new ConnectError(
    `${by}cannot resolve ${name}; check the name, or try a simulated switch: host=sim`,
    'resolve',
  );
}

/** `said` is the jump host's own explanation. */
export function notForwarded(to: Endpoint, jump: string | undefined, said: string): ConnectError {
  const by = `jump host ${jump} `;
  if (/not known|name resolution|no address/i.test(said)) return unresolved(to, by);
  const { message } = cannotConnect(to, clip(said, 200));
  return new ConnectError(by + message, /refused/i.test(said) ? 'refused' : 'other');
}

export const PASSWORD = 'a password';
export const NO_PASSWORD = 'DIAG_SSH_PASSWORD is not set';
export const NO_MORE_TRIES = 'the server allowed no more tries, so set IdentitiesOnly';

export function needsPassphrase(keyFile: string): string {
  return `${keyFile} needs a passphrase, so add it to the agent`;
}

export function loginRefused({ alias, user }: Endpoint, tried: string[], notes: string[], accepts?: string) {
  const details = [
    tried.length > 0 ? `tried ${tried.join(', ')}` : 'found nothing to log in with',
    ...notes,
    ...(accepts === undefined ? [] : [`it accepts ${clip(accepts, 100)}`]),
    'check -n user= and -n identity=',
  ];
  return new ConnectError(oneLine(`cannot log in to ${alias} as ${user}: ${details.join('; ')}`), 'login');
}

export function hostKeyRefused(alias: string, why: string): ConnectError {
  return new ConnectError(oneLine(`the host key of ${alias} ${why}`), 'host_key');
}

export function keyChanged(fingerprint: string, name: string, file: string, line: number | string): string {
  const remove = ['ssh-keygen', '-R', name, '-f', file].map(quoteArgument).join(' ');
  return (
    `has changed: it is now ${fingerprint}, not the one in ${file}:${line}. ` +
    `Someone may be in between; if the switch was reinstalled, run: ${remove}`
  );
}

export function keyUnknown(fingerprint: string, file = 'known_hosts'): string {
  return (
    `(${fingerprint}) is not in ${file}; ` +
    'log in once with ssh, or set StrictHostKeyChecking accept-new in the ssh config'
  );
}

/** Whether this process or this machine has run out of open files. A wrapped error keeps the code in its message. */
export function isOutOfFiles(error: unknown): boolean {
  return /\bE[MN]FILE\b/.test(messageOf(error));
}

export function outOfFiles(alias: string): ConnectError {
  return new LocalConnectError(
    `too many open files on this machine to connect to ${alias}; raise ulimit -n, or lower --concurrency`,
  );
}

/** A resolver that cannot open its socket says only that the name was not found. */
function noFileOpens(): boolean {
  try {
    closeSync(openSync(devNull, 'r'));
    return false;
  } catch (error) {
    return isOutOfFiles(error);
  }
}

/** Says in our words why a socket or a handshake failed. */
export function connectError(to: Endpoint, error: unknown): ConnectError {
  if (error instanceof ConnectError) return error;
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (isOutOfFiles(error) || isOutOfFiles(code) || noFileOpens()) return outOfFiles(to.alias);
  if (syscall === 'getaddrinfo') return unresolved(to);
  if (code === 'ECONNREFUSED') return cannotConnect(to, 'connection refused', 'refused');
  if (code === 'ETIMEDOUT') return cannotConnect(to, 'no answer', 'timeout');
  const unreachable = code === 'EHOSTUNREACH' || code === 'ENETUNREACH';
  return cannotConnect(to, unreachable ? 'no route to it' : clip(messageOf(error) || `${code}`, 200));
}
