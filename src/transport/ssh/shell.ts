import type { ClientChannel } from 'ssh2';
import type { Connection } from './connection.js';
import { SHELL_COMMAND } from './script.js';

const RETRY_MS = 50;
/** A server frees a session a moment after its batch has ended. */
const RETRIES_WHEN_IDLE = 30;

function exec({ client, lost, close }: Connection, timeoutMs: number): Promise<ClientChannel> {
  return new Promise((resolve, reject) => {
    const onLost = () => finish(new Error('the connection was lost'));
    const timer = setTimeout(close, timeoutMs);
    function finish(error: unknown, channel?: ClientChannel): void {
      clearTimeout(timer);
      lost.removeEventListener('abort', onLost);
      if (channel) resolve(channel);
      else reject(error);
    }
    lost.addEventListener('abort', onLost);
    try {
      client.exec(SHELL_COMMAND, finish);
    } catch (error) {
      finish(error);
    }
  });
}

/** Starts a shell. A server allows only so many sessions, so while ours are `busy` a refusal means "wait". */
export async function openShell(
  connection: Connection,
  timeoutMs: number,
  busy: () => boolean,
): Promise<ClientChannel> {
  for (let retries = 0; ; ) {
    try {
      return await exec(connection, timeoutMs);
    } catch (error) {
      retries = busy() ? 0 : retries + 1;
      if (connection.lost.aborted || retries > RETRIES_WHEN_IDLE) throw error;
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}
