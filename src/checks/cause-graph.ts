import { addTo, getOrMake } from '../base/collections.js';
import type { Capability } from '../causes/capability.js';
import { type Demands, explain } from '../causes/explain.js';
import { allOf, type Demand, type Requirement, type Thing, thing, type Wanted } from '../causes/graph.js';
import { isBrokenByFailure } from './dependency.js';
import type { Node } from './node.js';
import { isLoneDaemon, type Problem, problemOf, SERVICE, SOUND_PARTS } from './problem.js';
import { isProblem } from './status.js';
import { outcomeAcross, type Tally, viewsBelow } from './tally.js';
import { type Edge, type Finding, overlap, type Scope, type View, type Visit } from './visit.js';

const WELL = thing<Problem>([]);

function contains(outer: Node, inner: Node | undefined): boolean {
  return inner !== undefined && (outer === inner || contains(outer, inner.parent));
}

/** Whether two nodes lie in different things of one kind, such as two sessions or two VRFs. */
function inSiblings(a: Node, b: Node): boolean {
  for (let one: Node | undefined = a; one; one = one.parent) {
    for (let other: Node | undefined = b; other && one.key !== undefined; other = other.parent) {
      if (other !== one && other.parent === one.parent && other.role === one.role) return true;
    }
  }
  return false;
}

const demand = ({ things, atLeast }: Requirement<Problem>, capabilities: Wanted): Demand<Problem> => ({
  things,
  atLeast,
  capabilities,
});

/** What one node has around it, as one consumer sees it. */
interface Surroundings {
  /** The problems of the node itself and of those that it is part of. */
  readonly above: Thing<Problem>;
  /** The other problems of the same consumer. */
  readonly beside: Thing<Problem>;
  /** The roles that its dependencies lead to. They then say which nodes of those roles matter. */
  pinnedRoles(): ReadonlySet<string>;
  readonly dependencies: readonly {
    readonly requirement: Requirement<Problem>;
    readonly inherited: boolean;
    /** It leads to other parts of the same consumer. */
    readonly within: boolean;
  }[];
}

/** Turns a walk into things and edges. It decides nothing: `explain` does. */
class CauseGraph {
  private readonly byVisit = new Map<Visit, Problem[]>();
  private readonly byConsumer = new Map<string, Problem[]>();
  /** By the device-wide capability that they take away. A consumer is reached only by those that are no other's. */
  private readonly ofAny = new Map<Capability, Problem[]>();
  private readonly ofNoConsumer = new Map<Capability, Problem[]>();
  private readonly things = new Map<View, Thing<Problem>>();
  private readonly surroundings = new Map<Visit, Map<string | undefined, Surroundings>>();
  /** Parts of a consumer that a quorum does without. */
  private readonly spares: Node[] = [];

  constructor(
    problems: readonly Problem[],
    private readonly visits: ReadonlyMap<Node, Visit>,
    private readonly tally: Tally,
  ) {
    for (const problem of problems) {
      const { visit, affects } = problem.finding;
      addTo(this.byVisit, visit, problem);
      for (const taken of problem.takesAway.filter(({ deviceWide }) => deviceWide)) {
        addTo(this.ofAny, taken, problem);
        if (!affects || isLoneDaemon(problem.finding)) addTo(this.ofNoConsumer, taken, problem);
      }
      for (const name of affects ?? []) addTo(this.byConsumer, name, problem);
    }
    for (const visit of visits.values()) {
      if (!visit.serves || visit.edges.every(({ dependency }) => dependency.quorum === 'all')) continue;
      const held = tally
        .viewOf(visit)
        .edges.filter((edge) => edge.dependency.quorum !== 'all' && outcomeAcross(edge) !== 'FAIL');
      const targets = held.flatMap((edge) => edge.targets.map((target) => target.visit));
      // The parts of one consumer share their list of it.
      this.spares.push(...targets.filter(({ serves }) => serves === visit.serves).map(({ node }) => node));
    }
  }

  demandsOf({ finding, requires }: Problem): Demands<Problem> {
    const { visit, affects, check } = finding;
    const deviceWide: Wanted = { has: (capability) => capability.deviceWide === true && requires.has(capability) };
    const ifSymptom = (wanted: Wanted, more: Capability): Wanted =>
      check.symptom ? { has: (capability) => capability === more || wanted.has(capability) } : wanted;
    const suppliers = affects?.length ? this.ofNoConsumer : this.ofAny;
    let anywhere: Problem[] = [];
    for (const [capability, problems] of suppliers) if (requires.has(capability)) anywhere = anywhere.concat(problems);
    return (affects?.length ? affects : [undefined]).map((consumer) => {
      const { beside, above, dependencies, pinnedRoles } = this.around(visit, consumer);
      const isPinned = ({ finding: other }: Problem): boolean => pinnedRoles().has(other.visit.node.role);
      const reaching = anywhere.filter(
        (other) => !isPinned(other) && !inSiblings(other.finding.visit.node, visit.node),
      );
      // An inherited edge within the consumer adds to `beside` only what is no consumer's.
      const leadingFurther =
        check.symptom || anywhere.some(isPinned)
          ? dependencies
          : dependencies.filter(({ inherited, within }) => !(inherited && within));
      return [
        demand(allOf(thing(reaching)), deviceWide),
        demand(allOf(beside), ifSymptom(requires, SOUND_PARTS)),
        demand(allOf(above), requires),
        ...leadingFurther.map(({ requirement, inherited, within }) => {
          // What a consumer's parts need by name, such as light, they get from each other and from no other consumer.
          const wanted = inherited && consumer !== undefined ? deviceWide : requires;
          return demand(requirement, ifSymptom(wanted, within ? SOUND_PARTS : SERVICE));
        }),
      ];
    });
  }

