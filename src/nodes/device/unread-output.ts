import type { Unread } from '../../base/reading.js';
import type { CmdOutput } from '../../tree/member.js';

/** What a command prints when its reading is missing: why, and the raw text that was not understood. */
export function unreadOutput(path: string, { status, reason, evidence }: Unread): CmdOutput {
  const raw = status === 'UNKNOWN' ? evidence.flatMap(({ text }) => text?.().trimEnd() || []) : [];
  return { status, data: { path, reason, ...(raw.length > 0 && { raw }) }, blocks: [`${status}: ${reason}`, ...raw] };
}
