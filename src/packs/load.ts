import { realpathSync } from 'node:fs';
import { indexBy } from '../base/collections.js';
import { type Additions, type Extender, plainTree } from '../checks/node.js';
import type { Extension, ExtensionContext } from '../host/options.js';
import { dependenciesOf, dependenciesOn } from './dependencies.js';
import { discoverKeys, keysUnder, listingCheck } from './discovery.js';
import { adaptDriver } from './driver.js';
import { membersOf } from './members.js';
import { Shape } from './names.js';
import { childGroup, PackTreeNode, whyNot } from './node.js';
import { settingsOf } from './settings.js';
import { readPack, type Source } from './source.js';
import type { Pack, PackWhen } from './types.js';

function identityOf(given: string | Pack): string | Pack {
  try {
    return typeof given === 'string' ? realpathSync(given) : given;
  } catch {
    // Reading it says what is wrong.
    return given;
  }
}

const byRole = <T extends { readonly at: string }>(items: readonly T[]): Map<string, T[]> =>
  indexBy(items, ({ at }) => at);

function rootsOf(sources: readonly Source[]): Extension['roots'] {
  return Object.fromEntries(
    sources
      .flatMap(({ pack }) => pack.root ?? [])
      .map((root) => [
        root.name,
        (_: ExtensionContext, extenders: readonly Extender[]) => new PackTreeNode(plainTree(extenders), root),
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
    const listings = byRole(members.discovered.map((one) => ({ ...one.node, check: listingCheck(one, context) })));
    const cmds = byRole(members.cmds.map(({ at, when, make }) => ({ at, when, cmd: make(context) })));
    return (node): Additions | undefined => {
      const { role } = node;
      if (![checks, cmds, nodes, dependencies].some((added) => added.has(role))) return undefined;
      const own = dependencies.get(role) ?? [];
      let resolved: ReturnType<typeof dependenciesOn> | undefined;
      const resolve = () => {
        resolved ??= dependenciesOn(node, own);
        return resolved;
      };
      const here = <T extends { readonly when?: PackWhen }>(items: readonly T[] = []): T[] =>
        items.filter(({ when }) => !whyNot(when, node));
      return {
        cmds: here(cmds.get(role)).map(({ cmd }) => cmd),
        children: here(nodes.get(role)).map((child) => childGroup(node, child, () => keysUnder(node, child.name))),
        // Later, since resolving a path needs the children that are only being added now.
        get dependencies() {
          return resolve().texts;
        },
        get checks() {
          const written = [...(checks.get(role) ?? []), ...here(listings.get(role))].map(({ check }) => check);
          return own.some(({ discovered }) => discovered) ? [...written, ...resolve().dangling] : written;
        },
      };
    };
  }

  const drivers = sources.flatMap(({ pack, place }) =>
    (pack.drivers ?? []).map((driver, at) => adaptDriver(driver, place.at('drivers', at))),
  );
  return {
    ...settingsOf(sources, members.inCommands),
    roots: rootsOf(sources),
    drivers,
    extender,
    discover: (root, context) => discoverKeys(members.discovered, root, context, shape.roles),
  };
}
