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

/** The roles on the way from one to another, through children and the dependencies that always hold. */
function routeTo(
  wanted: string,
  from: string,
  next: (role: string) => string[],
  seen: Set<string>,
): string[] | undefined {
  if (from === wanted) return [from];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const role of next(from)) {
    const rest = routeTo(wanted, role, next, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

/** Refuses those that lead nowhere, or round in a circle, on any device. */
export function dependenciesOf(sources: readonly Source[], shape: Shape): PackDependency[] {
  const needed = new Map<string, Set<string>>();
  const next = (name: string): string[] => [
    ...roleNamed(name, shape.roles).children.map(({ role }) => role),
    ...(needed.get(name) ?? []),
  ];
  return sources.flatMap(({ pack, place: file }) =>
    Object.entries(pack.dependencies ?? {}).flatMap(([at, entries]) => {
      file.at('dependencies', at).attempt(() => roleNamed(at, shape.roles));
      return entries.map((entry, index) => {
        const place = file.at('dependencies', at, index);
        const { needs, when } = typeof entry === 'string' ? { needs: entry, when: undefined } : entry;
        shape.checkWhen(when, place);
        const [target, other] = place.attempt(() => checkDependency(at, needs, shape.roles));
        if (target && !other && !when && !needed.get(at)?.has(target)) {
          const route = routeTo(at, target, next, new Set());
          if (route)
            throw place.error(`dependency "${clip(needs, 120)}" makes a cycle: ${[at, ...route].join(' -> ')}`);
          needed.set(at, (needed.get(at) ?? new Set<string>()).add(target));
        }
        return { at, when, dependency: parseDependency(needs), place };
      });
    }),
  );
}

/** The texts for one node. What only a device can show to be wrong is reported at the pack's line too. */
export function dependenciesOn(node: Node, all: readonly PackDependency[]): string[] {
  return all
    .filter(({ when }) => !whyNot(when, node))
    .map(({ dependency: { text, path }, place }) => {
      try {
        resolve(node, path);
      } catch (error) {
        const hint = '"when" keeps it to the devices that have the part';
        throw place.error(
          `dependency "${clip(text, 120)}" of ${node.path} leads nowhere: ${messageOf(error)}; ${hint}`,
        );
      }
      return text;
    });
}