  private around(visit: Visit, consumer: string | undefined): Surroundings {
    const byConsumer = getOrMake(this.surroundings, visit, () => new Map());
    return getOrMake(byConsumer, consumer, () => this.lookAround(visit, consumer));
  }

  private lookAround(visit: Visit, consumer: string | undefined): Surroundings {
    const scope = consumer === undefined ? undefined : [consumer];
    const line: Visit[] = [];
    for (let node: Node | undefined = visit.node; node; node = node.parent) {
      const holder = this.visits.get(node);
      if (holder) line.push(holder);
    }
    const edges = line.flatMap((holder) => this.edgesFor(visit, holder, scope));
    let pinned: ReadonlySet<string> | undefined;
    const sameConsumer = consumer === undefined ? [] : (this.byConsumer.get(consumer) ?? []);
    return {
      above: thing(line.flatMap((holder) => this.problemsAt(holder, scope))),
      beside: thing(sameConsumer.filter(({ finding }) => this.isNeededBy(visit, finding.visit))),
      pinnedRoles: () => {
        pinned ??= new Set([...this.behind(edges)].map(({ node }) => node.role));
        return pinned;
      },
      dependencies: edges.map((edge) => ({
        requirement: this.requirementOf(edge),
        inherited: edge.inherited,
        within: scope !== undefined && edge.targets.some((target) => overlap(target.visit.serves ?? [], scope)),
      })),
    };
  }

  /** The dependencies of `holder` that `visit`, which is it or a part of it, has too. */
  private edgesFor(visit: Visit, holder: Visit, scope: Scope): (Edge<View> & { readonly inherited: boolean })[] {
    if (holder.edges.length === 0) return [];
    const inherited = holder !== visit;
    // A node's rule for its own children says when it is well, and not that each child needs the others.
    const isInward = ({ visit: target }: View): boolean => !holder.subjects && contains(holder.node, target.node);
    return this.tally
      .viewOf(holder, scope)
      .edges.filter(
        ({ dependency, targets }) => isBrokenByFailure(dependency) && !(inherited && targets.some(isInward)),
      )
      .map((edge) => ({ ...edge, inherited }));
  }

  private behind(edges: readonly Edge<View>[]): Set<Visit> {
    const views = new Set(edges.flatMap(({ targets }) => targets));
    for (const view of views) for (const next of viewsBelow(view)) views.add(next);
    return new Set([...views].map(({ visit }) => visit));
  }

  /** The parts of one consumer all need each other, but for a spare, and for a layer that runs over the other. */
  private isNeededBy(visit: Visit, other: Visit): boolean {
    if (this.spares.some((spare) => contains(spare, other.node) && !contains(spare, visit.node))) return false;
    const isLayer = other !== visit && other.edges.length > 0 && other.node.parent?.subjects !== undefined;
    return !isLayer || contains(other.node, visit.node) || !this.behind(this.tally.viewOf(other).edges).has(visit);
  }

  private problemsAt(visit: Visit, scope: Scope): Problem[] {
    const all = this.byVisit.get(visit) ?? [];
    return all.filter(({ finding: { affects } }) => affects?.length === 0 || overlap(affects, scope));
  }

  private requirementOf({ dependency: { quorum }, targets }: Edge<View>): Requirement<Problem> {
    const things = targets.filter(({ status }) => status !== 'SKIP').map((view) => this.thingOf(view));
    return { things, atLeast: quorum === 'all' ? things.length : quorum };
  }

  private thingOf(view: View): Thing<Problem> {
    if (!isProblem(view.status)) return WELL;
    const known = this.things.get(view);
    if (known) return known;
    const requirements: Requirement<Problem>[] = [];
    const made = { failures: this.problemsAt(view.visit, view.scope), requirements };
    this.things.set(view, made);
    if (view.inner.length > 0) requirements.push(allOf(...view.inner.map((inner) => this.thingOf(inner))));
    for (const edge of view.edges) if (isBrokenByFailure(edge.dependency)) requirements.push(this.requirementOf(edge));
    return made;
  }
}

/** Links each counted problem to its cause. A cause that was met outside what was asked for then counts too. */
export function linkCauses(findings: readonly Finding[], visits: ReadonlyMap<Node, Visit>, tally: Tally): void {
  if (!findings.some(({ counted }) => counted)) return;
  const problems = findings.map(problemOf);
  const graph = new CauseGraph(problems, visits, tally);
  const counted = problems.filter(({ finding }) => finding.counted);
  for (const [{ finding }, { by, unread }] of explain(counted, (problem) => graph.demandsOf(problem))) {
    finding.counted = true;
    finding.explainedBy = by?.finding;
    finding.unconfirmedBy = unread?.finding;
  }
}
