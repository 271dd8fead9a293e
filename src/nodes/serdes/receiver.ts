import type { Capability } from '../../causes/capability.js';
import { checksOn } from '../../checks/check.js';
import type { Candidate } from '../../checks/report.js';
import { fail, ok, unexamined, type Verdict } from '../../checks/verdict.js';
import { type Module, moduleState } from '../../readings/module.js';
import { type HardwarePort, hardwarePort, type Lane, laneState } from '../../readings/port.js';
import type { PortLane } from '../../readings/subjects.js';
import { SAME_SPEED } from '../device/capabilities.js';
import type { PortPlace } from '../device/place.js';

// The checks of a SerDes receiver that are the same on the ASIC and on a gearbox's line side.

export interface LanePlace extends PortPlace {
  readonly lane: PortLane;
  /** `line lane 4`, by the chip's own number. */
  readonly title: string;
}

export const laneCheck = checksOn<LanePlace>();

export const LANE_READINGS = { needs: { lane: laneState }, uses: { asic: hardwarePort, module: moduleState } };

export const notReported = (what: string): Verdict => unexamined(`this platform does not report ${what} for a lane`);

interface Receiver {
  readonly role: string;
  readonly owner: string;
  /** What it needs to see a signal, and what the chip's own PLL needs. */
  readonly signal: Capability;
  readonly chip: Capability;
  readonly chipAction: string;
  /** What is lost with each of its three checks. */
  readonly losses: { readonly [Check in 'signal' | 'pll' | 'cdr']?: readonly Capability[] };
}

/** Where the ASIC does not say whether it has the port enabled, a lane may be silent because it has not. */
export function maybeDisabled(asic: HardwarePort | undefined, { paths }: LanePlace): Candidate[] {
  const known = asic?.enabled !== undefined;
  return known ? [] : [{ path: paths.hwSwitch, cause: 'the agent has not enabled the port in the ASIC' }];
}

/** Where light is not known to reach the module, a silent lane says as much about the cable as about the chip. */
function blameForSilence(
  module: Module | undefined,
  asic: HardwarePort | undefined,
  place: LanePlace,
): Partial<Verdict> {
  const path = place.paths.module;
  const { side } = place.lane;
  const nextToModule = side === 'xphy_line' || !place.port.xphy;
  if (!path || !nextToModule) return {};
  const monitored = module?.lanes?.some(({ rxPowerDbm }) => rxPowerDbm !== undefined);
  const fromModule = { path, cause: "the module's electrical output" };
  const atChip = { path: place.part, cause: 'the receiver, or the board between it and the cage' };
  const disabled = side === 'iphy' ? maybeDisabled(asic, place) : [];
  if (monitored) {
    const action =
      'Light reaches the module. Shut and enable the port, then swap the module. If it stays, the board is at fault.';
    return { action, candidates: [atChip, fromModule, ...disabled] };
  }
  return {
    part: path,
    action: 'Check that the far end is enabled, then swap the cable. If the lane stays silent, the board is at fault.',
    candidates: [{ path, cause: 'the cable, or a far end that does not send' }, atChip, ...disabled],
  };
}

function blameForNoLock(lane: Lane, place: LanePlace): Partial<Verdict> {
  const rate = { path: place.paths.intf, cause: 'the far end runs at another speed' };
  const compare = 'Compare the speed at both ends; --peer does it.';
  if (place.lane.side === 'iphy' && place.port.xphy) return {};
  if (lane.pllLock) {
    const quality = { path: place.paths.module ?? place.part, cause: 'a signal too poor to lock to' };
    return { part: rate.path, action: `${compare} If they agree, swap the module.`, candidates: [rate, quality] };
  }
  return {
    action: `${compare} If they agree, run prbs to test the chip.`,
    candidates: [{ path: place.part, cause: "the receiver's own PLL or set-up" }, rate],
  };
}

export function receiverChecks({ role, owner, signal, chip, chipAction, losses }: Receiver) {
  const shared = { ...LANE_READINGS, owner, action: chipAction };
  const pllLock = laneCheck({
    ...shared,
    id: `${role}.pll_lock`,
    description: "The lane's own PLL is locked. It needs no signal for that.",
    requires: [chip],
    takesAway: losses.pll,
    judge({ lane }, { title }) {
      if (lane.pllLock === undefined) return notReported('PLL lock');
      return lane.pllLock ? ok('locked') : fail(`the PLL of ${title} is not locked`);
    },
  });
  const signalDetect = laneCheck({
    ...shared,
    id: `${role}.signal_detect`,
    description: 'The lane sees a signal.',
    requires: [signal],
    explainedBy: [pllLock],
    takesAway: losses.signal,
    judge(seen, place) {
      const { lane } = seen;
      if (lane.signalDetect === undefined) return notReported('signal detect');
      if (!lane.signalDetect)
        return fail(`no signal on ${place.title}`, blameForSilence(seen.module, seen.asic, place));
      // A healthy link's first read always shows a change, so it is no warning.
      return ok(lane.changed ? 'signal, which has changed since it was last read' : 'signal');
    },
  });
  const cdrLock = laneCheck({
    ...shared,
    id: `${role}.cdr_lock`,
    description: 'The lane has recovered the clock of the signal that it receives.',
    requires: [signal, SAME_SPEED],
    explainedBy: [signalDetect, pllLock],
    takesAway: losses.cdr,
    judge({ lane }, place) {
      if (lane.cdrLock === undefined) return notReported('clock recovery');
      if (lane.cdrLock) return ok('locked');
      return fail(`${place.title} cannot lock to the incoming signal`, blameForNoLock(lane, place));
    },
  });
  return { signalDetect, pllLock, cdrLock };
}
