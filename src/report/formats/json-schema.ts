import { z } from 'zod';
import type { SweepEntry, SweepHeader } from '../sweep.js';

// What is read back from a stored result. Other fields are dropped: `outcome` and `accepted` are judged afresh.

const text = z.string();
const maybeText = text.optional();
const maybeNumber = z.number().optional();
const count = z.int().nonnegative();
const status = z.enum(['OK', 'WARN', 'FAIL', 'UNKNOWN', 'SKIP']);

const cause = (only: 'FAIL' | 'WARN' | 'UNKNOWN') =>
  z.object({
    path: text,
    host: maybeText,
    check: text,
    checkId: maybeText,
    status: z.literal(only),
    summary: text,
    action: text,
    affects: z.array(text),
    owner: maybeText,
    part: z.object({ vendor: maybeText, partNumber: maybeText, serial: maybeText, firmware: maybeText }).optional(),
    also: z.array(z.object({ check: text, checkId: maybeText, summary: text })).optional(),
    candidates: z.array(z.object({ path: text, cause: text })).optional(),
    unconfirmed: maybeText,
    takesAway: z.array(z.enum(['light', 'link', 'forwarding'])).optional(),
    needs: z.enum(['light', 'link']).optional(),
  });

/** JSON writes an infinite number as null. */
const reading = z
  .number()
  .nullable()
  .transform((value) => value ?? Number.NaN);

const limit = reading.optional();

const measure = z.object({
  name: text,
  value: reading,
  unit: text,
  lane: maybeNumber,
  limits: z.object({ highAlarm: limit, highWarning: limit, lowWarning: limit, lowAlarm: limit }).optional(),
});

const result = z.object({
  path: text,
  check: text,
  status,
  summary: text,
  evidence: z.array(z.object({ command: text, text: maybeText })),
  action: maybeText,
  measures: z.array(measure).optional(),
  affects: z.array(text).optional(),
  items: z.array(z.object({ name: maybeText, count: maybeNumber })).optional(),
  explainedBy: maybeText,
  counted: z.literal(false).optional(),
});

const port = z.object({
  name: text,
  path: text,
  status,
  link: z.enum(['up', 'down', 'shut', 'unknown']),
  pim: maybeNumber,
  cage: maybeNumber,
  hops: z.array(z.object({ label: text, path: text, status })).optional(),
});

export const entrySchema: z.ZodType<SweepEntry> = z.object({
  schema: z.literal(1),
  host: text,
  model: text,
  path: text,
  status,
  error: maybeText,
  notes: z.array(text),
  rootCauses: z.array(cause('FAIL')),
  warnings: z.array(cause('WARN')),
  unknowns: z.array(cause('UNKNOWN')),
  // The first release did not write it.
  notExamined: z.array(z.object({ what: text, why: text, where: maybeText })).default([]),
  counts: z.object({ OK: count, WARN: count, FAIL: count, UNKNOWN: count, SKIP: count }),
  ports: z.array(port),
  results: z.array(result),
  nodes: z.array(z.object({ path: text, type: maybeText, status })),
  commands: z.array(text),
  roundTrips: count,
  rack: maybeText,
  dataCenter: maybeText,
  durationMs: maybeNumber,
  behind: maybeText,
  parts: z.array(z.object({ kind: text, partNumber: maybeText, firmware: maybeText, count })).optional(),
  links: z.object({ up: count, down: count, shut: count, unknown: count }).optional(),
});

export const headSchema: z.ZodType<SweepHeader> = z.object({
  path: text,
  shard: z.object({ index: count, count, selection: maybeText }).optional(),
});

export const endSchema = z.object({ finished: z.boolean(), stopped: maybeText, summary: z.object({ hosts: count }) });
