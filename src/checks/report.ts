import type { Measure } from '../schema/measure.js';
import type { Status } from './status.js';

// The parts of a report that a walk gives. They are printed as JSON, so fields are only ever added.

/** One of the things that a problem is about, by which a baseline knows it again. */
export interface Item {
  /** A sensor, a service, `lane 2`, `CRC error`. Absent where the check has only one count. */
  readonly name?: string;
  /** A number that grows with the trouble. */
  readonly count?: number;
}

export interface Result {
  readonly path: string;
  readonly check: string;
  readonly status: Status;
  readonly summary: string;
  /** The vendor commands behind it. A problem also carries their output. */
  readonly evidence: readonly { readonly command: string; readonly text?: string }[];
  readonly action?: string;
  readonly measures?: readonly Measure[];
  /** On a problem: the consumers that it touches, by name. */
  readonly affects?: readonly string[];
  readonly items?: readonly Item[];
  /** On a symptom: the part whose failure explains it. */
  readonly explainedBy?: string;
  /** False on a problem that was met on the way and does not count here, such as another consumer's lane. */
  readonly counted?: false;
}

/** One of several things that the readings cannot tell apart. */
export interface Candidate {
  readonly path: string;
  readonly cause: string;
}

export interface PartIdentity {
  readonly vendor?: string;
  readonly partNumber?: string;
  readonly serial?: string;
  readonly firmware?: string;
}

export interface RootCause {
  /** The physical part. It can be pasted back as a path. */
  readonly path: string;
  /** Set when the part is on another host: the far end of the link. */
  readonly host?: string;
  readonly check: string;
  /** The check's full name, such as `qsfp.LOS`. A result that the first release stored lacks it. */
  readonly checkId?: string;
  readonly status: Status;
  readonly summary: string;
  readonly action: string;
  readonly affects: readonly string[];
  readonly owner?: string;
  readonly part?: PartIdentity;
  /** What else is wrong with the same part. */
  readonly also?: readonly { readonly check: string; readonly checkId?: string; readonly summary: string }[];
  readonly candidates?: readonly Candidate[];
  /** Set when something that might explain this failure could not be read; says what. */
  readonly unconfirmed?: string;
  /** What a failure takes from the hosts at the other ends of its links. Absent: nothing, or not known to be its doing. */
  readonly takesAway?: readonly ('light' | 'link' | 'forwarding')[];
  /** Set on a failure that the far end may have caused: what it lacks from there. */
  readonly needs?: 'light' | 'link';
}

/** How far a result reaches: something that it says nothing about. */
export interface NotExamined {
  /** The checks, or the part of the device. */
  readonly what: string;
  readonly why: string;
  /** The consumers or parts, or how many there are. Absent where the whole device is meant. */
  readonly where?: string;
}

export interface NodeResult {
  readonly path: string;
  readonly type?: string;
  readonly status: Status;
}

export function noCounts(): Record<Status, number> {
  return { OK: 0, WARN: 0, FAIL: 0, UNKNOWN: 0, SKIP: 0 };
}
