import { read, valueIn } from '../../base/reading.js';
import { checksOn } from '../../checks/check.js';
import { laneItems } from '../../checks/items.js';
import { fail, ok, skip, unexamined, type Verdict } from '../../checks/verdict.js';
import type { Gearbox } from '../../readings/layout.js';
import { gearboxChannel, gearboxState, type Lane, laneState, portState } from '../../readings/port.js';
import { lanesOn } from '../../readings/subjects.js';
import { derivedFrom, forEach } from '../../schema/needs.js';
import { DECODING, GEARBOX_ON, LINE_LOCK, MANAGEMENT, SIGNAL_TO_ASIC } from '../device/capabilities.js';
import { type PortPlace, portCheck } from '../device/place.js';
import { lanesText, speedText } from '../device/words.js';
import { alignment, remoteFault } from '../link/state-checks.js';
import { GEARBOX_ACTION, LINE_RECEIVER } from '../serdes/checks.js';

const owner = 'gearbox';

export const responding = checksOn<{ readonly gearbox: Gearbox; readonly serves: readonly string[] }>()({
  id: 'xphy.responding',
  description: 'The gearbox answers on its management bus.',
  action: 'Reseat or power-cycle the card that holds the gearbox. If it still does not answer, replace the card.',
  owner,
  requires: [MANAGEMENT],
  takesAway: [GEARBOX_ON],
  needs: { chip: gearboxState },
  judge({ chip: { responding, firmware, detail } }, { serves }) {
    if (serves.length === 0) return skip('no port uses it');
    if (responding) return ok(firmware ? `it answers, with firmware ${firmware}` : 'it answers');
    return fail(`the gearbox does not answer${detail ? `: ${detail}` : ''}`);
  },
});

/** The first lane that cannot be read stands for all. */
const lineLanes = derivedFrom<PortPlace>()(
  { all: forEach(({ port }: PortPlace) => lanesOn(port, 'xphy_line').map((lane) => ({ lane })), laneState) },
  ({ all }) =>
    all.find((lane) => lane.status !== 'READ') ??
    read(
      all.flatMap((lane) => valueIn(lane) ?? []),
      all[0]?.evidence,
    ),
);

function allLanes(
  lanes: readonly Lane[],
  { port }: PortPlace,
  good: (lane: Lane) => boolean | undefined,
  what: string,
): Verdict {
  const numbers = port.xphy?.lineLanes ?? [];
  if (!lanes.some((lane) => good(lane) !== undefined)) return unexamined(`this platform does not report ${what}`);
  const bad = numbers.filter((_, index) => good(lanes[index] ?? {}) === false);
  return bad.length > 0
    ? fail(`no ${what} on line ${lanesText(bad)}`, { items: laneItems(bad) })
    : ok(`${what} on line ${lanesText(numbers)}`);
}

const ofLanes = { owner, action: GEARBOX_ACTION, requires: [LINE_LOCK], needs: { lanes: lineLanes } };

// These two sum up the lanes, whose own checks carry the blame.
export const CHANNEL_CHECKS = [
  portCheck({
    ...ofLanes,
    id: 'channel.LOS',
    description: "Every line lane of the channel sees the module's signal.",
    judge: ({ lanes }, place) => allLanes(lanes, place, (lane) => lane.signalDetect, 'signal'),
  }),
  portCheck({
    ...ofLanes,
    id: 'channel.PLL_lock',
    description: 'Every line lane of the channel has its PLL locked, or its clock where the PLL is not reported.',
    explainedBy: [LINE_RECEIVER.cdrLock],
    judge: ({ lanes }, place) => allLanes(lanes, place, (lane) => lane.pllLock ?? lane.cdrLock, 'lock'),
  }),
];

const config = portCheck({
  id: 'xphy_sys.config',
  description: "The port's channel through the gearbox is set up, and for the port's speed.",
  action: GEARBOX_ACTION,
  owner,
  requires: [MANAGEMENT],
  explainedBy: [responding],
  takesAway: [GEARBOX_ON],
  needs: { channel: gearboxChannel },
  uses: { state: portState },
  judge({ channel: { configured, speedMbps }, state }, { port }) {
    const wanted = state?.speedMbps ?? port.profile?.speedMbps;
    if (configured === false) return fail('the channel is not set up');
    if (speedMbps === undefined || wanted === undefined) {
      return configured
        ? ok('the channel is set up')
        : unexamined("this platform does not report the channel's set-up");
    }
    if (speedMbps === wanted) return ok(`set up for ${speedText(speedMbps)}`);
    return fail(`the channel is set up for ${speedText(speedMbps)}, and the port for ${speedText(wanted)}`);
  },
});

// For platforms that report a gearbox by its sides and not by its lanes.
const lineUp = portCheck({
  id: 'xphy_sys.line_up',
  description: 'The gearbox reports both of its sides up for this port.',
  action: `Compare speed and FEC at both ends; --peer does it. If they agree: ${GEARBOX_ACTION}`,
  owner,
  symptom: true,
  requires: [LINE_LOCK],
  explainedBy: [alignment, remoteFault],
  takesAway: [SIGNAL_TO_ASIC, DECODING],
  needs: { channel: gearboxChannel },
  judge({ channel: { lineUp, systemUp } }, { part, paths }) {
    if (lineUp === undefined && systemUp === undefined)
      return unexamined("this platform does not report the gearbox's sides");
    const candidates = [
      { path: part, cause: 'the gearbox' },
      { path: paths.intf, cause: 'speed or FEC differs from the far end' },
    ];
    if (lineUp === false) return fail("the gearbox's line side is down", { candidates });
    return systemUp === false ? fail("the gearbox's system side is down", { action: GEARBOX_ACTION }) : ok('up');
  },
});

export const SIDE_CHECKS = [config, lineUp];
