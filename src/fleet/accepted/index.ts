import type { RootCause } from '../../checks/report.js';
import { isProblem, type Status, worse } from '../../checks/status.js';
import { type Acceptance, causesIn, type MarkedCause, type MarkedEntry, type SweepEntry } from '../../report/sweep.js';

/** Says whether a failure or a warning is accepted, and why. */
export type Acceptor = (cause: RootCause, entry: SweepEntry) => Acceptance | undefined;

export type Accept = (entry: SweepEntry) => MarkedEntry;

/** What could not be read is never accepted, and neither is a status for which no cause is named. */
function marked(entry: SweepEntry, acceptors: readonly Acceptor[]): MarkedEntry {
  const { status, error } = entry;
  if (acceptors.length === 0 || !isProblem(status) || error !== undefined) return { ...entry, outcome: status };
  const mark = (cause: RootCause): MarkedCause => {
    for (const acceptor of acceptors) {
      const accepted = acceptor(cause, entry);
      if (accepted) return { ...cause, accepted };
    }
    return cause;
  };
  const causes = { ...entry, rootCauses: entry.rootCauses.map(mark), warnings: entry.warnings.map(mark) };
  const all = causesIn(causes);
  const left = all.filter(({ accepted }) => !accepted).map((cause) => cause.status);
  const named = all.some((cause) => cause.status === status);
  return { ...causes, outcome: named ? left.reduce<Status>(worse, 'OK') : status };
}

/** Reads the baseline and the waivers. `warn` is told of each waiver that has expired. */
export async function openAcceptance(
  { baseline, waivers = [] }: { readonly baseline?: string; readonly waivers?: readonly string[] },
  warn: (message: string) => void,
): Promise<Accept> {
  const acceptors: Acceptor[] = [];
  // A waiver comes first, since it has a reason to show.
  for (const file of waivers) acceptors.push(await (await import('./waivers.js')).loadWaivers(file, warn));
  if (baseline !== undefined) acceptors.push(await (await import('./baseline.js')).loadBaseline(baseline));
  return (entry) => marked(entry, acceptors);
}
