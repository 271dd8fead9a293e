import type { Candidate } from '../../checks/report.js';
import { fail, type Verdict } from '../../checks/verdict.js';
import type { Application } from '../../readings/module.js';
import type { PortPlace } from '../device/place.js';
import { fecText, speedText } from '../device/words.js';
import { fastestOf, laneMismatch, offerOnly } from '../optics/fit.js';
import type { ModuleUse } from '../optics/rule.js';
import { type LinkContext, moduleUseOf, type PortContext } from './context.js';

// What may keep a link down when nothing that was read has failed.

/** A lane this fast is PAM4, which never runs without RS FEC. */
const PAM4_MBPS = 50_000;
const NRZ_25G_MBPS = 25_000;
/** Up to this speed optics negotiate too, and no link has FEC. */
const GIGABIT_MBPS = 1000;

interface Suspect extends Candidate {
  /** The step that would tell, where it is a setting of this port. */
  readonly step?: string;
}

export function fecNeeded({ application }: ModuleUse): Application['fec'] {
  const { speedMbps = 0, hostLanes = Infinity, fec } = application ?? {};
  return speedMbps / hostLanes >= PAM4_MBPS ? 'rs' : fec;
}

const NEEDS = {
  rs: 'needs RS FEC',
  fc: 'needs BASE-R or RS FEC',
  none: 'runs its own FEC and needs none from the port',
};

/** Many links run without the FEC that their medium calls for, so it is blamed only for one that is down. */
function wrongFec(seen: PortContext, place: PortPlace): Suspect | undefined {
  const [use, fec] = [moduleUseOf(seen, place), seen.state?.fec];
  const needed = use && fecNeeded(use);
  if (!needed || fec === undefined || fec === 'auto' || fec === needed) return undefined;
  if (needed !== 'none' && fec.startsWith('rs')) return undefined;
  const cause = `the port has ${fecText(fec)}, and ${use.application?.name} ${NEEDS[needed]}`;
  return { path: place.paths.intf, cause, step: `Set FEC to ${needed}, here and at the far end.` };
}

/** Settings that fit some switches with this module and not others, so that the readings cannot convict them. */
function doubtfulSettings(seen: PortContext, place: PortPlace): Suspect[] {
  const path = place.paths.intf;
  const { module, state } = seen;
  const use = moduleUseOf(seen, place);
  if (!module || !use || !state) return [];
  const suspects: Suspect[] = [];
  const lanes = laneMismatch(module, use);
  if (lanes) {
    suspects.push({ path, cause: `unless a gearbox stands between them: ${lanes.summary}`, step: lanes.action });
  }
  const needed = fecNeeded(use);
  const { name, speedMbps, fec: byCode } = use.application ?? {};
  if (state.fec === undefined && needed !== undefined) {
    const cause = `FEC is left to the platform's default, and ${name} ${NEEDS[needed]}`;
    // For PAM4 the default is nearly always right.
    suspects.push({ path, cause, step: byCode && `Set FEC to ${needed} at both ends.` });
  } else if (!needed && module.unlistedUpToMbps && speedMbps === NRZ_25G_MBPS && (state.fec ?? 'none') === 'none') {
    const cause = 'no FEC is set, and most 25G cables and optics need RS or BASE-R FEC';
    suspects.push({ path, cause, step: 'Set FEC to rs, or else to fc, at both ends.' });
  }
  const fastest = fastestOf(module);
  const best = Math.max(0, ...(state.offeredMbps ?? []));
  if (state.autoneg && module.medium === 'copper' && fastest > 0 && best > fastest) {
    const cause = `the port advertises ${speedText(best)}, and the ends may agree on more than the cable's ${speedText(fastest)}`;
    suspects.push({ path, cause, step: offerOnly(fastest) });
  }
  if (state.autoneg && module.medium === 'optical' && (use.speedMbps ?? 0) > GIGABIT_MBPS) {
    const cause = 'auto-negotiation is on, and optics take no part in it';
    suspects.push({ path, cause, step: 'Turn auto-negotiation off.' });
  }
  const { tunedFor } = state;
  if (tunedFor && module.medium && tunedFor.medium !== module.medium) {
    const cause = `${tunedFor.setting} tunes the port for ${tunedFor.medium} media, and the medium is ${module.medium}`;
    suspects.push({
      path,
      cause,
      step: `Remove ${tunedFor.setting} from the port, or set the ${module.medium === 'copper' ? 'CR' : 'SR or LR'} type.`,
    });
  }
  if (module.lowRateSelected && fastest > GIGABIT_MBPS && (use.speedMbps ?? fastest) === fastest) {
    const cause = `the module has two rates, and its rate select (RS0) is low, not set for ${speedText(fastest)}`;
    suspects.push({
      path: place.paths.module ?? path,
      cause,
      step: 'Set RS0 high: by its pin, or by bit 3 of byte 110 at A2h.',
    });
  }
  return suspects;
}

