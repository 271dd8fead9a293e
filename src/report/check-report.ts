import { type NodeResult, type NotExamined, noCounts, type Result, type RootCause } from '../checks/report.js';
import type { Status } from '../checks/status.js';

// The JSON result of `check`. Fields are only ever added while `schema` is 1.

export interface PortResult {
  readonly name: string;
  readonly path: string;
  readonly status: Status;
  readonly link: 'up' | 'down' | 'shut' | 'unknown';
  readonly pim?: number;
  readonly cage?: number;
  /** The parts that carry it, from the ASIC to the module. Only in a full report. */
  readonly hops?: readonly { readonly label: string; readonly path: string; readonly status: Status }[];
}

export interface CheckReport {
  readonly schema: 1;
  readonly host: string;
  readonly model: string;
  readonly path: string;
  readonly status: Status;
  /** Why nothing was checked, when the host could not be reached or lacks the path. */
  readonly error?: string;
  /** What holds for the whole result: an unknown model, a cut archive, the age of a snapshot. */
  readonly notes: readonly string[];
  /** The failures that nothing else explains. */
  readonly rootCauses: readonly RootCause[];
  /** Likewise for what is marginal, and for what could not be read. */
  readonly warnings: readonly RootCause[];
  readonly unknowns: readonly RootCause[];
  /** What the platform, the release or the source does not offer, and what a fault or an idle port left unread. */
  readonly notExamined: readonly NotExamined[];
  /** How many checks ended in each status. */
  readonly counts: Readonly<Record<Status, number>>;
  /** Every port that was checked as a whole. */
  readonly ports: readonly PortResult[];
  /** Every check, and every node, in walk order. A brief report keeps only the problems. */
  readonly results: readonly Result[];
  readonly nodes: readonly NodeResult[];
  readonly commands: readonly string[];
  readonly roundTrips: number;
}

/** The report for a host of which nothing could be learnt. */
export function errorReport(host: string, path: string, error: string): CheckReport {
  return {
    schema: 1,
    host,
    model: 'unknown',
    path,
    status: 'UNKNOWN',
    error,
    notes: [],
    rootCauses: [],
    warnings: [],
    unknowns: [],
    notExamined: [{ what: 'everything', why: 'the host could not be checked' }],
    counts: noCounts(),
    ports: [],
    results: [],
    nodes: [],
    commands: [],
    roundTrips: 0,
  };
}
