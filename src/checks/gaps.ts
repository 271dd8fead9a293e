import type { Gap } from '../base/reading.js';
import { clip, plural } from '../base/text.js';
import type { NotExamined } from './report.js';
import type { Scope, Visit } from './visit.js';

const MOST_NAMED = 4;
const MOST_LISTED = 100;

interface Extent {
  readonly things: Set<string>;
  readonly consumers: Set<string>;
  readonly nodes: Set<string>;
}

function placesText(places: ReadonlySet<string>, noun: string): string[] {
  return places.size > MOST_NAMED ? [plural(places.size, noun)] : [...places];
}

/** What a walk did not examine, with one entry for each reason. */
export class Gaps {
  private readonly byReason = new Map<string, Extent>();

  /** `noun` is what a consumer is called. */
  constructor(private readonly noun: string) {}

  /** `thing` is the check that met the gap. */
  add({ what, why }: Gap, thing: string, { node }: Visit, consumers: Scope): void {
    let extent = this.byReason.get(why);
    if (!extent) {
      extent = { things: new Set(), consumers: new Set(), nodes: new Set() };
      this.byReason.set(why, extent);
    }
    extent.things.add(what ?? thing);
    if (consumers?.length) for (const name of consumers) extent.consumers.add(name);
    else if (node.key !== undefined) extent.nodes.add(node.name);
  }

  list(): NotExamined[] {
    // What concerns the consumers comes first, since a short report shows only the first few.
    const rank = ({ consumers }: Extent): number => Number(consumers.size > 0);
    const sorted = [...this.byReason].sort(([, a], [, b]) => rank(b) - rank(a));
    const all = sorted.map(([why, { things, consumers, nodes }]): NotExamined => {
      const what = [...things].join(', ');
      const where = [...placesText(consumers, this.noun), ...placesText(nodes, 'part')].join(', ');
      return { what, why: clip(why, 500), ...(where && { where }) };
    });
    const more = all.length - MOST_LISTED;
    if (more <= 0) return all;
    return [...all.slice(0, MOST_LISTED), { what: 'further checks', why: `${more} more reasons are not listed` }];
  }
}
