import { indexBy } from '../base/collections.js';
import { linkCauses } from './cause-graph.js';
import { markCounted } from './counted.js';
import { Expansion } from './expand.js';
import { Gaps } from './gaps.js';
import { judge } from './judge.js';
import type { Node } from './node.js';
import type { NotExamined, RootCause } from './report.js';
import { type Listing, listResults } from './results.js';
import { type Blame, causesOf } from './root-causes.js';
import { isProblem, type Status, worse } from './status.js';
import { Tally } from './tally.js';
import { Usage } from './usage.js';
import { type Finding, overlap, type Visit } from './visit.js';

export interface WalkOptions {
  /** The starts were picked by a wildcard, so an unused consumer among them is not held against the device. */
  readonly wildcard?: boolean;
  /** Keep only the problems among the results and nodes. */
  readonly brief?: boolean;
  /** Keep only what the terminal shows when it folds healthy branches. */
  readonly folded?: boolean;
}

export interface Walk extends Listing {
  readonly status: Status;
  /** The failures that nothing else explains; likewise what is marginal, and what could not be read. */
  readonly rootCauses: readonly RootCause[];
  readonly warnings: readonly RootCause[];
  readonly unknowns: readonly RootCause[];
  /** The root causes, each with its findings. */
  readonly blames: readonly Blame[];
  readonly notExamined: readonly NotExamined[];
  /** All that was asked for belongs to consumers that are not in use. */
  readonly idle: boolean;
  /** The nodes that were asked for, or that count towards them, in the order met. */
  readonly walked: readonly Node[];
  /** A walked node's status, leaving out what touches only consumers other than `scope`. */
  statusOf(node: Node, scope?: readonly string[]): Status | undefined;
}

function problemsIn(visits: Iterable<Visit>): Finding[] {
  const problems: Finding[] = [];
  for (const { findings } of visits) {
    if (findings.length === 0) continue;
    for (const finding of findings) if (isProblem(finding.verdict.status)) problems.push(finding);
  }
  return problems;
}

/** What a tree with its healthy branches folded shows: the starts, all that is troubled, and what is next to those. */
function unfolded(open: readonly Visit[]): Set<Visit> {
  return new Set(open.flatMap((visit) => [visit, ...visit.inner, ...visit.edges.flatMap(({ targets }) => targets)]));
}

/** Brings in what may have caused the problems, and lies outside what was asked for. */
function addSuspects(expansion: Expansion, problems: readonly Finding[]): void {
  const serious = problems.filter(({ counted, verdict }) => counted && verdict.status !== 'WARN');
  for (const [{ node }, findings] of indexBy(serious, ({ visit }) => visit)) {
    for (const affects of new Set(findings.map((finding) => finding.affects))) {
      for (const suspect of node.suspects(affects)) expansion.whole(suspect);
    }
    for (const guard of node.guards()) expansion.own(guard);
  }
}

/** Checks the nodes and all that they depend on, and finds the root causes. */
export async function walk(starts: readonly Node[], options: WalkOptions = {}): Promise<Walk> {
  const { brief = false, folded = false } = options;
  const named = starts.length === 1 ? starts[0]?.subjects : starts.flatMap(({ subjects }) => subjects ?? []);
  const about = starts.every(({ subjects }) => subjects) ? named : undefined;
  const usage = new Usage(new Set(options.wildcard ? [] : named));
  const expansion = new Expansion();
  const entered = starts.map((node) => expansion.whole(node));
  const wanted = [...expansion.visits.values()];
  const gaps = new Gaps(starts[0]?.tree.consumers.noun ?? '');
  const readAndJudge = async (gapsOf: (visit: Visit) => Gaps | undefined): Promise<void> =>
    (await expansion.read(usage)).forEach((visit) => {
      judge(visit, { usage, keepAll: folded ? visit === entered[0] : !brief, gaps: gapsOf(visit) });
    });
  const guards = new Set(starts.flatMap((node) => node.guards().map((guard) => expansion.own(guard))));
  await readAndJudge((visit) => (overlap(visit.subjects, about) ? gaps : undefined));

  const tally = new Tally();
  const troubled = markCounted(entered.map((visit) => tally.viewOf(visit)));
  for (const finding of problemsIn(guards)) {
    if (finding.verdict.status === 'FAIL' && overlap(finding.affects, about)) finding.counted = true;
  }
  addSuspects(expansion, problemsIn(wanted));
  await readAndJudge(() => undefined);

  const problems = problemsIn(expansion.visits.values());
  linkCauses(problems, expansion.visits, tally);
  const counted = problems.filter((problem) => problem.counted);
  // What a fault leaves unread is listed nowhere else.
  for (const { verdict, explainedBy, check, visit, affects } of counted) {
    if (verdict.status === 'UNKNOWN' && explainedBy) gaps.add({ why: verdict.summary }, check.id, visit, affects);
  }
  // A guard or a suspect is shown only where it turned out to matter.
  const blamed = new Set(counted.map(({ visit }) => visit));
  const shown = wanted.concat([...expansion.visits.values()].slice(wanted.length).filter((visit) => blamed.has(visit)));
  const isOpen = (visit: Visit): boolean => blamed.has(visit) || isProblem(tally.statusOf(visit));
  const listed = folded ? unfolded([...entered, ...shown.filter(isOpen)]) : brief && new Set([...troubled, ...blamed]);
  const scope = starts.length === 1 ? about : undefined;
  const listedStatus = (visit: Visit): Status | undefined =>
    listed && !listed.has(visit)
      ? undefined
      : tally.statusOf(visit, overlap(visit.subjects, scope) ? scope : undefined);
  const statuses = [...entered.map((visit) => tally.statusOf(visit)), ...counted.map(({ verdict }) => verdict.status)];
  const blames = causesOf(problems, 'FAIL');
  return {
    status: statuses.reduce(worse, 'SKIP'),
    rootCauses: blames.map(({ cause }) => cause),
    warnings: causesOf(problems, 'WARN').map(({ cause }) => cause),
    unknowns: causesOf(problems, 'UNKNOWN').map(({ cause }) => cause),
    blames,
    notExamined: gaps.list(),
    idle: entered.every((visit) => visit.idle !== undefined),
    ...listResults(shown, listedStatus, brief),
    walked: wanted.map(({ node }) => node),
    statusOf: (node, from) => {
      const visit = expansion.visits.get(node);
      return visit && tally.statusOf(visit, from);
    },
  };
}
