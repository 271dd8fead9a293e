import { InputError } from '../base/errors.js';
import { INPUT_LIMITS, overLimit } from '../base/limits.js';
import { resolve } from '../tree/resolve.js';
import { type Dependency, parseDependency } from './dependency.js';
import type { Node } from './node.js';
import type { Pending } from './pending.js';
import { type DependencyEdge, Visit } from './visit.js';

// A sweep meets the same few hundred texts on every switch.
const parsed = new Map<string, Dependency>();
const MOST_PARSED = 10_000;

/** A node's dependencies with the nodes that each one names. A dangling path is an error. */
export function dependenciesOf(node: Node): { dependency: Dependency; targets: Node[] }[] {
  return node.dependencies.map((text) => {
    if (parsed.size > MOST_PARSED) parsed.clear();
    const dependency = parsed.get(text) ?? parseDependency(text);
    parsed.set(text, dependency);
    try {
      return { dependency, targets: resolve(node, dependency.path) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`dependency "${text}" of ${node.path} leads nowhere: ${error.message}`);
    }
  });
}

/** The nodes that a walk reaches, each once. Nothing is read until the whole shape is known to be sound. */
export class Expansion {
  readonly visits = new Map<Node, Visit>();
  private unread: Visit[] = [];
  private readonly trail: Node[] = [];

  /** Only the node's own checks. */
  own(node: Node): Visit {
    let visit = this.visits.get(node);
    if (!visit) {
      visit = new Visit(node);
      this.visits.set(node, visit);
      this.unread.push(visit);
    }
    return visit;
  }

  /** The node with its children, what it includes, and its dependencies. */
  whole(node: Node): Visit {
    const visit = this.own(node);
    if (visit.reach === 'whole') return visit;
    if (visit.reach === 'open') {
      const cycle = [...this.trail.slice(this.trail.indexOf(node)), node].map(({ path }) => path);
      throw new InputError(`dependency cycle: ${cycle.join(' -> ')}`);
    }
    if (this.trail.length >= INPUT_LIMITS.dependencyDepth) {
      throw overLimit(node.path, 'dependency depth', INPUT_LIMITS.dependencyDepth);
    }
    visit.reach = 'open';
    this.trail.push(node);
    const named = new Set<Node>();
    if (node.dependencies.length > 0) {
      for (const { dependency, targets } of dependenciesOf(node)) {
        const edge: DependencyEdge = { dependency, targets: targets.map((target) => this.whole(target)) };
        visit.edges.push(edge);
        for (const target of targets) named.add(target);
      }
    }
    // A child that a dependency names counts by that dependency's rule, so that `any psu[*]` can forgive one.
    for (const child of node.children()) if (!named.has(child)) visit.inner.push(this.whole(child));
    for (const included of node.includes()) visit.inner.push(this.whole(included));
    this.trail.pop();
    visit.reach = 'whole';
    return visit;
  }

  /** Asks for all that the new visits need, at once, and returns them when it has come. */
  async read(): Promise<Visit[]> {
    const visits = this.unread;
    this.unread = [];
    const wanted = new Set<Pending<unknown>>();
    for (const visit of visits) {
      const node = visit.node;
      visit.checks = node.checks;
      visit.usage = node.usage?.();
      if (visit.usage) for (const pending of visit.usage.readings) wanted.add(pending);
      for (const check of visit.checks) {
        const needed = check.needs(node);
        visit.needs.push(needed);
        wanted.add(needed);
        if (check.uses) for (const pending of check.uses(node)) wanted.add(pending);
      }
    }
    await Promise.all(Array.from(wanted, (pending) => pending.done));
    return visits;
  }
}
