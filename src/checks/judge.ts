import { messageOf } from '../base/errors.js';
import type { Evidence, Reading } from '../base/reading.js';
import { type Check, skip, unknown, type Verdict } from './check.js';
import type { Node, Usage } from './node.js';
import { isProblem } from './status.js';
import type { Ports, Visit } from './visit.js';

function verdictsOf(check: Check<Node>, reading: Reading<unknown>, node: Node): Verdict | readonly Verdict[] {
  if (reading.status !== 'READ') return { status: reading.status, summary: reading.reason };
  try {
    return check.judge(reading.value, node);
  } catch (error) {
    return unknown(`the check itself failed: ${messageOf(error)}`);
  }
}

function allIdle(usage: Usage, ports: readonly string[], asked: ReadonlySet<string>): string | undefined {
  let reason: string | undefined;
  for (const port of ports) {
    reason = usage.idle(port, asked.has(port));
    if (reason === undefined) return undefined;
  }
  return reason ?? 'no port uses it';
}

/** A problem's evidence includes the further readings that its check looked at. */
function fullEvidence(check: Check<Node>, node: Node, own: readonly Evidence[]): readonly Evidence[] {
  const used = check.uses?.(node).flatMap(({ reading }) => reading.evidence) ?? [];
  return used.length > 0 ? [...new Set([...own, ...used.slice(0, 8)])] : own;
}

function record(visit: Visit, check: Check<Node>, given: Verdict, read: Reading<unknown>, asked: ReadonlySet<string>) {
  let verdict = given;
  let affects: Ports = verdict.affects ?? visit.node.serves;
  let evidence = read.evidence;
  const usage = visit.usage;
  if (isProblem(verdict.status)) {
    evidence = fullEvidence(check, visit.node, evidence);
    if (usage && affects && !check.evenWhenIdle) {
      const idle = allIdle(usage, affects, asked);
      if (idle) verdict = skip(idle);
      else affects = affects.filter((port) => !usage.idle(port, asked.has(port)));
    }
  }
  visit.findings.push({ visit, check, verdict, affects, evidence, counted: false, explainedBy: undefined });
}

/** Runs a visit's checks over readings that have already come. `asked` holds the ports that the user named. */
export function judge(visit: Visit, asked: ReadonlySet<string>): void {
  const node = visit.node;
  if (visit.usage) visit.idle = allIdle(visit.usage, node.serves ?? [], asked);
  for (let index = 0; index < visit.checks.length; index++) {
    const check = visit.checks[index] as Check<Node>;
    const reading = visit.needs[index]?.reading as Reading<unknown>;
    const verdicts = visit.idle && !check.evenWhenIdle ? skip(visit.idle) : verdictsOf(check, reading, node);
    if ('status' in verdicts) record(visit, check, verdicts, reading, asked);
    else for (const verdict of verdicts) record(visit, check, verdict, reading, asked);
  }
}
