import { getOrMake } from '../base/collections.js';
import { InputError } from '../base/errors.js';
import { INPUT_LIMITS, overLimit } from '../base/limits.js';
import { type Ask, allCome, asksOf, type Waits } from '../schema/store.js';
import { resolve } from '../tree/resolve.js';
import type { Check } from './check.js';
import { parseDependency } from './dependency.js';
import type { BoundDependency, Node } from './node.js';
import type { Usage } from './usage.js';
import { Visit } from './visit.js';

function bind(node: Node, text: string): BoundDependency {
  const dependency = parseDependency(text);
  try {
    return { dependency, targets: resolve(node, dependency.path) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`dependency "${text}" of ${node.path} leads nowhere: ${error.message}`);
  }
}

/** A node's dependencies with the nodes that each one names. A dangling path is an error. */
export function dependenciesOf(node: Node): readonly BoundDependency[] {
  const wired = node.wiredDependencies();
  const written = node.writtenDependencies;
  if (written.length === 0) return wired;
  const texts = node.dependencies;
  return texts.map((text) => wired.find(({ dependency }) => dependency.text === text) ?? bind(node, text));
}

const asksByChecks = new WeakMap<readonly Check<Node>[], readonly Ask<Node>[]>();

/** Nodes of one kind share their list of checks, and the checks share most of their readings. */
function asksFor(checks: readonly Check<Node>[]): readonly Ask<Node>[] {
  return getOrMake(asksByChecks, checks, () => asksOf(checks.map(({ inputs }) => inputs)));
}

/** The nodes that a walk reaches, each once. Nothing is read until the whole shape is known to be sound. */
export class Expansion {
  readonly visits = new Map<Node, Visit>();
  private unread: Visit[] = [];
  private depth = 0;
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

  /** The node with its children, what it includes, and its dependencies, which may lead back to it. */
  whole(node: Node): Visit {
    const visit = this.own(node);
    if (visit.whole) return visit;
    if (this.depth >= INPUT_LIMITS.dependencyDepth) {
      throw overLimit(node.path, 'dependency depth', INPUT_LIMITS.dependencyDepth);
    }
    visit.whole = true;
    this.depth++;
    let inner = node.children();
    const dependencies = dependenciesOf(node);
    const included = node.includes();
    if (dependencies.length > 0) {
      visit.edges = dependencies.map(({ dependency, targets }) => ({ dependency, targets: targets.map(this.enter) }));
      // A child that a dependency names counts by that dependency's rule, so that `any psu[*]` can forgive one.
      const named = new Set(dependencies.flatMap(({ targets }) => targets));
      inner = inner.filter((child) => !named.has(child));
    }
    if (included.length > 0) inner = inner.concat(included);
    if (inner.length > 0) visit.inner = inner.map(this.enter);
    this.depth--;
    return visit;
  }

  /** Asks for all that the new visits need, at once, and returns them when it has come. */
  async read(usage: Usage): Promise<Visit[]> {
    const visits = this.unread;
    this.unread = [];
    const waits: Waits = [];
    for (const visit of visits) {
      const { node } = visit;
      if (node.canBeIdle) usage.ask(node, waits);
      visit.checks = node.checks;
      const asks = asksFor(visit.checks);
      for (let at = 0; at < asks.length; at++) asks[at]?.(node, node.tree.readings, waits);
    }
    await allCome(waits);
    return visits;
  }
}
