import { messageOf } from '../base/errors.js';
import { type Reading, unreadable } from '../base/reading.js';
import type { Check } from './check.js';
import type { Gaps } from './gaps.js';
import type { Node } from './node.js';
import { isProblem } from './status.js';
import type { Usage } from './usage.js';
import { skip, unknown, unreadVerdict, type Verdict } from './verdict.js';
import { type Finding, findingOf, type Visit } from './visit.js';

function inputsOf({ inputs }: Check<Node>, node: Node): Reading<unknown> {
  try {
    return inputs.get(node, node.tree.readings);
  } catch (error) {
    return unreadable(`the check itself failed: ${messageOf(error)}`);
  }
}

function verdictsOf(
  check: Check<Node>,
  reading: Reading<unknown>,
  { node, idle }: Visit,
): Verdict | readonly Verdict[] {
  if (idle && !check.evenWhenIdle) return skip(idle);
  if (reading.status !== 'READ') return unreadVerdict(reading);
  try {
    return check.judge(reading.value, node);
  } catch (error) {
    return unknown(`the check itself failed: ${messageOf(error)}`);
  }
}

/** A problem counts only against the consumers that are in use. */
function forThoseInUse(finding: Finding, usage: Usage): Finding {
  const { visit, check, affects } = finding;
  if (!visit.node.canBeIdle || !affects || check.evenWhenIdle) return finding;
  const idle = usage.whyAllIdle(visit.node, affects);
  if (idle) return { ...finding, verdict: skip(idle) };
  const inUse = affects.filter((name) => !usage.whyIdle(visit.node, name));
  return inUse.length === affects.length ? finding : { ...finding, affects: inUse };
}

/** What a walk wants of its verdicts. */
export interface Judging {
  readonly usage: Usage;
  /** Otherwise a good verdict is only counted. */
  readonly keepAll: boolean;
  /** It is told of what was not examined. */
  readonly gaps?: Gaps;
}

function record(
  visit: Visit,
  check: Check<Node>,
  verdict: Verdict,
  { evidence }: Reading<unknown>,
  judging: Judging,
): void {
  const { serves } = visit;
  let { status } = verdict;
  if (verdict.gaps) for (const gap of verdict.gaps) judging.gaps?.add(gap, check.id, visit, verdict.affects ?? serves);
  if (isProblem(status)) {
    const finding = forThoseInUse(findingOf(visit, check, verdict, verdict.affects ?? serves, evidence), judging.usage);
    visit.findings.push(finding);
    status = finding.verdict.status;
  } else if (judging.keepAll) {
    visit.findings.push(findingOf(visit, check, verdict, serves, evidence));
  }
  if (status === 'OK') visit.okCount++;
  else if (status === 'SKIP') visit.skipCount++;
}

/** Runs a visit's checks over readings that have already come. */
export function judge(visit: Visit, judging: Judging): void {
  const { node, checks, serves } = visit;
  if (node.canBeIdle) visit.idle = judging.usage.whyAllIdle(node, serves ?? []);
  if (visit.idle && serves?.length) {
    judging.gaps?.add({ why: visit.idle }, node.tree.consumers.usage?.unexamined ?? node.role, visit, serves);
  }
  let last: unknown;
  let reading: Reading<unknown> | undefined;
  for (let at = 0; at < checks.length; at++) {
    const check = checks[at] as Check<Node>;
    if (!reading || check.inputs !== last) reading = inputsOf(check, node);
    last = check.inputs;
    const judged = verdictsOf(check, reading, visit);
    if (!Array.isArray(judged)) record(visit, check, judged as Verdict, reading, judging);
    else for (const verdict of judged) record(visit, check, verdict, reading, judging);
  }
}
