import { plural } from '../../base/text.js';
import { fail, ok, skip, unexamined, type Verdict, warn } from '../../checks/verdict.js';
import type { Application, Module } from '../../readings/module.js';
import { MODULE_PASSING, MODULE_READABLE } from '../device/capabilities.js';
import { lanesText, speedsText, speedText } from '../device/words.js';
import { bitsOf, widthOf } from './lanes.js';
import { lacks, type ModuleRule, type ModuleUse } from './rule.js';
import { isNotSetUp } from './setup.js';

// Whether the port's settings fit the module. Each failure names the setting, and a value that would work.

const WIDEST_CAGE = 8;

const speedsOf = ({ applications = [] }: Module): number[] => applications.flatMap(({ speedMbps }) => speedMbps ?? []);

export const fastestOf = (module: Module): number => Math.max(module.unlistedUpToMbps ?? 0, ...speedsOf(module));

const modeText = ({ speedMbps = 0, hostLanes }: Application): string =>
  `${speedText(speedMbps)}${hostLanes ? ` on ${plural(hostLanes, 'lane')}` : ''}`;

function modesText({ applications = [] }: Module): string {
  return [...new Set(applications.filter(({ speedMbps }) => speedMbps).map(modeText))].join(' or ');
}

/** Copper carries any rate up to its own, on each lane. */
function copperMode(module: Module, speedMbps: number, lanes: number | undefined): Application | undefined {
  if (module.medium !== 'copper') return undefined;
  const laneMbps = speedMbps / Math.min(lanes ?? Infinity, widthOf(module));
  return module.applications?.find(({ speedMbps: most = 0, hostLanes }) =>
    hostLanes ? most / hostLanes >= laneMbps : most >= speedMbps,
  );
}

function canRun(module: Module, speedMbps: number): boolean {
  const splits = ({ speedMbps: whole = 0, hostLanes = 1 }: Application): boolean =>
    speedMbps <= whole && Number.isInteger((speedMbps * hostLanes) / whole);
  const unlisted = speedMbps <= (module.unlistedUpToMbps ?? 0);
  return (
    unlisted || module.applications?.some(splits) === true || copperMode(module, speedMbps, undefined) !== undefined
  );
}

/** Where the port has other lanes than the module needs for its speed: what is wrong, and what would work. */
export function laneMismatch(module: Module, use: ModuleUse): { summary: string; action: string } | undefined {
  const { application, speedMbps = 0 } = use;
  const count = use.port?.module?.lanes?.length;
  const needed = application?.speedMbps === speedMbps ? application.hostLanes : undefined;
  if (!count || !needed || needed === count || copperMode(module, speedMbps, count)) return undefined;
  return {
    summary: `the port runs ${speedText(speedMbps)} on ${plural(count, 'lane')}, and the module only on ${plural(needed, 'lane')} (${application?.name})`,
    action: `Set the port's lanes or breakout mode to ${modesText(module)}, or fit a module for ${speedText(speedMbps)} on ${plural(count, 'lane')}.`,
  };
}

/** A port that is down, and either negotiates its speed or does not say which it has. */
function judgeOffer(module: Module, { state }: ModuleUse): Verdict | undefined {
  const { offeredMbps = [], lastNegotiatedMbps: last } = state ?? {};
  const fastest = fastestOf(module);
  if (last && last > fastest) return fail(negotiatedTooFast(last, fastest), { action: offerOnly(fastest) });
  if (offeredMbps.length === 0 || offeredMbps.some((speed) => canRun(module, speed))) return undefined;
  return fail(`the port offers only ${speedsText(offeredMbps)}, and the module runs ${modesText(module)}`, {
    action: `Set or advertise the speed ${speedsText(speedsOf(module), 'or')}. If the port has no such speed, fit a module for ${speedsText(offeredMbps, 'or')}.`,
  });
}

const negotiatedTooFast = (speedMbps: number, fastest: number): string =>
  `auto-negotiation settled on ${speedText(speedMbps)}, and the cable carries at most ${speedText(fastest)}`;

export const offerOnly = (fastest: number): string =>
  `Advertise no speed above ${speedText(fastest)} (SONiC: adv_speeds; Linux: ethtool -s advertise), or fix the speed at ${speedText(fastest)} at both ends.`;

