import { valueIn } from '../base/reading.js';
import type { Waits } from '../schema/store.js';
import type { Node } from './node.js';

/** Which consumers are in use, for one walk. */
export class Usage {
  private readonly asked = new Set<string>();
  /** A consumer's nodes come one after another, and share their list. */
  private lastAsked: readonly string[] | undefined;
  private readonly reasons = new Map<string, string | undefined>();

  /** `named` are the consumers that the user asked for by name. */
  constructor(private readonly named: ReadonlySet<string>) {}

  ask({ tree, serves = [] }: Node, waits: Waits): void {
    if (serves === this.lastAsked) return;
    this.lastAsked = serves;
    for (const name of serves) {
      if (this.asked.has(name)) continue;
      this.asked.add(name);
      for (const ask of tree.consumers.usage?.idleness.asks ?? []) ask(name, tree.readings, waits);
    }
  }

  whyIdle({ tree }: Node, name: string): string | undefined {
    if (!this.reasons.has(name)) {
      const reading = tree.consumers.usage?.idleness.get(name, tree.readings);
      const idleness = reading && valueIn(reading);
      this.reasons.set(name, idleness?.unlessNamed && this.named.has(name) ? undefined : idleness?.reason);
    }
    return this.reasons.get(name);
  }

  /** Why none of a node's consumers is in use, if none is. */
  whyAllIdle(node: Node, names: readonly string[]): string | undefined {
    let reason: string | undefined;
    for (let at = 0; at < names.length; at++) {
      reason = this.whyIdle(node, names[at] as string);
      if (reason === undefined) return undefined;
    }
    return reason ?? `no ${node.tree.consumers.noun} uses it`;
  }
}
