import type { Result } from '../checks/report.js';
import { isProblem, SEVERITY, type Status } from '../checks/status.js';
import type { CheckReport } from './check-report.js';

/** A check whose verdict is not the same in two reports. */
export interface Change {
  readonly path: string;
  readonly check: string;
  /** Absent where that report lacks the check. */
  readonly from?: Status;
  readonly to?: Status;
  readonly summary: string;
  /** On both sides where it is a problem, another failure explains it. */
  readonly symptom: boolean;
}

/** The worst verdict of each check: a module gives one for each of its ports. */
function verdictsOf({ results }: CheckReport): Map<string, Result> {
  const verdicts = new Map<string, Result>();
  for (const result of results) {
    const key = `${result.path}\n${result.check}`;
    const other = verdicts.get(key);
    if (result.counted !== false && (!other || SEVERITY[result.status] > SEVERITY[other.status]))
      verdicts.set(key, result);
  }
  return verdicts;
}

/** A link that went down and came back between two checks shows only in its count of flaps. */
const flapped = (a: Result, b: Result): boolean => a.check === 'flaps' && a.summary !== b.summary;

export function changesBetween(before: CheckReport, after: CheckReport): Change[] {
  const [old, now] = [verdictsOf(before), verdictsOf(after)];
  return [...new Set([...old.keys(), ...now.keys()])].flatMap((key) => {
    const [a, b] = [old.get(key), now.get(key)];
    if (a && b && a.status === b.status && !flapped(a, b)) return [];
    const { path, check, summary } = (b ?? a) as Result;
    const problems = [a, b].filter((result) => result && isProblem(result.status));
    const symptom = problems.length > 0 && problems.every((result) => result?.explainedBy);
    return { path, check, from: a?.status, to: b?.status, summary, symptom };
  });
}
