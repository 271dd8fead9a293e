import { clip } from '../base/text.js';
import { causesOf, partOf } from './causes.js';
import { Expansion } from './expand.js';
import { Explanations, rootOfFinding } from './explain.js';
import { judge } from './judge.js';
import type { Node } from './node.js';
import { type CheckReport, type NodeResult, noCounts, type Result } from './report.js';
import { isProblem, type Status, worse } from './status.js';
import { markCounted, statusOf } from './tally.js';
import { type Finding, type Ports, sharePort, type Visit } from './visit.js';

const EVIDENCE_CHARACTERS = 4000;

export interface WalkOptions {
  /** The starts were picked by a wildcard, so an empty port among them is not held against the switch. */
  readonly wildcard?: boolean;
  /** Keep only the problems among the results and nodes. */
  readonly brief?: boolean;
}

export interface Walk
  extends Pick<CheckReport, 'status' | 'rootCauses' | 'warnings' | 'unknowns' | 'counts' | 'results' | 'nodes'> {
  /** The nodes that were asked for, or that count towards them, in the order met. */
  readonly walked: readonly Node[];
  /** A walked node's status, leaving out what touches only ports other than `ports`. */
  statusOf(node: Node, ports?: readonly string[]): Status | undefined;
}

function resultOf(finding: Finding): Result {
  const { visit, check, verdict } = finding;
  const { status, summary, measures } = verdict;
  const path = visit.node.path;
  if (!isProblem(status)) {
    const evidence = finding.evidence.map(({ command }) => ({ command }));
    return { path, check: check.name, status, summary, evidence, ...(measures && { measures }) };
  }
  return {
    path,
    check: check.name,
    status,
    summary,
    evidence: finding.evidence.map(({ command, text }) =>
      text ? { command, text: clip(text(), EVIDENCE_CHARACTERS) } : { command },
    ),
    ...(status !== 'UNKNOWN' && { action: verdict.action ?? check.action }),
    ...(measures && { measures }),
    affects: finding.affects ?? [],
    ...(finding.explainedBy && { explainedBy: partOf(rootOfFinding(finding)) }),
    ...(!finding.counted && { counted: false as const }),
  };
}

function problemsIn(visits: Iterable<Visit>): Finding[] {
  const problems: Finding[] = [];
  for (const visit of visits) {
    for (const finding of visit.findings) if (isProblem(finding.verdict.status)) problems.push(finding);
  }
  return problems;
}

function listResults(
  shown: readonly Visit[],
  about: Ports,
  brief: boolean,
): Pick<Walk, 'counts' | 'results' | 'nodes'> {
  const counts = noCounts();
  const results: Result[] = [];
  const nodes: NodeResult[] = [];
  for (const visit of shown) {
    for (const finding of visit.findings) {
      const status = finding.verdict.status;
      if (finding.counted || !isProblem(status)) counts[status]++;
      if (!brief || finding.counted) results.push(resultOf(finding));
    }
    const { node } = visit;
    if (brief && !visit.marked) continue;
    const status = statusOf(visit, sharePort(node.subjects, about) ? about : undefined);
    nodes.push(node.type === undefined ? { path: node.path, status } : { path: node.path, type: node.type, status });
  }
  return { counts, results, nodes };
}

/** Checks the nodes and all that they depend on, and finds the root causes. */
export async function walk(starts: readonly Node[], options: WalkOptions = {}): Promise<Walk> {
  const about = starts.every(({ subjects }) => subjects) ? starts.flatMap(({ subjects }) => subjects ?? []) : undefined;
  const asked = new Set(options.wildcard ? [] : starts.flatMap(({ subjects }) => subjects ?? []));
  const expansion = new Expansion();
  const entered = starts.map((node) => expansion.whole(node));
  const wanted = [...expansion.visits.values()];
  const guards = new Set(starts.flatMap((node) => node.guards().map((guard) => expansion.own(guard))));
  for (const visit of await expansion.read()) judge(visit, asked);

  for (const visit of entered) markCounted(visit);
  for (const finding of problemsIn(guards)) {
    if (finding.verdict.status === 'FAIL' && sharePort(finding.affects, about)) finding.counted = true;
  }
  for (const { visit, affects, counted, verdict } of problemsIn(wanted)) {
    if (!counted || verdict.status === 'WARN') continue;
    for (const suspect of visit.node.suspects(affects)) expansion.whole(suspect);
  }
  for (const visit of await expansion.read()) judge(visit, asked);

  const problems = problemsIn(expansion.visits.values());
  const explanations = new Explanations(problems, expansion.visits);
  explanations.link();
  const counted = problems.filter((problem) => problem.counted);
  // A guard or a suspect is shown only where it turned out to matter.
  const shown = [...new Set([...wanted, ...counted.map(({ visit }) => visit)])];
  const statuses = [...entered.map((visit) => statusOf(visit)), ...counted.map(({ verdict }) => verdict.status)];
  return {
    status: statuses.reduce(worse, 'SKIP'),
    rootCauses: causesOf(problems, 'FAIL', explanations),
    warnings: causesOf(problems, 'WARN', explanations),
    unknowns: causesOf(problems, 'UNKNOWN', explanations),
    ...listResults(shown, about, options.brief === true),
    walked: wanted.map(({ node }) => node),
    statusOf: (node, ports) => {
      const visit = expansion.visits.get(node);
      return visit && statusOf(visit, ports);
    },
  };
}
