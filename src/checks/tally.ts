import { read } from '../base/reading.js';
import { type Check, defineCheck, fail } from './check.js';
import { outcomeOf } from './dependency.js';
import type { Node } from './node.js';
import { Pending } from './pending.js';
import { isProblem, type Status, worse } from './status.js';
import { type DependencyEdge, type Finding, type Ports, sharePort, type Visit } from './visit.js';

/** A dependency that leaves its node for another port is about that port from there on. */
function portsAcross(edge: DependencyEdge, target: Visit, ports: Ports): Ports {
  const { subjects } = target;
  return edge.dependency.path.up > 0 && !sharePort(subjects, ports) ? subjects : ports;
}

function statusesAcross(edge: DependencyEdge, ports: Ports): Status[] {
  return edge.targets.map((target) => statusOf(target, portsAcross(edge, target, ports)));
}

/** A node's status as seen from `from`: what touches only other ports is left out. */
export function statusOf(visit: Visit, from?: Ports): Status {
  const ports = from ?? visit.subjects;
  if (ports === visit.subjects) {
    visit.status ??= workOut(visit, ports);
    return visit.status;
  }
  if (!sharePort(visit.subjects, ports)) return 'SKIP';
  if (visit.otherPorts !== ports || !visit.otherStatus) {
    visit.otherStatus = workOut(visit, ports);
    visit.otherPorts = ports;
  }
  return visit.otherStatus;
}

function workOut(visit: Visit, ports: Ports): Status {
  const { findings, inner, edges } = visit;
  let status: Status = visit.okCount > 0 ? 'OK' : 'SKIP';
  for (let index = 0; index < findings.length; index++) {
    const { affects, verdict } = findings[index] as Finding;
    if (sharePort(affects, ports)) status = worse(status, verdict.status);
  }
  if (visit.idle) return status;
  for (let index = 0; index < inner.length; index++) status = worse(status, statusOf(inner[index] as Visit, ports));
  for (let index = 0; index < edges.length; index++) {
    const edge = edges[index] as DependencyEdge;
    status = worse(status, outcomeOf(edge.dependency, statusesAcross(edge, ports)));
  }
  return status;
}

/** A dependency such as `x != OK` can be unmet with nothing failing behind it. It is then the failure itself. */
function recordUnmet(visit: Visit, edge: DependencyEdge, statuses: readonly Status[]): void {
  const text = edge.dependency.text;
  if (visit.findings.some(({ check }) => check.name === text)) return;
  const verdict = fail(edge.targets.map(({ node }, index) => `${node.path} is ${statuses[index]}`).join(', '));
  const check: Check<Node> = defineCheck({
    id: `${visit.node.role}.${text}`,
    description: 'A dependency',
    action: `Bring it to the state that the dependency asks for: ${text}.`,
    needs: () => new Pending(read(statuses)),
    judge: () => verdict,
  });
  const unmet = { visit, check, verdict, affects: visit.serves, evidence: [], counted: true, explainedBy: undefined };
  visit.findings = [...visit.findings, unmet];
}

/** Marks the problems that make up a node's status. */
export function markCounted(visit: Visit, from?: Ports): void {
  const ports = from ?? visit.subjects;
  if ((visit.marked && visit.markedFor === ports) || !isProblem(statusOf(visit, ports))) return;
  visit.marked = true;
  visit.markedFor = ports;
  for (const finding of visit.findings) {
    if (isProblem(finding.verdict.status) && sharePort(finding.affects, ports)) finding.counted = true;
  }
  if (visit.idle) return;
  for (const inner of visit.inner) markCounted(inner, ports);
  for (const edge of visit.edges) {
    const statuses = statusesAcross(edge, ports);
    const outcome = outcomeOf(edge.dependency, statuses);
    if (!isProblem(outcome)) continue;
    edge.targets.forEach((target, index) => {
      // Under `any`, a failure does not count while another target may yet be good.
      if (outcome === 'FAIL' || statuses[index] !== 'FAIL') markCounted(target, portsAcross(edge, target, ports));
    });
    if (outcome === 'FAIL' && !statuses.includes('FAIL')) recordUnmet(visit, edge, statuses);
  }
}
