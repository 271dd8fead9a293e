import { getOrMake } from '../base/collections.js';
import { type Capability, capability, deviceWide, withRequired } from '../causes/capability.js';
import type { Failure } from '../causes/graph.js';
import type { Check } from './check.js';
import type { Finding } from './visit.js';

// What a finding takes away and requires, beyond what its check declares.

const general = (named: Capability): Capability => ({ ...named, general: true });

/** That a thing does its job for those that depend on it. */
export const SERVICE = general(capability('service'));
/** That the parts of one consumer are sound. Its symptoms require that, and do not take it from each other. */
export const SOUND_PARTS = general(capability('sound parts'));
const READINGS = general(deviceWide('readings'));

function interned(make: (name: string) => Capability): (name: string) => Capability {
  const known = new Map<string, Capability>();
  return (name) => getOrMake(known, name, () => make(name));
}

const outputOf = interned((daemon) => general(deviceWide(`the output of ${daemon}`)));
/** `explainedBy` and `explains` tie two checks together by a capability that only they know. */
const passOf = interned((id) => deviceWide(`a pass of ${id}`));
const groundOf = interned((id) => deviceWide(`the ground of ${id}`));

const requiredByCheck = new WeakMap<Check<never>, Map<string | undefined, ReadonlySet<Capability>>>();

/** What could not be read also required its supplier. `unread` names that daemon, or is empty where none is known. */
function requiredBy(check: Check<never>, unread?: string): ReadonlySet<Capability> {
  const known = getOrMake(requiredByCheck, check, () => new Map());
  return getOrMake(known, unread, () => {
    const { id, requires = [], explainedBy = [] } = check;
    const toBeRead = unread === undefined ? [] : [READINGS, outputOf(unread)];
    return withRequired([...requires, groundOf(id), ...explainedBy.map((cause) => passOf(cause.id)), ...toBeRead]);
  });
}

/** A service that stopped on its own takes nothing but the readings that it supplies. */
export function isLoneDaemon({ check, verdict }: Finding): boolean {
  return check.explainsUnread === true && verdict.daemon !== undefined;
}

function namedLosses({ id, explains = [] }: Check<never>, takesAway: readonly Capability[] = []): Capability[] {
  return [passOf(id), ...takesAway, ...explains.map((effect) => groundOf(effect.id))];
}

/** Whether one check's failure takes away something that the other names. For the manual: a walk asks the graph. */
export function accountsFor(cause: Check<never>, effect: Check<never>): boolean {
  return cause !== effect && namedLosses(cause, cause.takesAway).some((taken) => requiredBy(effect).has(taken));
}

function takenBy(finding: Finding): Capability[] {
  const { check, verdict, affects } = finding;
  if (isLoneDaemon(finding)) return [outputOf(verdict.daemon ?? '')];
  return [
    ...namedLosses(check, verdict.takesAway ?? check.takesAway),
    ...(check.explainsUnread ? [READINGS] : []),
    ...(check.standalone ? [] : check.symptom && affects ? [SERVICE] : [SERVICE, SOUND_PARTS]),
  ];
}

/** A finding as the graph of causes knows it. */
export interface Problem extends Failure {
  readonly finding: Finding;
}

export function problemOf(finding: Finding): Problem {
  const { status, daemon = '' } = finding.verdict;
  return {
    finding,
    status: status as Problem['status'],
    takesAway: takenBy(finding),
    requires: requiredBy(finding.check, status === 'UNKNOWN' ? daemon : undefined),
  };
}
