import { realpathSync } from 'node:fs';
import type { Additions, Extender } from '../checks/node.js';
import type { Extension, ExtensionContext } from '../host/options.js';
import { dependenciesOf, dependenciesOn } from './dependencies.js';
import { adaptDriver } from './driver.js';
import { membersOf } from './members.js';
import { Shape } from './names.js';
import { childGroup, PackTreeNode, whyNot } from './node.js';
import { settingsOf } from './settings.js';
import { readPack, type Source } from './source.js';
import type { Pack } from './types.js';

function identityOf(given: string | Pack): string | Pack {
  try {
    return typeof given === 'string' ? realpathSync(given) : given;
  } catch {
    // Reading it says what is wrong.
    return given;
  }
}

function byRole<T extends { readonly at: string }>(items: readonly T[]): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) groups.set(item.at, [...(groups.get(item.at) ?? []), item]);
  return groups;
}

function rootsOf(sources: readonly Source[]): Extension['roots'] {
  return Object.fromEntries(
    sources
      .flatMap(({ pack }) => pack.root ?? [])
      .map((root) => [
        root.name,
        (_: ExtensionContext, extenders: readonly Extender[]) =>
          new PackTreeNode(undefined, root, undefined, extenders),
      ]),
  );
}

/** Reads packs, each a path or an object, and checks them together. The result serves any number of hosts. */
export async function loadPacks(packs: readonly (string | Pack)[]): Promise<Extension> {
  const sources: Source[] = [];
  const identities = packs.map(identityOf);
  for (const [at, given] of packs.entries()) {
    if (identities.indexOf(identities[at] as Pack) === at) sources.push(await readPack(given, at));
  }
  const shape = new Shape(sources);
  const members = await membersOf(sources, shape);
  const nodes = byRole(sources.flatMap(({ pack }) => pack.nodes ?? []));
  const dependencies = byRole(dependenciesOf(sources, shape));

  function extender(context: ExtensionContext): Extender {
    const checks = byRole(members.checks.map(({ at, make }) => ({ at, check: make(context) })));
    const cmds = byRole(members.cmds.map(({ at, when, make }) => ({ at, when, cmd: make(context) })));
    return (node): Additions | undefined => {
      const { role } = node;
      if (![checks, cmds, nodes, dependencies].some((added) => added.has(role))) return undefined;
      let texts: string[] | undefined;
      return {
        checks: checks.get(role)?.map(({ check }) => check),
        cmds: cmds.get(role)?.flatMap(({ when, cmd }) => (whyNot(when, node) ? [] : cmd)),
        children: nodes.get(role)?.flatMap((child) => (whyNot(child.when, node) ? [] : childGroup(node, child))),
        // Later, since resolving a path needs the children that are only being added now.
        get dependencies() {
          texts ??= dependenciesOn(node, dependencies.get(role) ?? []);
          return texts;
        },
      };
    };
  }

  const drivers = sources.flatMap(({ pack, place }) =>
    (pack.drivers ?? []).map((driver, at) => adaptDriver(driver, place.at('drivers', at).where)),
  );
  return { ...settingsOf(sources, members.inCommands), roots: rootsOf(sources), drivers, extender };
}
