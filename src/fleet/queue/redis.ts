import type { Redis } from 'ioredis';
import { DiagError, InputError, messageOf } from '../../base/errors.js';
import type { Environment } from '../../transport/options.js';

export const QUEUE_NAME = 'diag';

const CONNECT_TIMEOUT_MS = 10_000;

export interface QueueServer {
  readonly bullmq: typeof import('bullmq');
  readonly connection: Redis;
  /** Its address without the password, for messages. */
  readonly name: string;
}

async function libraries() {
  try {
    return await Promise.all([import('bullmq'), import('ioredis')]);
  } catch (error) {
    if (!/MODULE_NOT_FOUND/.test(`${(error as NodeJS.ErrnoException).code}`)) throw error;
    throw new InputError('a queue needs two optional packages; run "npm install bullmq ioredis" beside diag');
  }
}

/** Connects once, and fails if that does not work. A connection that is lost later comes back on its own. */
export async function connectQueue(text: string, env: Environment): Promise<QueueServer> {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^rediss?:$/.test(url.protocol) || !url.hostname || !/^(\/\d*)?$/.test(url.pathname)) {
    throw new InputError('--queue takes redis://[user:password@]host[:port][/database], or rediss:// for TLS');
  }
  const name = `${url.protocol}//${url.host}${url.pathname}`;
  if (!url.password && env.DIAG_REDIS_PASSWORD) url.password = encodeURIComponent(env.DIAG_REDIS_PASSWORD);
  const [bullmq, ioredis] = await libraries();
  const connection = new ioredis.Redis(url.href, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    disconnectTimeout: 0,
  });
  let timer: NodeJS.Timeout | undefined;
  const failed = new Promise<never>((_, reject) => {
    connection.on('error', reject);
    timer = setTimeout(() => reject(new Error('no answer')), CONNECT_TIMEOUT_MS);
  });
  try {
    await Promise.race([failed, connection.connect().then(() => connection.ping())]);
  } catch (error) {
    connection.disconnect();
    throw new DiagError(`cannot use Redis at ${name}: ${messageOf(error) || 'connection refused'}`, 3);
  } finally {
    clearTimeout(timer);
  }
  return { bullmq, connection, name };
}
