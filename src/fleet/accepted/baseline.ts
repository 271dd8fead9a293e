import type { Result, RootCause } from '../../checks/report.js';
import { isProblem } from '../../checks/status.js';
import { readSweepReport } from '../../report/read-sweep.js';
import type { SweepEntry } from '../../report/sweep.js';
import type { Acceptor } from './index.js';

/** A fact is one thing wrong, for one port. It holds no reading, since those change from run to run. */
function facts(status: string, subject: readonly (string | undefined)[], ports: readonly string[] = []): string[] {
  const text = subject.join('\t');
  return ['', ...ports].map((port) => `${status}\t${text}\t${port}`.replaceAll('\n', ' '));
}

const checksOf = ({ check, also = [] }: RootCause): string[] => [check, ...also.map((other) => other.check)];

/** The serial number is part of it: a new module that fails in an old cage is a new failure. */
function causeFacts(cause: RootCause): string[] {
  const { status, host, path, part, affects } = cause;
  return checksOf(cause).flatMap((check) => facts(status, [host, path, part?.serial, check], affects));
}

const resultFacts = ({ status, path, check, affects }: Result): string[] => facts(status, [path, check], affects);

const counts = ({ status, counted }: Result): boolean => isProblem(status) && counted !== false;

/** The findings that make a cause up, and the symptoms that it explains. */
function resultsUnder(cause: RootCause, results: readonly Result[]): Result[] {
  const checks = checksOf(cause);
  const ports = new Set(cause.affects);
  return results.filter((result) => {
    const { explainedBy, status, check, affects = [] } = result;
    const belongs = explainedBy ? explainedBy === cause.path : status === cause.status && checks.includes(check);
    return (
      belongs && counts(result) && (affects.length === 0 || ports.size === 0 || affects.some((port) => ports.has(port)))
    );
  });
}

function factsOf(entry: SweepEntry): string[] {
  const causes = [...entry.rootCauses, ...entry.warnings];
  return causes.length === 0
    ? []
    : [...causes.flatMap(causeFacts), ...entry.results.filter(counts).flatMap(resultFacts)];
}

/** Accepts a cause only if the earlier result had all of it: each check, each port and each symptom. */
export async function loadBaseline(file: string): Promise<Acceptor> {
  // One string for each host, which takes a fraction of the memory of a set.
  const known = new Map<string, string>();
  for (const entry of (await readSweepReport(file)).entries) {
    const found = factsOf(entry);
    if (found.length > 0) known.set(entry.host, [...new Set(found)].join('\n'));
  }
  let current: { host: string; facts: Set<string> } | undefined;
  return (cause, { host, results }) => {
    if (current?.host !== host) current = { host, facts: new Set(known.get(host)?.split('\n')) };
    const old = current.facts;
    // What failed then and only warns now has not got worse.
    const isOld = (fact: string): boolean => old.has(fact) || old.has(fact.replace(/^WARN/, 'FAIL'));
    const same = causeFacts(cause).every(isOld) && resultsUnder(cause, results).flatMap(resultFacts).every(isOld);
    return same ? { by: 'baseline' } : undefined;
  };
}
