import type { Node } from '../checks/node.js';
import { checkPlaceholders } from './placeholders.js';
import type { Place } from './source.js';

/** What one check or command of a pack can refer to. */
export class Scope {
  constructor(
    readonly place: Place,
    private readonly role: string,
    private readonly placeholders: readonly string[],
    /** Collects the names whose values go into a command. */
    readonly inCommands: Set<string>,
    /** A built-in node of the role, or of the nearest role above it. Absent under a pack's own root. */
    readonly specimen: Node | undefined,
  ) {}

  /** Gives the text back, once its placeholders are known to exist. `keys` lead to it from the member. */
  template(text: string, ...keys: PropertyKey[]): string {
    this.place.at(...keys).attempt(() => checkPlaceholders(text, this.placeholders, this.role));
    return text;
  }

  with(placeholder: string): Scope {
    return new Scope(this.place, this.role, [...this.placeholders, placeholder], this.inCommands, this.specimen);
  }
}
