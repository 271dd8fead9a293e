import { InputError } from '../../base/errors.js';
import { clip, nearest } from '../../base/text.js';
import { parseDependency } from '../../checks/dependency.js';
import type { Node } from '../../checks/node.js';
import type { Vocabulary } from '../../platform/compile.js';
import type { Layout, Port } from '../../readings/layout.js';
import type { Step } from '../../tree/path.js';
import { LIMITS } from '../registry.js';
import { SystemNode } from './node.js';

/** A kind of node, and where it can stand in any device's tree. */
export interface Role {
  readonly parents: readonly string[];
  /** `keyed`: there may be several, as `pim[1]` or `intf[eth1/1/1]`. */
  readonly children: readonly { readonly kind: string; readonly role: string; readonly keyed: boolean }[];
  /** A node of a built-in role, to ask for its members. It reads nothing. */
  readonly specimen?: Node;
}

export type Roles = ReadonlyMap<string, Role>;

/** One of everything: a port on a PIM, and one on the main board. */
function specimenLayout(): Layout {
  const cages = [
    { pim: 1, number: 1, id: 1 },
    { number: 1, id: 2 },
  ];
  const gearboxes = cages.map((cage) => ({ ...cage }));
  const ports = cages.map(
    (cage, at): Port => ({
      name: `eth${cage.id}`,
      sdkName: `ce${cage.id}`,
      asicPort: { asic: 0, number: cage.id },
      iphy: { lanes: [0] },
      xphy: { gearbox: gearboxes[at] ?? cage, channel: 0, sysLanes: [0], lineLanes: [0] },
      module: { cage },
    }),
  );
  const box = { asics: [{ index: 0 }], pims: [1], psus: ['psu'], fans: ['fan'] };
  return { root: 'tor', os: 'none', model: 'specimen', notes: [], ...box, cages, gearboxes, ports };
}

function rolesOfSpecimen(): Roles {
  const root = new SystemNode({ layout: specimenLayout(), providers: [] });
  root.assumeSpecimens();
  const roles = new Map<string, Role>();
  const add = (node: Node): void => {
    const known = roles.get(node.role);
    const children = node.children();
    roles.set(node.role, {
      specimen: known?.specimen ?? node,
      parents: [...new Set([...(known?.parents ?? []), ...(node.parent ? [node.parent.role] : [])])],
      // A box with several ASICs numbers them.
      children: children.map(({ kind, role, key }) => ({ kind, role, keyed: key !== undefined || kind === 'asic' })),
    });
    children.forEach(add);
  };
  add(root);
  return roles;
}

let builtIn: Roles | undefined;

/** Taken from the node classes themselves, so that it cannot fall behind them. */
export function builtInRoles(): Roles {
  builtIn ??= rolesOfSpecimen();
  return builtIn;
}

export function roleNamed(name: string, roles: Roles): Role {
  const role = roles.get(name);
  if (role) return role;
  throw new InputError(`there is no role "${clip(name, 60)}"; nearest: ${nearest(name, roles.keys(), 3)}`);
}

function stepFrom({ children, specimen }: Role, step: Step): string[] {
  const name = step.name.toLowerCase();
  const named = children.filter(({ kind, keyed }) => {
    if (!keyed) return step.text.toLowerCase() === kind.toLowerCase();
    return name.startsWith(kind) && /^\d*$/.test(name.slice(kind.length));
  });
  if (named.length > 0) return named.map(({ role }) => role);
  const short = specimen?.shortcut?.(step.text.replace(/\d+/, '1'));
  if (short) return [short.role];
  // Which keys exist is known only on a device. Built-in ones are numbers, but for the names of ports.
  const takesKey = (role: string): boolean =>
    name === '' || (role === 'intf' ? /[\d*]/.test(step.text) : !builtInRoles().has(role));
  return children.filter(({ keyed, role }) => keyed && takesKey(role)).map(({ role }) => role);
}

function rootAbove(name: string, roles: Roles): string {
  const [parent] = roleNamed(name, roles).parents;
  return parent === undefined ? name : rootAbove(parent, roles);
}

/** Refuses a dependency that is malformed, or that leads nowhere on any device. Gives the roles that it can reach. */
export function checkDependency(role: string, text: string, roles: Roles = builtInRoles()): string[] {
  const root = rootAbove(role, roles);
  const { up, steps } = parseDependency(text).path;
  const nowhere = (why: string) => new InputError(`dependency "${clip(text, 120)}" leads nowhere: ${why}`);
  const absolute = up === 0 && steps[0]?.text.toLowerCase() === root;
  let reached = [absolute ? root : role];
  for (let level = 0; level < up; level++) {
    const parents = [...new Set(reached.flatMap((name) => roleNamed(name, roles).parents))];
    if (parents.length === 0) throw nowhere(`${reached[0]} has no parent`);
    reached = parents;
  }
  for (const step of absolute ? steps.slice(1) : steps) {
    const here = reached.map((name) => roleNamed(name, roles));
    const next = [...new Set(here.flatMap((from) => stepFrom(from, step)))];
    if (next.length === 0) {
      const kinds = here.flatMap(({ children }) => children.map(({ kind }) => kind));
      const hint = kinds.length > 0 ? `nearest: ${nearest(step.text, kinds)}` : 'it has no children';
      throw nowhere(`${reached[0]} has no "${clip(step.text, 60)}"; ${hint}`);
    }
    reached = next;
  }
  return reached;
}

export const vocabulary: Vocabulary = {
  limits: [...LIMITS.keys()],
  kinds: () => [...builtInRoles().keys()],
  checkDependency,
};