const isTwistedPair = ({ state }: PortContext): boolean => state?.copper === true && state.noModule === true;

/** What the two ends may disagree on, of all that this medium has. */
function farEndSuspects(seen: PortContext, path: string): Suspect[] {
  const [module, autoneg] = [seen.module, seen.state?.autoneg];
  const speed = { path, cause: 'the far end runs at another speed' };
  if (isTwistedPair(seen)) {
    return [speed, { path, cause: 'a cable with a broken or missing pair: 1G needs all four, and 100M only two' }];
  }
  const slow = module !== undefined && fastestOf(module) === GIGABIT_MBPS;
  const negotiates = autoneg !== undefined && (slow || module?.medium === 'copper');
  return [
    ...(slow ? [] : [{ path, cause: 'the far end uses another FEC' }]),
    speed,
    ...(negotiates
      ? [{ path, cause: `the far end has auto-negotiation ${autoneg ? 'off' : 'on'}, and this end has not` }]
      : []),
  ];
}

export function stepWhenDown(seen: PortContext): string | undefined {
  return isTwistedPair(seen)
    ? 'Check that the cable is plugged in and the far port is enabled. Then try the link at 100M, and swap the cable.'
    : undefined;
}

/** What could keep a link down and leave no trace in the readings that this platform gave. */
function suspectsOf(seen: LinkContext, place: PortPlace): Suspect[] {
  const { intf, asicPort, gearbox, module } = place.paths;
  const seesAsic = seen.asicLane?.signalDetect !== undefined;
  const seesLight = seen.module?.lanes?.some(({ rxPowerDbm }) => rxPowerDbm !== undefined);
  return [
    ...doubtfulSettings(seen, place),
    ...farEndSuspects(seen, intf),
    ...(seesLight ? [] : [{ path: module ?? intf, cause: 'the cable, or a far end that is off' }]),
    ...(gearbox && !seen.lineLane?.polarity ? [{ path: gearbox, cause: "the gearbox's set-up" }] : []),
    ...(asicPort && !seesAsic ? [{ path: asicPort, cause: "the ASIC's lanes, which are not reported" }] : []),
  ];
}

/**
 * The failure of a link that is down for no fault of a part. This port's own settings lead the advice.
 * `narrowed` is set where the device's reason already rules the usual suspects out.
 */
export function linkFailure(
  seen: LinkContext,
  place: PortPlace,
  summary: string,
  action: string,
  narrowed = false,
): Verdict {
  const fec = wrongFec(seen, place);
  const suspects = [...(fec ? [fec] : []), ...(narrowed ? [] : suspectsOf(seen, place))];
  const steps = suspects.flatMap(({ step }) => step ?? []).join(' ');
  return fail(fec && !summary.includes('FEC') ? `${summary}; ${fec.cause}` : summary, {
    part: place.paths.intf,
    action: steps ? `${steps} If it stays down: ${action}` : action,
    candidates: narrowed ? undefined : suspects.map(({ path, cause }) => ({ path, cause })),
  });
}

/** Reasons for being down that only say that nothing is heard. */
export function saysLittle(downReason: string | undefined): boolean {
  return downReason === undefined || /^no carrier$|no partner|^PHY_LINK_DOWN$/i.test(downReason);
}
