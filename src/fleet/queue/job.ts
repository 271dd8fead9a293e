import { z } from 'zod';
import { InputError } from '../../base/errors.js';
import { checkAgainst } from '../../base/zod-issues.js';
import { mayBeInJob } from '../data-settings.js';
import { kindOf, targetOf } from '../fleet.js';
import { isHostName } from '../inventory/listed.js';

export const JOB_VERSION = 1;

const text = z.string().max(1000);

const schema = z.strictObject({
  version: z.literal(JOB_VERSION),
  sweep: text,
  peer: z.boolean(),
  task: z.strictObject({
    path: text,
    deadlineMs: z.number().positive().max(86_400_000),
    retries: z.int().min(0).max(100),
    loginFailures: z.int().min(0),
  }),
  host: z.strictObject({
    name: text,
    target: text.optional(),
    address: text.optional(),
    settings: z.record(text, z.array(text)),
    dead: z.boolean().optional(),
  }),
});

/** One host to check. It holds no key, password, program or file. */
export type HostJob = z.infer<typeof schema>;

/** Both ends check a job: the sweep to fail early, and the worker since anyone who can reach Redis can write one. */
export function checkJob(data: unknown): HostJob {
  if (Number((data as { version?: unknown } | null)?.version) > JOB_VERSION) {
    throw new InputError('the job is from a newer diag; upgrade the worker');
  }
  const result = checkAgainst(schema, data, Infinity);
  if (!('data' in result)) throw new InputError(`the job is not valid: ${result.path.join('.')}: ${result.message}`);
  const { host } = result.data;
  const target = targetOf(host);
  if (!['ssh', 'sim'].includes(kindOf(target)) || !isHostName(target)) {
    throw new InputError(`a worker checks only SSH hosts and simulators, not ${target}`);
  }
  const refused = Object.keys(host.settings).find((name) => !mayBeInJob(name));
  if (refused) throw new InputError(`a job cannot carry the setting ${refused}; give it to diag worker with -n`);
  return result.data;
}
