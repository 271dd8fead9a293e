import { formatBytes, INPUT_LIMITS } from '../base/limits.js';
import { type Output, problemOutput } from './output.js';
import type { BaseRequest } from './request.js';

export type Environment = Readonly<Record<string, string | undefined>>;

/** What the local and SSH transports both take. */
export interface TransportOptions {
  /** For each command that sets no timeout of its own. 30 s by default. */
  readonly timeoutMs?: number;
  readonly maxOutputBytes?: number;
  /** The operator's environment. */
  readonly env?: Environment;
  /** Closes the transport for good. To stop reading and go on, use `interrupt`. */
  readonly signal?: AbortSignal;
}

/** Where `ip`, `ethtool` and their like live, which a user's PATH often lacks. */
export const SYSTEM_PATH = '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin';

export function timeoutOf(request: BaseRequest, options: TransportOptions): number {
  return request.timeoutMs ?? options.timeoutMs ?? 30_000;
}

export function outputLimitOf(options: TransportOptions): number {
  return options.maxOutputBytes ?? INPUT_LIMITS.commandOutputBytes;
}

export function seconds(ms: number): string {
  return `${Number((ms / 1000).toFixed(3))} s`;
}

export function timedOut(ms: number): Output {
  return problemOutput('timeout', `timed out after ${seconds(ms)}`);
}

export function tooLarge(limit: number): Output {
  return problemOutput('too_large', `over the limit on output per command (${formatBytes(limit)})`);
}

export function interrupted(): Output {
  return problemOutput('dropped', 'interrupted');
}
