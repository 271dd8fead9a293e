import { getOrMake } from '../base/collections.js';
import type { Capability } from '../causes/capability.js';
import type { Limit } from '../schema/limit.js';
import { type Inputs, type Needs, together } from '../schema/needs.js';
import type { Need } from '../schema/store.js';
import type { Member } from '../tree/member.js';
import type { Verdict } from './verdict.js';

export interface CheckReference {
  readonly id: string;
}

/** A check's edges in the graph of causes. */
export interface Causality {
  /** What it cannot pass without. */
  readonly requires?: readonly Capability[];
  /** What is lost when it fails. */
  readonly takesAway?: readonly Capability[];
  /** Single checks whose failure accounts for this one's, where no capability stands between the two. */
  readonly explainedBy?: readonly CheckReference[];
  /** The same from the other side, so that a new check can explain a built-in one. */
  readonly explains?: readonly CheckReference[];
  /** Others are read through what it checks, so its failure accounts for any UNKNOWN. */
  readonly explainsUnread?: boolean;
  /** It only says that something is wrong: a failed part of its consumer, or a lost dependency, explains it. */
  readonly symptom?: boolean;
  /** Its failure stops nothing from working, so it explains no symptom. */
  readonly standalone?: boolean;
}

interface About extends Causality, Omit<Member, 'name' | 'limits'> {
  /** `ROLE.NAME`, as packs and reports name it: `qsfp.LOS`. */
  readonly id: string;
  /** What to do when it fails. */
  readonly action: string;
  /** It is judged even where its consumers are not in use. */
  readonly evenWhenIdle?: boolean;
  /** It exists only while this setting is made. */
  readonly onlyWith?: string;
}

export interface CheckDefinition<Place, Needed, Used> extends About {
  /** The limits that it judges by, or in words where they come from. */
  readonly limits?: readonly (Limit | string)[];
  /** Without one of these readings the check is UNKNOWN or SKIP, for the reading's own reason. */
  readonly needs: Needed;
  /** Further readings, which `judge` gets where they could be read. */
  readonly uses?: Used;
  /** Pure: it sees these readings and no others. Several verdicts where the node serves several consumers. */
  judge(inputs: Inputs<Needed, Used>, place: Place): Verdict | readonly Verdict[];
}

/** `Place` is what its node must offer: the things to read, limits and settings. */
export interface Check<Place> extends About, Member {
  readonly inputs: Need<Place, unknown>;
  readonly judge: (inputs: unknown, place: Place) => Verdict | readonly Verdict[];
}

/** `LOS` of `qsfp.LOS`. */
export function checkName(id: string): string {
  return id.slice(id.indexOf('.') + 1);
}

const NO_READINGS = {};

/** Checks that name their readings by the same objects share one look-up: a module has 17 checks. */
const sharedInputs = new WeakMap<object, WeakMap<object, Need<never, unknown>>>();

function inputsOf<Place>(needs: Needs<Place>, uses: Needs<Place>): Need<Place, unknown> {
  const byUses = getOrMake(sharedInputs, needs, () => new WeakMap());
  return getOrMake(byUses, uses, () => together<Place, Needs<Place>, Needs<Place>>(needs, uses)) as Need<
    Place,
    unknown
  >;
}

/** Gives the function that defines the checks of one kind of place. */
export function checksOn<Place>() {
  return <Needed extends Needs<Place>, Used extends Needs<Place> = Record<never, never>>(
    definition: CheckDefinition<Place, Needed, Used>,
  ): Check<Place> => {
    const { needs, uses = NO_READINGS, limits, judge, ...about } = definition;
    return {
      ...about,
      name: checkName(about.id),
      limits: limits?.map((limit) => (typeof limit === 'string' ? limit : limit.name)),
      inputs: inputsOf(needs, uses),
      judge: judge as Check<Place>['judge'],
    };
  };
}

/** Stands for a dependency that is a problem itself, so that a report has a check to name. */
export function dependencyCheck(role: string, text: string, action: string, verdict: Verdict): Check<unknown> {
  return checksOn<unknown>()({
    id: `${role}.${text}`,
    description: 'A dependency',
    action,
    needs: {},
    judge: () => verdict,
  });
}
