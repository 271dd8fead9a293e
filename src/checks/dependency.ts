import { InputError } from '../base/errors.js';
import { clip } from '../base/text.js';
import { type Path, parsePath } from '../tree/path.js';
import { SEVERITY, STATUSES, type Status, worse } from './status.js';

/** `..platform.pim1.xphy2 == OK`, `all lane[0-3] = OK`, `any psu[*] != FAIL`. */
export interface Dependency {
  readonly text: string;
  readonly quantifier: 'all' | 'any';
  readonly path: Path;
  readonly equal: boolean;
  readonly status: Status;
}

export function parseDependency(typed: string): Dependency {
  const text = typed.trim();
  const fail = (why: string): never => {
    throw new InputError(`dependency "${clip(text, 120)}": ${why}; the form is [all|any] PATH ==|!= STATUS`);
  };
  const operator = /!=|==?/.exec(text) ?? fail('there is no == or !=');
  const wanted = text.slice(operator.index + operator[0].length).trim();
  const status = STATUSES.find((known) => known === wanted.toUpperCase());
  const left = text.slice(0, operator.index).trim();
  const quantifier = /^(all|any)\s/i.exec(left);
  const path = left.slice(quantifier?.[0].length ?? 0).trim();
  if (path === '') fail('the path is missing');
  if (/\s/.test(path.split('[', 1)[0] ?? '')) fail(`"${clip(path, 60)}" is not a path`);
  return {
    text,
    quantifier: quantifier?.[1]?.toLowerCase() === 'any' ? 'any' : 'all',
    path: parsePath(path),
    equal: operator[0] !== '!=',
    status: status ?? fail(`"${clip(wanted, 40)}" is not one of ${STATUSES.join(', ')}`),
  };
}

/** `..PATH == OK`, where the target is known already. Its path has no steps. */
export function wiredDependency(text: string): Dependency {
  return { text, quantifier: 'all', path: { text, up: 1, steps: [] }, equal: true, status: 'OK' };
}

function outcomeOfOne({ equal, status: wanted }: Dependency, actual: Status): Status {
  // `== OK` hands the target's status on: a marginal part makes a marginal link, not a failed one.
  if (equal && wanted === 'OK') return actual;
  if (actual === 'UNKNOWN' && wanted !== 'UNKNOWN') return 'UNKNOWN';
  if ((actual === wanted) !== equal) return 'FAIL';
  return actual === 'SKIP' || actual === 'UNKNOWN' ? 'SKIP' : 'OK';
}

/** What a dependency adds to its node's status, given the statuses of its targets. */
export function outcomeOf(dependency: Dependency, targets: readonly Status[]): Status {
  if (targets.length === 1) return outcomeOfOne(dependency, targets[0] as Status);
  const outcomes = targets.map((status) => outcomeOfOne(dependency, status));
  if (dependency.quantifier === 'all') return outcomes.reduce(worse, 'SKIP');
  const applicable = outcomes.filter((status) => status !== 'SKIP');
  return applicable.sort((a, b) => SEVERITY[a] - SEVERITY[b])[0] ?? 'SKIP';
}