function judgeSpeed(module: Module, use: ModuleUse, speedMbps: number): Verdict {
  const { linkUp, state, port } = use;
  const mode = use.application ?? copperMode(module, speedMbps, port?.module?.lanes?.length);
  if (mode) return ok(`it runs ${speedText(speedMbps)} as ${mode.name}`);
  const names = [...new Set(module.applications?.map(({ name }) => name))].join(', ');
  const unlisted = speedMbps <= (module.unlistedUpToMbps ?? 0);
  const uncertain = unlisted || module.applications?.some((each) => each.speedMbps === undefined);
  const fastest = fastestOf(module);
  if (state?.autoneg && module.medium === 'copper' && speedMbps > fastest && !uncertain) {
    if (linkUp) return warn(negotiatedTooFast(speedMbps, fastest), { action: offerOnly(fastest) });
    // The fixed speed does not count while the port negotiates.
    if (state.offeredMbps?.length && state.offeredMbps.every((speed) => speed <= fastest))
      return ok(`it runs ${modesText(module)}`);
  }
  if (linkUp) return ok(`the link runs at ${speedText(speedMbps)}, though the module advertises only ${names}`);
  if (uncertain)
    return unexamined(`it advertises ${names}, and may run more`, 'not every speed of the module is known');
  return fail(`it cannot run ${speedText(speedMbps)}: it advertises only ${names}`, {
    action: `Set the port's speed to ${modesText(module)}${state?.autoneg ? ', and advertise only that' : ''}; or fit a module for ${speedText(speedMbps)}.`,
  });
}

export const moduleType: ModuleRule = {
  id: 'qsfp.type',
  failsWhenIdle: true,
  description: "The module can run the port's speed, on the port's number of lanes.",
  action: "Fit a module for the port's speed, or set the port to one that this module can run.",
  requires: [MODULE_READABLE],
  takesAway: [MODULE_PASSING],
  perPort: true,
  needsSwitch: true,
  judge(module, use) {
    const { speedMbps, linkUp, port } = use;
    if (!module.applications?.length) return lacks(module, 'what it can run');
    if (!linkUp) {
      const known = module.applications.every((mode) => mode.speedMbps !== undefined);
      const offer = known ? judgeOffer(module, use) : undefined;
      if (offer) return offer;
      // Where a gearbox may stand between the ASIC and the cage, only the module's refusal shows a wrong count.
      const certain = module.spec === 'CMIS' && (!port?.module?.share || isNotSetUp(module, use));
      const mismatch = certain ? laneMismatch(module, use) : undefined;
      if (mismatch) return fail(mismatch.summary, { action: mismatch.action });
    }
    return speedMbps ? judgeSpeed(module, use, speedMbps) : unexamined('there is no port speed to compare with');
  },
};

export const breakout: ModuleRule = {
  id: 'qsfp.breakout',
  failsWhenIdle: true,
  description: 'A port that shares its cage has lanes that the module can give it, and the subport that says so.',
  action: "Break the cage out as the module's modes allow, or fit a module for this breakout.",
  requires: [MODULE_READABLE],
  explainedBy: [moduleType],
  takesAway: [MODULE_PASSING],
  perPort: true,
  needsSwitch: true,
  judge(module, use) {
    const { port, hostLanes = [], application, linkUp } = use;
    const [first = 0] = hostLanes;
    const subport = port?.module?.share?.subportShouldBe;
    if (first === 0 && subport === undefined) return skip('the port starts at the first lane');
    const own = `host ${lanesText(hostLanes.map((lane) => lane + 1))}`;
    if (first >= WIDEST_CAGE) return unexamined(`lanes past the first ${WIDEST_CAGE} of a module are not read`);
    if (linkUp) return ok(`it runs on ${own}`);
    const width = widthOf(module);
    const action = `Break the cage out as the module runs, ${modesText(module) || plural(width, 'lane')}, or fit a module for this breakout.`;
    if (first >= width)
      return fail(`${port?.name} needs ${own}, and the module has only ${plural(width, 'lane')}`, { action });
    if (!isNotSetUp(module, use)) return ok(`it has ${own}`);
    if (subport !== undefined) {
      return fail(`${port?.name} has no subport of its own, and should have ${subport}`, {
        action:
          'Set subport on each port of the cage, from 1 in the order of their lanes. Without it all get the same lanes.',
      });
    }
    const starts = bitsOf(application?.firstHostLanes ?? 0);
    if (starts.length === 0 || starts.includes(first)) return ok(`it has ${own}`);
    const allowed = lanesText(starts.map((lane) => lane + 1));
    return fail(
      `${port?.name} has ${own} by its subport or breakout, and ${application?.name} starts only on ${allowed}`,
      { action },
    );
  },
};
