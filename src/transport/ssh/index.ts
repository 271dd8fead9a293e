import type { Transport } from '../transport.js';
import { planConnection } from './connect.js';
import type { SshOptions } from './options.js';
import { SshPool } from './pool.js';
import { SshTransport } from './transport.js';

export { type SshOptions, SshPool };

/**
 * A transport to `[user@]host[:port]` or an alias in the ssh config. It connects on the first `run`, and again on a
 * later one if the connection was lost. A bad target, option or config file is an `InputError`, thrown here.
 */
export function openSsh(target: string, options: SshOptions = {}): Transport {
  const pool = options.pool ?? new SshPool();
  return new SshTransport(planConnection(target, options, pool), options, pool);
}
