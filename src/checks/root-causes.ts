import { addTo, groupBy } from '../base/collections.js';
import { checkName } from './check.js';
import type { RootCause } from './report.js';
import type { Status } from './status.js';
import { type Finding, rootOfFinding } from './visit.js';

export function partOf(finding: Finding): string {
  return finding.verdict.part ?? daemonsHome(finding)?.path ?? finding.visit.node.part;
}

function daemonsHome({ verdict, visit }: Finding): { path: string; checkId: string } | undefined {
  return verdict.daemon === undefined ? undefined : visit.node.homeOf?.(verdict.daemon);
}

/** One thing to fix, with the findings behind it. */
export interface Blame {
  readonly cause: RootCause;
  /** Its own, the leading one first. */
  readonly findings: readonly Finding[];
  /** Those that it explains. */
  readonly effects: readonly Finding[];
}

/** One problem for all that a daemon failed to supply. */
function silentDaemon(findings: readonly Finding[]): RootCause {
  const lead = findings[0] as Finding;
  const id = daemonsHome(lead)?.checkId ?? lead.check.id;
  return {
    path: partOf(lead),
    check: checkName(id),
    checkId: id,
    status: 'UNKNOWN',
    summary: summaryOf(findings),
    action: `Check that ${lead.verdict.daemon} runs and answers, and read its log.`,
    affects: [...new Set(findings.flatMap(({ affects }) => affects ?? []))],
  };
}

function unconfirmedText({ unconfirmedBy: unread }: Finding): string | undefined {
  return unread && `${unread.visit.node.path} (${unread.check.name}) could not be read: ${unread.verdict.summary}`;
}

/** One check that says the same of several lanes reads as one line. */
function summaryOf(findings: readonly Finding[]): string {
  const summaries = [...new Set(findings.map(({ verdict }) => verdict.summary))];
  return summaries.length > 4
    ? `${summaries.slice(0, 3).join('; ')}; and ${summaries.length - 3} more`
    : summaries.join('; ');
}

function causeOf(findings: readonly Finding[], suffering: readonly string[]): RootCause {
  const [leading, ...others] = groupBy(findings, ({ check }) => check.name) as [Finding[], ...Finding[][]];
  const lead = leading[0] as Finding;
  const { verdict, check, visit } = lead;
  const identity = verdict.part === undefined ? visit.node.identity?.() : undefined;
  const unconfirmed = unconfirmedText(lead);
  const also = others.map((group) => {
    const { name, id } = (group[0] as Finding).check;
    return { check: name, checkId: id, summary: summaryOf(group) };
  });
  return {
    path: partOf(lead),
    ...(verdict.host !== undefined && { host: verdict.host }),
    check: check.name,
    checkId: check.id,
    status: verdict.status,
    summary: summaryOf(leading),
    action: verdict.action ?? (verdict.status === 'UNKNOWN' ? 'Make it readable, and check again.' : check.action),
    affects: [...new Set([...findings.flatMap(({ affects }) => affects ?? []), ...suffering])],
    ...(check.owner !== undefined && { owner: check.owner }),
    ...(identity && { part: identity }),
    ...(also.length > 0 && { also }),
    ...(verdict.candidates && { candidates: verdict.candidates }),
    ...(unconfirmed && { unconfirmed }),
  };
}

/**
 * The counted problems of one status that nothing explains, one for each thing to fix. Findings join when they
 * blame the same part for the same consumers, or by the same check.
 */
export function causesOf(problems: readonly Finding[], status: Status): Blame[] {
  const counted = problems.filter((problem) => problem.counted);
  const unexplained = counted.filter((problem) => !problem.explainedBy && problem.verdict.status === status);
  if (unexplained.length === 0) return [];
  const ofDaemon = ({ verdict }: Finding): boolean => status === 'UNKNOWN' && verdict.daemon !== undefined;
  const daemons = groupBy(unexplained.filter(ofDaemon), ({ verdict }) => verdict.daemon ?? '');
  const roots = unexplained.filter((finding) => !ofDaemon(finding));
  const place = (finding: Finding): string => `${finding.verdict.host ?? ''}\n${partOf(finding)}\n`;
  const forSameConsumers = groupBy(roots, (finding) => place(finding) + finding.affects?.join());
  const bySameCheck = groupBy(forSameConsumers, ([lead]) => place(lead as Finding) + lead?.check.name);
  const effectsOf = new Map<Finding, Finding[]>();
  for (const problem of counted) if (problem.explainedBy) addTo(effectsOf, rootOfFinding(problem), problem);
  const effectsIn = (findings: readonly Finding[]): Finding[] => findings.flatMap((root) => effectsOf.get(root) ?? []);
  const ofParts = bySameCheck.map((groups): Blame => {
    const findings = groups.flat();
    // A fault that is no consumer's own affects those whose symptoms it explains.
    const suffering = effectsIn(findings.filter(({ affects }) => !affects)).flatMap(({ affects }) => affects ?? []);
    return { cause: causeOf(findings, suffering), findings, effects: effectsIn(findings) };
  });
  return [
    ...daemons.map((findings) => ({ cause: silentDaemon(findings), findings, effects: effectsIn(findings) })),
    ...ofParts,
  ];
}
