import type { Result, RootCause } from '../../checks/report.js';
import { isProblem } from '../../checks/status.js';
import type { PortResult } from '../../report/check-report.js';
import { type LinkCounts, linksOf, type SweepEntry } from '../../report/sweep.js';

export type KnownResult = Pick<Result, 'status' | 'path' | 'check' | 'summary' | 'affects' | 'items' | 'explainedBy'>;

/** What a baseline keeps of one host that had problems. */
export interface Known {
  readonly path: string;
  readonly causes: readonly RootCause[];
  readonly results: readonly KnownResult[];
  /** The ports in trouble whose link was not up. */
  readonly down: readonly PortResult['name'][];
  readonly links: LinkCounts;
  /** The reasons for which things were not examined. */
  readonly gaps: readonly string[];
}

/** What a failure makes unreadable goes with it, and differs with the checks that a release or a pack has. */
export const isFinding = ({ status, counted }: Result): boolean =>
  (status === 'FAIL' || status === 'WARN') && counted !== false;

export const checksOf = ({ check, also = [] }: RootCause): string[] => [check, ...also.map((other) => other.check)];

export function knownOf(entry: SweepEntry): Known {
  return {
    path: entry.path,
    causes: [...entry.rootCauses, ...entry.warnings].map((cause) => ({ ...cause, action: '', candidates: undefined })),
    results: entry.results.filter(isFinding).map(({ evidence: _, measures: __, action: ___, ...result }) => result),
    down: entry.ports.filter(({ status, link }) => isProblem(status) && link !== 'up').map(({ name }) => name),
    links: linksOf(entry),
    gaps: entry.notExamined.map(({ why }) => why),
  };
}

/** The findings that make a cause up, and the symptoms that it explains. */
export function resultsUnder<R extends KnownResult>(cause: RootCause, results: readonly R[]): R[] {
  const checks = checksOf(cause);
  const ports = new Set(cause.affects);
  return results.filter(({ explainedBy, status, path, check, affects = [] }) => {
    const belongs = explainedBy ? explainedBy === cause.path : status === cause.status && checks.includes(check);
    if (!belongs) return false;
    if (affects.length > 0 && ports.size > 0) return affects.some((port) => ports.has(port));
    // One supply's finding is no part of another's cause.
    return explainedBy || path === cause.path || !results.some((own) => own.path === cause.path && own.check === check);
  });
}
