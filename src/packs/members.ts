import type { Check } from '../checks/check.js';
import type { Node } from '../checks/node.js';
import type { ExtensionContext } from '../host/options.js';
import type { Cmd } from '../tree/member.js';
import { compileCheck } from './check.js';
import { compileCmd } from './cmd.js';
import type { Discovered } from './discovery.js';
import { Names, type Shape, VERB_WORDS } from './names.js';
import { RESERVED_CHECKS } from './reserved.js';
import { Scope } from './scope.js';
import type { Place, Source } from './source.js';
import type { PackMember, PackSource, PackWhen } from './types.js';
import { compileSource } from './value-source.js';

export interface Attached<T> {
  readonly at: string;
  readonly when?: PackWhen;
  readonly make: (host: ExtensionContext) => T;
}

export interface Members {
  readonly checks: Attached<Check<Node>>[];
  readonly cmds: Attached<Cmd<Node>>[];
  readonly discovered: Discovered[];
  /** The placeholders whose values go into a command. */
  readonly inCommands: Set<string>;
}

function builtInNames(shape: Shape): { checkIds: Names; verbs: Names } {
  const roles = [...shape.roles];
  const verbs = roles.flatMap(([role, { specimen, children }]) =>
    [...VERB_WORDS, ...(specimen?.cmds ?? []).map(({ name }) => name), ...children.map(({ kind }) => kind)].map(
      (name) => `${role}.${name}`,
    ),
  );
  const checkIds = roles.flatMap(([role, { specimen }]) =>
    (specimen?.allChecks ?? []).flatMap(({ id, name }) => [id, `${role}.${name}`]),
  );
  return { checkIds: new Names('check', checkIds, RESERVED_CHECKS), verbs: new Names('verb or child', verbs) };
}

/** Checks the packs' checks and commands. */
export async function membersOf(sources: readonly Source[], shape: Shape): Promise<Members> {
  const members: Members = { checks: [], cmds: [], discovered: [], inCommands: new Set() };
  const { checkIds, verbs } = builtInNames(shape);
  const settings = sources.flatMap(({ pack }) => Object.keys(pack.settings ?? {}));
  const lineOf = ({ run = [] }: PackSource): string => JSON.stringify(run.map(String));
  const writing = new Set(sources.flatMap(({ pack }) => pack.commands?.filter(({ writes }) => writes).map(lineOf)));

  function scopeAt(role: string, source: PackSource & { writes?: boolean }, place: Place): Scope {
    if (!source.writes && writing.has(lineOf(source))) {
      throw place.at('run').error('this command is declared to write elsewhere, so it cannot be run as one that reads');
    }
    const placeholders = ['host', ...shape.placeholdersAt(role), ...settings];
    return new Scope(place, role, placeholders, members.inCommands, shape.specimenAt(role));
  }

  function scopeOf(member: PackMember & PackSource, place: Place, names: Names): Scope {
    const { at, name, when } = member;
    shape.holderNamed(at, place.at('at'));
    shape.checkWhen(when, place);
    names.claim(`${at}.${name}`, place.at('name'));
    return scopeAt(at, member, place);
  }

  for (const { pack, place } of sources) {
    for (const [index, node] of (pack.nodes ?? []).entries()) {
      if (!node.discover) continue;
      checkIds.claim(`${node.at}.${node.name}_listed`, place.at('nodes', index, 'name'));
      const scope = scopeAt(node.at, node.discover, place.at('nodes', index, 'discover'));
      members.discovered.push({ node, source: await compileSource(node.discover, scope, true), owner: pack.owner });
    }
    for (const [index, check] of (pack.checks ?? []).entries()) {
      const scope = scopeOf(check, place.at('checks', index), checkIds);
      // A check that is for other devices stays, as a SKIP that says so.
      members.checks.push({
        at: check.at,
        make: await compileCheck({ ...check, owner: check.owner ?? pack.owner }, scope),
      });
    }
    for (const [index, command] of (pack.commands ?? []).entries()) {
      const scope = scopeOf(command, place.at('commands', index), verbs);
      const make = await compileCmd({ ...command, owner: command.owner ?? pack.owner }, scope);
      members.cmds.push({ at: command.at, when: command.when, make });
    }
  }
  for (const { pack, place } of sources) {
    for (const [index, check] of (pack.checks ?? []).entries()) {
      for (const key of ['explains', 'explained_by'] as const) {
        for (const [at, id] of (check[key] ?? []).entries()) checkIds.expect(id, place.at('checks', index, key, at));
      }
    }
  }
  return members;
}
