import type { Verdict } from '../../checks/verdict.js';
import { MANAGEMENT, RECEIVED_LIGHT } from '../device/capabilities.js';
import type { PortPlace } from '../device/place.js';
import { moduleUseOf, PORT_CONTEXT, type PortContext } from './context.js';
import { mediumOf } from './medium.js';
import { fecNeeded } from './suspects.js';

export const MEND =
  'Clean the fibre, or reseat the cable, at both ends. If that does not help, swap this module, then the far one.';

/** What the checks of a link's quality have in common. */
export const OF_QUALITY = { owner: 'link', symptom: true, requires: [MANAGEMENT, RECEIVED_LIGHT], uses: PORT_CONTEXT };

/** One end sees that the signal is poor, and not where along the way it became so. */
export function somewhereOnTheWay(
  seen: PortContext,
  place: PortPlace,
): Pick<Verdict, 'part' | 'action' | 'candidates'> {
  const { intf: path, module } = place.paths;
  const medium = mediumOf(seen);
  const use = moduleUseOf(seen, place);
  const lacksFec = seen.state?.fec === 'none' && use && (fecNeeded(use) ?? 'none') !== 'none';
  const action = lacksFec
    ? `Set FEC to rs at both ends: ${use.application?.name} needs it. If errors stay: ${medium.mend}`
    : medium.mend;
  const onTheWay = { path, cause: `the ${medium.name}, or the far end's transmitter` };
  const here = medium.name === 'fibre' ? "this module's receiver" : "the cable's plug in this cage";
  return { part: path, action, candidates: module ? [onTheWay, { path: module, cause: here }] : undefined };
}
