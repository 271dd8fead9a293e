import type { KindName } from './kinds.js';
import type { Output } from './output.js';

/** One read-only request and what it printed. */
export interface Recorded extends Output {
  /** From `keyOf`. */
  readonly key: string;
  /** The request as `-v` showed it. Only a pack's command is looked up by this. */
  readonly command: string;
  readonly secondSample?: boolean;
  readonly atMs: number;
}

export interface Snapshot {
  readonly host: string;
  /** ISO 8601. */
  readonly takenAt: string;
  /** The `-n` settings that decide which requests are sent. */
  readonly settings: Readonly<Record<string, string>>;
  /** The text of each `--platform` file. */
  readonly platformFiles: readonly string[];
  /** The kinds of request that the transport carried. */
  readonly kinds: readonly KindName[];
  /** The key of every request that was sent, whether or not an answer came. */
  readonly asked: readonly string[];
  readonly outputs: readonly Recorded[];
}
