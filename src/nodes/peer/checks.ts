import { laneItems } from '../../checks/items.js';
import { fail, ok, unexamined, unknown, type Verdict, warn } from '../../checks/verdict.js';
import type { Fec, Port } from '../../readings/layout.js';
import { type Module, moduleState } from '../../readings/module.js';
import { type PortState, portState } from '../../readings/port.js';
import { gauge } from '../../schema/fields.js';
import { defineLimit } from '../../schema/limit.js';
import { measure } from '../../schema/measure.js';
import { ARRIVING_LIGHT, DECODING, FAR_LIGHT, FAR_PORT, MODULE_PASSING, SAME_SPEED } from '../device/capabilities.js';
import { type PortPlace, portCheck } from '../device/place.js';
import { fecText, lanesText, rounded, speedText } from '../device/words.js';
import { alignment, training } from '../link/state-checks.js';
import { DARK_DBM, usable, useOf } from '../optics/rule.js';
import { type FarEnd, farEnd } from './far-end.js';

export const FIBRE_LOSS_WARN = defineLimit(
  'link.fibre_loss_warn_db',
  6.5,
  'A fibre is marginal when it loses more than this',
);
const FIBRE_LOSS = gauge('dB', 'fibre_loss');

const shared = { owner: 'link', onlyWith: 'peer' };
const ofBothEnds = { ...shared, requires: [FAR_PORT], needs: { far: farEnd, state: portState } };
const nameOf = (far: FarEnd): string => `${far.host}:${far.port.name}`;

const health = portCheck({
  ...shared,
  id: 'peer.health',
  description: 'The far port is enabled, and its own checks blame none of its parts.',
  action: 'Fix the far end.',
  takesAway: [FAR_LIGHT],
  needs: { far: farEnd },
  judge({ far }) {
    const host = far.host;
    if (!far.state.adminUp) {
      return fail(`the far port, ${nameOf(far)}, is shut down`, {
        host,
        part: far.path,
        action: 'Enable the far port.',
      });
    }
    if (far.faults.length === 0) return ok(`no part of ${nameOf(far)} is at fault`);
    return far.faults.map(({ path, summary, action, takesAway }) =>
      fail(`at the far end, ${summary}`, {
        host,
        part: path,
        action,
        takesAway: [takesAway?.includes('light') ? FAR_LIGHT : FAR_PORT],
      }),
    );
  },
});

interface End {
  readonly name: string;
  readonly port: Port;
  readonly state?: PortState;
  readonly module?: Module;
}

/** The loss from one end's laser to the other's receiver, on the worst lane. */
function lossBetween(from: End, to: End, warnAboveDb: number): Verdict | undefined {
  if (!from.module || !to.module) return undefined;
  const sent = useOf(from.module, from.port, from.state).lanes;
  const lowAlarm = usable(to.module.limits?.rxPowerDbm)?.lowAlarm ?? DARK_DBM;
  const weakest = usable(from.module.limits?.txPowerDbm)?.lowAlarm ?? DARK_DBM;
  const lanes = useOf(to.module, to.port, to.state).lanes.flatMap(({ number, rxPowerDbm: rx }, index) => {
    const tx = sent[index]?.txPowerDbm;
    // A laser that is off or weak is its module's fault, and says nothing of the fibre.
    return tx === undefined || rx === undefined || tx <= weakest ? [] : [{ number, tx, rx, loss: tx - rx }];
  });
  const worst = lanes.toSorted((a, b) => b.loss - a.loss)[0];
  if (!worst) return undefined;
  const lost = lanes.filter(({ rx, loss }) => rx <= lowAlarm && loss > warnAboveDb);
  const where = lost.length > 0 ? ` on ${lanesText(lost.map(({ number }) => number))}` : '';
  const summary =
    `the fibre from ${from.name} to ${to.name} loses ${worst.rx <= DARK_DBM ? 'over ' : ''}${rounded(worst.loss)} dB` +
    `${where}: ${rounded(worst.tx)} dBm sent, ${worst.rx <= DARK_DBM ? 'none' : `${rounded(worst.rx)} dBm`} received`;
  const measures = [measure(FIBRE_LOSS, worst.loss, { highWarning: warnAboveDb })];
  const lossy = lost.length > 0 ? lost : lanes.filter(({ loss }) => loss > warnAboveDb);
  const items = laneItems(lossy.map(({ number }) => number));
  return (lost.length > 0 ? fail : lossy.length > 0 ? warn : ok)(summary, { measures, items });
}

