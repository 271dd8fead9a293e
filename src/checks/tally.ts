import { getOrMake } from '../base/collections.js';
import { outcomeOf } from './dependency.js';
import { type Status, worse } from './status.js';
import { type Edge, overlap, type Scope, type View, type Visit } from './visit.js';

const NONE: readonly never[] = [];

function openView(visit: Visit, scope: Scope): View {
  return { visit, scope, inner: NONE, edges: NONE, status: 'SKIP', state: 'open' };
}

const isSettled = ({ state }: View): boolean => state === 'settled';

const withStatus = (status: Status, view: View): Status => worse(status, view.status);
const withOutcome = (status: Status, edge: Edge<View>): Status => worse(status, outcomeAcross(edge));

function statusFrom({ visit, scope, inner, edges }: View): Status {
  let status: Status = visit.okCount > 0 ? 'OK' : 'SKIP';
  if (visit.findings.length > 0) {
    for (const { affects, verdict } of visit.findings)
      if (overlap(affects, scope)) status = worse(status, verdict.status);
  }
  return edges.reduce(withOutcome, inner.reduce(withStatus, status));
}

export function outcomeAcross({ dependency, targets }: Edge<View>): Status {
  return outcomeOf(
    dependency,
    targets.map(({ status }) => status),
  );
}

export function viewsBelow({ inner, edges }: View): readonly View[] {
  return edges.length === 0 ? inner : [...inner, ...edges.flatMap(({ targets }) => targets)];
}

function repeat(views: readonly View[], next: (view: View) => Status): void {
  for (let changed = true; changed; ) {
    changed = false;
    for (const view of views) {
      const status = next(view);
      changed ||= status !== view.status;
      view.status = status;
    }
  }
}

/** Nodes that require each other are taken to be well, as far as anything was judged, until a verdict shows otherwise. */
function settleCircles(views: readonly View[]): void {
  const isJudged = (view: View): boolean => [view, ...viewsBelow(view)].some(({ status }) => status !== 'SKIP');
  repeat(views, (view) => (isJudged(view) ? 'OK' : 'SKIP'));
  for (const view of views) view.status = statusFrom(view);
  repeat(views, (view) => worse(view.status, statusFrom(view)));
  for (const view of views) view.state = 'settled';
}

/** Works out statuses. A shared part has one for each consumer, so that a sibling's fault does not count. */
export class Tally {
  private readonly others = new Map<Visit, Map<Scope | string, View>>();
  private circular: View[] = [];

  statusOf(visit: Visit, from?: Scope): Status {
    return this.viewOf(visit, from).status;
  }

  /** Without `from`, on the node's own terms. */
  viewOf(visit: Visit, from?: Scope): View {
    const view = this.build(visit, from);
    if (this.circular.length > 0) {
      settleCircles(this.circular);
      this.circular = [];
    }
    return view;
  }

  private build(visit: Visit, from: Scope): View {
    const scope = from ?? visit.subjects;
    if (scope === visit.subjects) {
      if (visit.ownView) return visit.ownView;
      visit.ownView = openView(visit, scope);
      return this.fill(visit.ownView);
    }
    if (!overlap(visit.subjects, scope)) {
      return { visit, scope, inner: NONE, edges: NONE, status: 'SKIP', state: 'settled' };
    }
    const views = getOrMake(this.others, visit, () => new Map());
    const key = scope?.length === 1 ? scope[0] : scope;
    const known = views.get(key);
    if (known) return known;
    const view = openView(visit, scope);
    views.set(key, view);
    return this.fill(view);
  }

  private fill(view: View): View {
    const { visit, scope } = view;
    if (!visit.idle) {
      if (visit.inner.length > 0) view.inner = visit.inner.map((inner) => this.build(inner, scope));
      if (visit.edges.length > 0) view.edges = visit.edges.map((edge) => this.across(edge, scope));
    }
    view.status = statusFrom(view);
    const settled = view.inner.every(isSettled) && view.edges.every(({ targets }) => targets.every(isSettled));
    view.state = settled ? 'settled' : 'circular';
    if (view.state === 'circular') this.circular.push(view);
    return view;
  }

  /** A dependency that leaves its node for another consumer is about that one from there on. */
  private across({ dependency, targets }: Edge<Visit>, scope: Scope): Edge<View> {
    const leaves = ({ subjects }: Visit): boolean => dependency.path.up > 0 && !overlap(subjects, scope);
    return { dependency, targets: targets.map((target) => this.build(target, leaves(target) ? undefined : scope)) };
  }
}
