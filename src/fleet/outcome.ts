import { z } from 'zod';
import { entrySchema } from '../report/formats/json-schema.js';
import type { Outcome } from './checker.js';

const schema = z.object({
  entry: entrySchema,
  failure: z.enum(['resolve', 'refused', 'timeout', 'host_key', 'login', 'other']).optional(),
  stop: z.string().optional(),
});

/** An outcome that came back from a journal or a queue, if it is whole. */
export function readOutcome(value: unknown): Outcome | undefined {
  return schema.safeParse(value).data;
}
