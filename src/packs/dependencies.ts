import { messageOf } from '../base/errors.js';
import { clip } from '../base/text.js';
import { type Dependency, parseDependency } from '../checks/dependency.js';
import type { Node } from '../checks/node.js';
import { checkDependency, roleNamed } from '../nodes/roles.js';
import { resolve } from '../tree/resolve.js';
import type { Shape } from './names.js';
import { whyNot } from './node.js';
import type { Place, Source } from './source.js';
import type { PackWhen } from './types.js';

export interface PackDependency {
  readonly at: string;
  readonly when?: PackWhen;
  readonly dependency: Dependency;
  readonly place: Place;
}

/** Refuses those that lead nowhere on any device. */
export function dependenciesOf(sources: readonly Source[], shape: Shape): PackDependency[] {
  return sources.flatMap(({ pack, place: file }) =>
    Object.entries(pack.dependencies ?? {}).flatMap(([at, entries]) => {
      file.at('dependencies', at).attempt(() => roleNamed(at, shape.roles));
      return entries.map((entry, index) => {
        const place = file.at('dependencies', at, index);
        const { needs, when } = typeof entry === 'string' ? { needs: entry, when: undefined } : entry;
        shape.checkWhen(when, place);
        place.attempt(() => checkDependency(at, needs, shape.roles));
        return { at, when, dependency: parseDependency(needs), place };
      });
    }),
  );
}

function holds(outer: Node, inner: Node | undefined): boolean {
  return inner !== undefined && (outer === inner || holds(outer, inner.parent));
}

/** The texts for one node. What only a device can show to be wrong is reported at the pack's line too. */
export function dependenciesOn(node: Node, all: readonly PackDependency[]): string[] {
  return all
    .filter(({ when }) => !whyNot(when, node))
    .map(({ dependency: { text, path }, place }) => {
      const wrong = (why: string) => place.error(`dependency "${clip(text, 120)}" of ${node.path} ${why}`);
      let targets: Node[];
      try {
        targets = resolve(node, path);
      } catch (error) {
        throw wrong(`leads nowhere: ${messageOf(error)}; "when" keeps it to the devices that have the part`);
      }
      const outer = targets.find((target) => holds(target, node));
      if (outer) throw wrong(`makes a cycle, since it is part of ${outer.path}`);
      return text;
    });
}
