import { InputError } from './errors.js';

const MS_PER_UNIT: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };
const LONGEST_MS = 24 * 3_600_000;

/** `500ms`, `5s`, `2m` or `1h` in milliseconds. A bare number is seconds. */
export function parseDuration(text: string, where: string): number {
  const match = /^(\d+(?:\.\d+)?)\s*(ms|s|m|h)?$/i.exec(text.trim());
  const ms = match ? Number(match[1]) * (MS_PER_UNIT[(match[2] ?? 's').toLowerCase()] ?? 0) : 0;
  if (ms <= 0 || ms > LONGEST_MS) {
    throw new InputError(`${where}: "${text}" is not a duration between 1ms and 24h; try 5s or 500ms`);
  }
  return ms;
}
