import { InputError } from '../base/errors.js';
import { clip } from '../base/text.js';
import { type Path, parsePath } from '../tree/path.js';
import { SEVERITY, STATUSES, type Status, worse } from './status.js';

/** `..platform.xphy2 == OK`, `all lane[0-3] = OK`, `any psu[*] != FAIL`, `at least 2 fan[*] == OK`. */
export interface Dependency {
  readonly text: string;
  /** How many of its targets must hold. `any` is 1. */
  readonly quorum: number | 'all';
  readonly path: Path;
  readonly equal: boolean;
  readonly status: Status;
}

export function parseDependency(typed: string): Dependency {
  const text = typed.trim();
  const fail = (why: string): never => {
    throw new InputError(`dependency "${clip(text, 120)}": ${why}; the form is [all|any|at least N] PATH ==|!= STATUS`);
  };
  const operator = /!=|==?/.exec(text) ?? fail('there is no == or !=');
  const wanted = text.slice(operator.index + operator[0].length).trim();
  const status = STATUSES.find((known) => known === wanted.toUpperCase());
  const left = text.slice(0, operator.index).trim();
  const quantifier = /^(?:all|(any)|at\s+least\s+(\d{1,6}))\s/i.exec(left);
  const quorum = quantifier?.[1] ? 1 : quantifier?.[2] ? Number(quantifier[2]) : 'all';
  if (quorum === 0) fail('at least 0 always holds');
  const path = left.slice(quantifier?.[0].length ?? 0).trim();
  if (path === '') fail('the path is missing');
  if (/\s/.test(path.split('[', 1)[0] ?? '')) fail(`"${clip(path, 60)}" is not a path`);
  return {
    text,
    quorum,
    path: parsePath(path),
    equal: operator[0] !== '!=',
    status: status ?? fail(`"${clip(wanted, 40)}" is not one of ${STATUSES.join(', ')}`),
  };
}

/** What stands before the path. `all` goes without saying. */
export function quorumText(quorum: Dependency['quorum']): string {
  return quorum === 'all' ? '' : quorum === 1 ? 'any ' : `at least ${quorum} `;
}

/** `..PATH == OK`, for targets that are known already. It is not parsed, so its path has no steps. */
export function wiredDependency(path: string, quorum: Dependency['quorum'] = 'all'): Dependency {
  const text = `${quorumText(quorum)}${path} == OK`;
  return { text, quorum, path: { text: path, up: 1, steps: [] }, equal: true, status: 'OK' };
}

function outcomeOfOne({ equal, status: wanted }: Dependency, actual: Status): Status {
  // `== OK` hands the target's status on: a marginal part makes a marginal link, not a failed one.
  if (equal && wanted === 'OK') return actual;
  if (actual === 'UNKNOWN' && wanted !== 'UNKNOWN') return 'UNKNOWN';
  if ((actual === wanted) !== equal) return 'FAIL';
  return actual === 'SKIP' || actual === 'UNKNOWN' ? 'SKIP' : 'OK';
}

/** Not so for `x != OK`, which a failure satisfies. */
export function isBrokenByFailure(dependency: Dependency): boolean {
  return outcomeOfOne(dependency, 'FAIL') === 'FAIL';
}

/** What a dependency adds to its node's status, given the statuses of its targets. */
export function outcomeOf(dependency: Dependency, targets: readonly Status[]): Status {
  const { quorum } = dependency;
  const outcomes = targets.map((status) => outcomeOfOne(dependency, status));
  if (quorum === 'all') return outcomes.reduce(worse, 'SKIP');
  const bestFirst = outcomes.filter((status) => status !== 'SKIP').sort((a, b) => SEVERITY[a] - SEVERITY[b]);
  if (bestFirst.length === 0) return 'SKIP';
  // With too few that could be judged, the quorum is not shown to hold.
  return bestFirst[quorum - 1] ?? bestFirst.reduce(worse, 'UNKNOWN');
}
