import { valueIn } from '../base/reading.js';
import type { Answer, Waits } from '../schema/store.js';
import type { Idleness, Node } from './node.js';

/** Which consumers are in use, for one walk. */
export class Usage {
  private readonly answers = new Map<string, Answer<Idleness | undefined>>();

  /** `named` are the consumers that the user asked for by name. */
  constructor(private readonly named: ReadonlySet<string> = new Set()) {}

  ask({ tree, serves = [] }: Node, waits: Waits): void {
    const idleness = tree.consumers.usage?.idleness;
    if (!idleness) return;
    for (const name of serves) {
      if (!this.answers.has(name)) this.answers.set(name, idleness.ask(name, tree.readings, waits));
    }
  }

  whyIdle(name: string): string | undefined {
    const answer = this.answers.get(name);
    const idleness = answer && valueIn(answer.reading);
    return idleness?.unlessNamed && this.named.has(name) ? undefined : idleness?.reason;
  }

  /** Why none of a node's consumers is in use, if none is. */
  whyAllIdle(node: Node, names: readonly string[]): string | undefined {
    let reason: string | undefined;
    for (const name of names) {
      reason = this.whyIdle(name);
      if (reason === undefined) return undefined;
    }
    return reason ?? `no ${node.tree.consumers.noun} uses it`;
  }
}