const fibre = portCheck({
  ...shared,
  id: 'peer.fibre',
  description: 'The light that each end sends reaches the other.',
  action: 'Check that the fibre joins these two ports. Clean and reseat it at both ends; then replace it.',
  limits: [FIBRE_LOSS_WARN],
  requires: [MODULE_PASSING, FAR_LIGHT],
  takesAway: [ARRIVING_LIGHT],
  needs: { far: farEnd },
  uses: { state: portState, module: moduleState },
  judge({ far, state, module }, place) {
    const here = { name: place.port.name, port: place.port, state, module };
    const there = { name: nameOf(far), port: far.port, state: far.state, module: far.module };
    const limit = place.limit(FIBRE_LOSS_WARN);
    const verdicts = [lossBetween(there, here, limit), lossBetween(here, there, limit)].flatMap((one) => one ?? []);
    return verdicts.length > 0 ? verdicts : unexamined('the two ends do not give light levels to compare');
  },
});

interface Agreement<T> {
  readonly of: (state: PortState) => T | undefined;
  /** What the port's profile calls for, to tell which end has strayed. */
  readonly planned?: (port: Port) => T | undefined;
  readonly same?: (a: T, b: T) => boolean;
  readonly text: (value: T) => string;
}

function compareEnds<T>(
  { far, state }: { far: FarEnd; state: PortState },
  place: PortPlace,
  { of, planned, same = Object.is, text }: Agreement<T>,
): Verdict {
  const [ours, theirs] = [of(state), of(far.state)];
  if (ours === undefined || theirs === undefined) {
    const partial = state.partial ?? far.state.partial;
    return partial ? unknown(partial) : unexamined('it is not known for both ends');
  }
  if (same(ours, theirs)) return ok(`${text(ours)} at both ends`);
  const summary = `this end has ${text(ours)}, and ${nameOf(far)} has ${text(theirs)}`;
  const strayed = (port: Port, value: T): boolean => !same(planned?.(port) ?? value, value);
  const [here, there] = [strayed(place.port, ours), strayed(far.port, theirs)];
  // A link that runs all the same is in no danger.
  const verdict = state.linkUp ? warn : fail;
  if (there && !here) return verdict(summary, { host: far.host, part: far.path });
  if (here && !there) return verdict(summary, { part: place.paths.intf });
  return verdict(summary, { part: place.paths.intf, action: 'Either end may be the wrong one: set both the same.' });
}

const speed = portCheck({
  ...ofBothEnds,
  id: 'peer.speed',
  description: 'Both ends run at the same speed.',
  action: 'Set this port to the speed of the other end.',
  takesAway: [SAME_SPEED],
  judge: (ends, place) =>
    compareEnds(ends, place, {
      of: (state) => state.speedMbps,
      planned: (port) => port.profile?.speedMbps,
      text: speedText,
    }),
});

/** `rs` is what a platform says when it does not name the code. */
function sameFec(a: Fec, b: Fec): boolean {
  return a === b || (a === 'rs' && b.startsWith('rs')) || (b === 'rs' && a.startsWith('rs'));
}

const fec = portCheck({
  ...ofBothEnds,
  id: 'peer.fec',
  description: 'Both ends use the same FEC.',
  action: 'Set this port to the FEC of the other end.',
  explainedBy: [speed],
  judge: (ends, place) =>
    compareEnds<Fec>(ends, place, {
      of: (state) => (state.fec === 'auto' ? undefined : state.fec),
      planned: (port) => port.profile?.fec,
      same: sameFec,
      text: fecText,
    }),
});

const autoneg = portCheck({
  ...ofBothEnds,
  id: 'peer.autoneg',
  description: 'Auto-negotiation is on at both ends, or off at both.',
  action: 'Set auto-negotiation the same at both ends.',
  symptom: true,
  explains: [alignment, training],
  takesAway: [DECODING],
  judge: (ends, place) =>
    compareEnds(ends, place, { of: (state) => state.autoneg, text: (on) => `auto-negotiation ${on ? 'on' : 'off'}` }),
});

export const PEER_CHECKS = [health, fibre, speed, fec, autoneg];
