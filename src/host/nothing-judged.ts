import type { CheckReport } from '../report/check-report.js';

/** A run in which every check was SKIP has learnt nothing, and must not pass for a good one. */
export function asUnjudged(report: CheckReport): CheckReport {
  const why = report.notExamined[0]?.why ?? report.results[0]?.summary ?? 'no check applies';
  const unjudged = {
    path: report.path || 'system',
    check: 'judged',
    status: 'UNKNOWN',
    summary: `nothing here could be judged: ${why}`,
    action: 'Check another part, or a source that offers these readings.',
    affects: [],
  } as const;
  return { ...report, status: 'UNKNOWN', unknowns: [unjudged] };
}
