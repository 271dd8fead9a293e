import { plural } from '../../base/text.js';
import { fail, ok, skip, unexamined, unknown, warn } from '../../checks/verdict.js';
import { stepForDownReason } from '../../readings/down-reasons.js';
import { type PortState, pcs, portState } from '../../readings/port.js';
import { AGENT, DECODING, FAR_PORT, LINK, MANAGEMENT } from '../device/capabilities.js';
import { linkState } from '../device/link-state.js';
import { portCheck } from '../device/place.js';
import { fecText, speedText } from '../device/words.js';
import { firstLane, LINK_CONTEXT, PORT_CONTEXT } from './context.js';
import { mediumOf } from './medium.js';
import { linkFailure, saysLittle, stepWhenDown } from './suspects.js';

const shared = { owner: 'link', symptom: true };
const COMPARE_ENDS = 'Compare speed, FEC and auto-negotiation at both ends; --peer does it.';
const WHEN_DOWN = `${COMPARE_ENDS} Then check that the far port is enabled, and swap the cable.`;
const WHEN_UNALIGNED = `${COMPARE_ENDS} If they agree, run prbs on the link.`;
const WHEN_UNTRAINED = 'Turn link training on, or off, at both ends. Then reseat the cable, or try a shorter one.';

function runsAt({ speedMbps, fec }: Partial<PortState> = {}): string {
  return [speedMbps && speedText(speedMbps), fec && fecText(fec)].filter(Boolean).join(', ');
}

const NO_SPEED = { gaps: [{ what: 'speed', why: "the port's speed is not reported" }] };

export const psUp = portCheck({
  ...shared,
  id: 'link.ps_up',
  description: 'The link is up, to the network OS and to the ASIC.',
  action: WHEN_DOWN,
  requires: [MANAGEMENT, AGENT, DECODING],
  takesAway: [LINK],
  needs: { up: linkState },
  uses: LINK_CONTEXT,
  judge(seen, place) {
    const { up, state } = seen;
    const settings = runsAt(state);
    if (up && state?.halfDuplex) return warn('up at half duplex', { action: COMPARE_ENDS, part: place.paths.intf });
    if (up) return ok(settings ? `up, ${settings}` : 'up', state?.speedMbps ? undefined : NO_SPEED);
    const reason = state?.downReason;
    const step = (reason && stepForDownReason(reason)) ?? stepWhenDown(seen) ?? WHEN_DOWN;
    const summary = reason ? `the link is down: ${reason}` : 'the link is down';
    return linkFailure(seen, place, summary, step, !saysLittle(reason));
  },
});

export const training = portCheck({
  ...shared,
  id: 'link.training',
  description: 'Link training, where it is on, has succeeded.',
  action: WHEN_UNTRAINED,
  requires: [MANAGEMENT, FAR_PORT],
  takesAway: [DECODING],
  needs: { own: portState },
  uses: LINK_CONTEXT,
  judge(seen, place) {
    const { linkTraining, linkUp, partial } = seen.own;
    if (linkTraining === 'trained') return ok('trained');
    if (linkTraining === 'failed') {
      const optical = seen.module?.medium === 'optical';
      const action = optical ? 'Turn link training off: optics take no part in it.' : WHEN_UNTRAINED;
      const summary = 'link training failed';
      return linkUp
        ? warn(summary, { part: place.paths.intf, action })
        : linkFailure(seen, place, summary, action, true);
    }
    if (partial) return unknown(partial);
    return linkTraining ? skip('link training is off') : unexamined('link training is not reported');
  },
});

export const alignment = portCheck({
  ...shared,
  id: 'link.alignment',
  description: "The far end's signal can be decoded: FEC is aligned, and there is no local fault.",
  action: WHEN_UNALIGNED,
  requires: [MANAGEMENT],
  explainedBy: [training],
  takesAway: [DECODING],
  needs: { pcs },
  uses: LINK_CONTEXT,
  judge(seen, place) {
    const { aligned, localFault, history = {} } = seen.pcs;
    if (aligned === undefined && localFault === undefined) return unexamined('this platform does not report alignment');
    if (aligned !== false && !localFault) {
      // Every link that was ever down has such totals, so they are no warning.
      const past = Object.entries(history).map(([fault, count]) => `${fault} ${plural(count, 'time')}`);
      return ok(past.length > 0 ? `aligned; in total, since boot: ${past.join(', ')}` : 'aligned');
    }
    const settings = runsAt(seen.state);
    return linkFailure(seen, place, `what arrives cannot be decoded${settings && ` as ${settings}`}`, WHEN_UNALIGNED);
  },
});

export const remoteFault = portCheck({
  ...shared,
  id: 'link.remote_fault',
  description: 'The far end does not signal that it cannot receive.',
  action: "Read the far end's received light; --peer does it. Dark there means the fibre that leaves this port.",
  requires: [MANAGEMENT],
  explainedBy: [alignment],
  takesAway: [DECODING],
  needs: { pcs },
  uses: { ...PORT_CONTEXT, systemLane: firstLane('xphy_sys') },
  judge(seen, { paths: { intf: path, module, gearbox } }) {
    if (seen.pcs.remoteFault === undefined) return unexamined('this platform does not report remote faults');
    if (!seen.pcs.remoteFault) return ok('none');
    const unseenSnr = gearbox && seen.systemLane?.snrDb === undefined;
    const medium = mediumOf(seen);
    return fail('we receive the far end, and it signals that it cannot receive us', {
      part: path,
      action: medium.name === 'fibre' ? undefined : `Check the far port; --peer does it. ${medium.mend}`,
      candidates: [
        { path, cause: `the ${medium.name} that leaves this port, or the far end's receiver` },
        ...(module && medium.name === 'fibre' ? [{ path: module, cause: "this module's transmitter" }] : []),
        ...(unseenSnr ? [{ path: gearbox, cause: 'the path from the ASIC through the gearbox' }] : []),
      ],
    });
  },
});
