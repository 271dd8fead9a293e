import { clip, plural } from '../../base/text.js';
import type { RootCause } from '../../checks/report.js';
import type { CheckReport } from '../../report/check-report.js';
import { causesIn } from '../../report/sweep.js';
import { foldKeys } from '../../tree/fold.js';
import type { MemberNode } from './nodes.js';

/** A host's own causes, under paths that start at the fleet. `whole` is what the walk said of the host. */
function causesOn({ host, hostPath, found }: MemberNode, whole: RootCause): RootCause[] {
  const names = found?.cutOff.map((server) => server.host) ?? [];
  const behind = { check: 'behind it', summary: `${plural(names.length, 'host')}: ${clip(foldKeys(names), 200)}` };
  const inFleet = (path: string): string => path.replace(/^[^.]*/, () => hostPath);
  const own = (found ? causesIn(found.entry) : []).map((cause): RootCause => {
    if (cause.host !== undefined) return cause;
    const candidates = cause.candidates?.map((candidate) => ({ ...candidate, path: inFleet(candidate.path) }));
    return { ...cause, path: inFleet(cause.path), host: host.name, ...(candidates && { candidates }) };
  });
  const [lead, ...rest] = own;
  if (!lead) {
    const summary = names.length > 0 ? `${whole.summary}; behind it are ${behind.summary}` : whole.summary;
    return [{ ...whole, host: host.name, summary, affects: names }];
  }
  return [names.length > 0 ? { ...lead, also: [...(lead.also ?? []), behind] } : lead, ...rest];
}

/** The walk finds the hosts to blame. This puts in the parts that are to blame on each. */
export function withHostsCauses(report: CheckReport, members: readonly MemberNode[]): CheckReport {
  const byPath = new Map(members.map((member) => [member.path, member]));
  const causes = causesIn(report).flatMap((cause) => {
    const member = byPath.get(cause.path);
    return member ? causesOn(member, cause) : cause;
  });
  const only = (wanted: string): RootCause[] => causes.filter(({ status }) => status === wanted);
  return { ...report, rootCauses: only('FAIL'), warnings: only('WARN'), unknowns: only('UNKNOWN') };
}
