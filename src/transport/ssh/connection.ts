import type { Duplex } from 'node:stream';
import type { SshOptions } from './options.js';
import type { SshPool } from './pool.js';
import type { Route } from './route.js';

export interface ChannelListener {
  data(stream: 'stdout' | 'stderr', chunk: Buffer): void;
  /** After the last data. */
  closed(): void;
}

/** The standard streams of one session on the device. */
export interface Channel {
  listen(listener: ChannelListener): void;
  write(input: string): void;
  /** Sends the last input, and lets go of the channel. */
  end(lastInput: string): void;
  /** Once it has closed. Nothing if the server gave none, or if the connection went and may have cut the output. */
  exitStatus(): Promise<number | undefined>;
}

/** One login to a host, by either client. */
export interface Connection {
  /** Aborted when the connection has gone, for whatever reason. */
  readonly lost: AbortSignal;
  /** How long the host may take to answer. */
  readonly timeoutMs: number;
  /** The socket of its ControlMaster, if the system's ssh made it. */
  readonly controlPath?: string;
  /** Gives a line to whatever the account logs in to. Rejects if the server allows no further session. */
  exec(line: string): Promise<Channel>;
  /** A socket to a host behind this one. */
  forward(route: Route): Promise<Duplex> | Duplex;
  /** Why the last try to reach a host behind this one failed, where the socket itself does not say. */
  forwardFailure?(host: string, port: number): string | undefined;
  close(): Promise<void> | void;
}

export interface ConnectContext {
  readonly options: SshOptions;
  readonly pool: SshPool;
  /** Ends the attempt, and the connection that it made. */
  readonly signal: AbortSignal;
  readonly isJumpHost?: boolean;
}

export interface LoginAttempt extends ConnectContext {
  /** Awaited before any credential is offered. However many clients try, the host takes one turn. */
  takeTurn(user: string): Promise<void>;
}
