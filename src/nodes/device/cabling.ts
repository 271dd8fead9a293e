import type { Port } from '../../readings/layout.js';
import { mayBeSameEnd, parseCable } from '../../readings/neighbour.js';
import type { Neighbour } from '../../readings/port.js';

/** What the user says is at the far end of one port. */
export class Cabling {
  private readonly known = new Map<string, readonly Neighbour[]>();

  constructor(
    private readonly port: Port,
    private readonly setting: (key: string) => string | undefined,
  ) {}

  /** The far ends that one of the two settings gives for this port, by its name or an alias in any letter case. */
  listedIn(setting: 'cable' | 'far_cable'): readonly Neighbour[] {
    const text = this.setting(setting);
    if (text === undefined) return [];
    let ends = this.known.get(text);
    if (!ends) {
      const names = [this.port.name, ...(this.port.aliases ?? [])].map((name) => `${name.toLowerCase()}=`);
      const own = text.split('\n').filter((cable) => names.some((name) => cable.toLowerCase().startsWith(name)));
      ends = own.map((cable) => parseCable(cable).far);
      this.known.set(text, ends);
    }
    return ends;
  }

  /** This end's own entry wins; far ends that disagree count for nothing. */
  get neighbour(): Neighbour | undefined {
    const [own] = this.listedIn('cable');
    if (own) return own;
    const [first, ...others] = this.listedIn('far_cable');
    return first && others.every((other) => mayBeSameEnd(first, other)) ? first : undefined;
  }
}
