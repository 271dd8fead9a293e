import type { Gap, Unread } from '../base/reading.js';
import type { Capability } from '../causes/capability.js';
import type { Measure } from '../schema/measure.js';
import type { Candidate, Item } from './report.js';
import type { Status } from './status.js';

export interface Verdict {
  readonly status: Status;
  /** The measured value against its limit. */
  readonly summary: string;
  /** What to do next, where the check's usual step does not fit. */
  readonly action?: string;
  /** The consumers that it touches, where they are fewer than all that the node serves. */
  readonly affects?: readonly string[];
  /** The path of the part to blame, and its host, where that is not the node's own part. */
  readonly part?: string;
  readonly host?: string;
  readonly candidates?: readonly Candidate[];
  readonly measures?: readonly Measure[];
  /** What is wrong, where one check covers several sensors, services or lanes, or counts something. */
  readonly items?: readonly Item[];
  /** What it did not examine. */
  readonly gaps?: readonly Gap[];
  /** The one daemon that it is about: one that left a reading UNKNOWN, or one that has stopped. */
  readonly daemon?: string;
  /** In place of the check's own list, where this failure takes less away. */
  readonly takesAway?: readonly Capability[];
}

type Detail = Omit<Verdict, 'status' | 'summary'>;

const verdictOf =
  (status: Status) =>
  (summary: string, detail?: Detail): Verdict =>
    detail ? { status, summary, ...detail } : { status, summary };

export const ok = verdictOf('OK');
export const warn = verdictOf('WARN');
export const fail = verdictOf('FAIL');
export const unknown = verdictOf('UNKNOWN');
/** The check does not apply. */
export const skip = verdictOf('SKIP');

/** The check applies, and this source does not offer what it needs. */
export function unexamined(summary: string, why: string = summary): Verdict {
  return skip(summary, { gaps: [{ why }] });
}

export function unreadVerdict({ status, reason, daemon, inapplicable }: Unread): Verdict {
  if (status === 'UNKNOWN') return unknown(reason, { daemon });
  return inapplicable ? skip(reason) : unexamined(reason);
}
