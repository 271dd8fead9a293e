import { dependencyCheck } from './check.js';
import { isProblem } from './status.js';
import { outcomeAcross } from './tally.js';
import { fail } from './verdict.js';
import { type Edge, findingOf, overlap, type View, type Visit } from './visit.js';

/** A dependency such as `x != OK` can be unmet with no problem behind it. It is then the problem itself. */
function recordUnmet(visit: Visit, edge: Edge<View>): void {
  const { text } = edge.dependency;
  if (visit.findings.some(({ check }) => check.name === text)) return;
  const summary = edge.targets.map((target) => `${target.visit.node.path} is ${target.status}`).join(', ');
  const verdict = { ...fail(summary), status: outcomeAcross(edge) };
  const action = `Bring it to the state that the dependency asks for: ${text}.`;
  const check = dependencyCheck(visit.node.role, text, action, verdict);
  visit.findings.push({ ...findingOf(visit, check, verdict, visit.serves, []), counted: true });
}

/** Marks the problems that make up the statuses of these views. Gives the visits that have such a status. */
export function markCounted(starts: readonly View[]): Set<Visit> {
  const troubled = new Set<View>();

  function mark(view: View): void {
    if (troubled.has(view) || !isProblem(view.status)) return;
    troubled.add(view);
    for (const finding of view.visit.findings) {
      if (isProblem(finding.verdict.status) && overlap(finding.affects, view.scope)) finding.counted = true;
    }
    view.inner.forEach(mark);
    for (const edge of view.edges) {
      const outcome = outcomeAcross(edge);
      if (!isProblem(outcome)) continue;
      // A failure does not count while enough of the other targets may yet be good.
      edge.targets.filter(({ status }) => outcome === 'FAIL' || status !== 'FAIL').forEach(mark);
      if (!edge.targets.some(({ status }) => status === outcome)) recordUnmet(view.visit, edge);
    }
  }

  starts.forEach(mark);
  return new Set([...troubled].map(({ visit }) => visit));
}
