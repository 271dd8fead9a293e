import type { Request } from '../kinds.js';
import { type Output, problemOutput } from '../output.js';
import type { Channel, Connection } from './connection.js';

/** A switch has few cores, and OpenSSH allows ten sessions. */
export const MOST_SESSIONS = 4;
/** A server that allows one session frees it only when the last one's process has gone. */
const RETRIES = 12;
const RETRY_MS = 250;

export interface Outcome {
  readonly outputs: Output[];
  /** How far the requests got, if the connection was lost. */
  readonly reached: 'sent' | 'begun' | undefined;
  /** What the host said, if none of them began because it does not take their kind. */
  readonly refusal?: string;
}

/** Batches one kind of request over one connection. */
export interface Carrier {
  /** The requests may overlap, so a write comes alone. */
  run(requests: readonly Request[], signal: AbortSignal): Promise<Outcome>;
}

export function connectionLost(): Output {
  return problemOutput('dropped', 'the connection was lost');
}

/** Where it would be the `only` session, a server that refuses it is asked again for a while. */
export async function openSession(connection: Connection, line: string, only: boolean): Promise<Channel> {
  for (let retries = only ? RETRIES : 0; ; retries--) {
    const timer = setTimeout(() => connection.close(), connection.timeoutMs).unref();
    try {
      return await connection.exec(line).finally(() => clearTimeout(timer));
    } catch (error) {
      if (retries === 0 || connection.lost.aborted) throw error;
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}
