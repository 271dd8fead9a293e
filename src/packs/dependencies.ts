import { messageOf } from '../base/errors.js';
import { clip } from '../base/text.js';
import { type Check, dependencyCheck } from '../checks/check.js';
import { parseDependency } from '../checks/dependency.js';
import type { Node } from '../checks/node.js';
import { unknown } from '../checks/verdict.js';
import { checkDependency, roleNamed } from '../nodes/system/roles.js';
import { resolve } from '../tree/resolve.js';
import type { Shape } from './names.js';
import { whyNot } from './node.js';
import { checkPlaceholders, fill, NODE_PLACEHOLDERS } from './placeholders.js';
import type { Place, Source } from './source.js';
import type { PackWhen } from './types.js';

export interface PackDependency {
  readonly at: string;
  readonly when?: PackWhen;
  /** It may hold `{key}`. */
  readonly text: string;
  /** Whether it leads anywhere is up to what a host lists, and not to the pack. */
  readonly discovered: boolean;
  readonly place: Place;
}

/** Refuses those that lead nowhere on any device. */
export function dependenciesOf(sources: readonly Source[], shape: Shape): PackDependency[] {
  return sources.flatMap(({ pack, place: file }) =>
    Object.entries(pack.dependencies ?? {}).flatMap(([at, entries]) => {
      file.at('dependencies', at).attempt(() => roleNamed(at, shape.roles));
      const offered = shape.placeholdersAt(at).filter((name) => name === 'key');
      return entries.map((entry, index) => {
        const place = file.at('dependencies', at, index);
        const { needs, when } = typeof entry === 'string' ? { needs: entry, when: undefined } : entry;
        shape.checkWhen(when, place);
        place.attempt(() => checkPlaceholders(needs, offered, at));
        const example = fill(needs, () => '1');
        const targets = place.attempt(() => checkDependency(at, example, shape.roles));
        const discovered = [...targets, ...(example === needs ? [] : [at])].some((role) => shape.isDiscovered(role));
        return { at, when, text: needs.trim(), discovered, place };
      });
    }),
  );
}

/** The texts for one node, and a check that is UNKNOWN for each whose target the host did not list. */
export function dependenciesOn(
  node: Node,
  all: readonly PackDependency[],
): { texts: string[]; dangling: Check<Node>[] } {
  const texts: string[] = [];
  const dangling: Check<Node>[] = [];
  for (const { text: written, when, discovered, place } of all) {
    if (whyNot(when, node)) continue;
    const text = fill(written, () => `${NODE_PLACEHOLDERS.key?.(node)}`);
    try {
      resolve(node, parseDependency(text).path);
      texts.push(text);
    } catch (error) {
      const hint = '"when" keeps it to the devices that have the part';
      if (!discovered) {
        throw place.error(
          `dependency "${clip(text, 120)}" of ${node.path} leads nowhere: ${messageOf(error)}; ${hint}`,
        );
      }
      const verdict = unknown(`what it depends on was not found: ${messageOf(error)}`);
      dangling.push(dependencyCheck(node.role, text, 'See why the host does not list it.', verdict));
    }
  }
  return { texts, dangling };
}
