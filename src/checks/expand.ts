import { InputError } from '../base/errors.js';
import { INPUT_LIMITS, overLimit } from '../base/limits.js';
import { resolve } from '../tree/resolve.js';
import { type Dependency, parseDependency, wiredDependency } from './dependency.js';
import type { Node } from './node.js';
import { Waiting } from './pending.js';
import { Visit } from './visit.js';

// A sweep meets the same few hundred texts on every switch.
const parsed = new Map<string, Dependency>();
const MOST_PARSED = 10_000;

/** A node's dependencies with the nodes that each one names. A dangling path is an error. */
export function dependenciesOf(node: Node): { dependency: Dependency; targets: Node[] }[] {
  return node.dependencies.map((text) => {
    const wired = node.wiredTarget?.(text);
    if (wired) return { dependency: wiredDependency(text), targets: [wired] };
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

  private readonly enter = (node: Node): Visit => this.whole(node);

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
    let inner = node.children();
    if (node.dependencies.length > 0) {
      const dependencies = dependenciesOf(node);
      visit.edges = dependencies.map(({ dependency, targets }) => ({ dependency, targets: targets.map(this.enter) }));
      // A child that a dependency names counts by that dependency's rule, so that `any psu[*]` can forgive one.
      const named = new Set(dependencies.flatMap(({ targets }) => targets));
      inner = inner.filter((child) => !named.has(child));
    }
    const included = node.includes();
    if (included.length > 0) inner = inner.concat(included);
    if (inner.length > 0) visit.inner = inner.map(this.enter);
    this.trail.pop();
    visit.reach = 'whole';
    return visit;
  }

  /** Asks for all that the new visits need, at once, and returns them when it has come. */
  async read(): Promise<Visit[]> {
    const visits = this.unread;
    this.unread = [];
    const waiting = new Waiting();
    for (const visit of visits) {
      const { node } = visit;
      const checks = node.checks;
      const usage = node.usage?.();
      visit.usage = usage;
      if (usage) waiting.addAll(usage.readings);
      if (checks.length === 0) continue;
      visit.checks = checks;
      visit.needs = checks.map((check) => {
        if (check.uses) waiting.addAll(check.uses(node));
        return check.needs(node);
      });
      waiting.addAll(visit.needs);
    }
    await waiting.done();
    return visits;
  }
}
