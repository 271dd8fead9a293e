import { clip } from '../base/text.js';
import { type NodeResult, noCounts, type Result } from './report.js';
import { partOf } from './root-causes.js';
import { isProblem, type Status } from './status.js';
import { type Finding, rootOfFinding, type Visit } from './visit.js';

const EVIDENCE_CHARACTERS = 4000;

function resultOf(finding: Finding): Result {
  const { visit, check, verdict } = finding;
  const { status, summary, measures } = verdict;
  const path = visit.node.path;
  const sources = [...new Set(finding.evidence)];
  if (!isProblem(status)) {
    const evidence = sources.map(({ command }) => ({ command }));
    return { path, check: check.name, status, summary, evidence, ...(measures && { measures }) };
  }
  return {
    path,
    check: check.name,
    status,
    summary,
    evidence: sources.map(({ command, text }) =>
      text ? { command, text: clip(text(), EVIDENCE_CHARACTERS) } : { command },
    ),
    ...(status !== 'UNKNOWN' && { action: verdict.action ?? check.action }),
    ...(measures && { measures }),
    affects: finding.affects ?? [],
    ...(verdict.items && { items: verdict.items }),
    ...(finding.explainedBy && { explainedBy: partOf(rootOfFinding(finding)) }),
    ...(!finding.counted && { counted: false as const }),
  };
}

export interface Listing {
  readonly counts: Readonly<Record<Status, number>>;
  readonly results: readonly Result[];
  readonly nodes: readonly NodeResult[];
}

/** Counts the verdicts of all the visits, and lists their results. A node is listed where it is given a status. */
export function listResults(
  visits: readonly Visit[],
  listedStatus: (visit: Visit) => Status | undefined,
  onlyCounted: boolean,
): Listing {
  const counts = noCounts();
  const results: Result[] = [];
  const nodes: NodeResult[] = [];
  for (const visit of visits) {
    counts.OK += visit.okCount;
    counts.SKIP += visit.skipCount;
    for (const finding of visit.findings) {
      if (finding.counted) counts[finding.verdict.status]++;
      if (finding.counted || !onlyCounted) results.push(resultOf(finding));
    }
    const status = listedStatus(visit);
    if (!status) continue;
    const { path, type } = visit.node;
    nodes.push(type === undefined ? { path, status } : { path, type, status });
  }
  return { counts, results, nodes };
}
