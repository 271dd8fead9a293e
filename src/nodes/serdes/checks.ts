import type { Check } from '../../checks/check.js';
import { fail, ok, unexamined, type Verdict, warn } from '../../checks/verdict.js';
import type { LaneSide } from '../../readings/layout.js';
import { type HardwarePort, LANE } from '../../readings/port.js';
import { defineLimit, type Limit } from '../../schema/limit.js';
import { measure } from '../../schema/measure.js';
import {
  ASIC_PORT,
  GEARBOX_ON,
  LINE_LOCK,
  LINE_SIGNAL,
  SIGNAL_FROM_ASIC,
  SIGNAL_TO_ASIC,
} from '../device/capabilities.js';
import { rounded } from '../device/words.js';
import { LANE_READINGS, type LanePlace, laneCheck, maybeDisabled, notReported, receiverChecks } from './receiver.js';

const SNR_MIN = defineLimit('xphy_sys.snr_min_db', 16, 'A gearbox system lane fails below this SNR');
const SNR_WARN = defineLimit('xphy_sys.snr_warn_db', 19, 'A gearbox system lane is marginal below this SNR');
const PEAK_MIN = defineLimit('xphy_sys.peak_min', undefined, "The lowest good step of a system lane's peaking filter");
const PEAK_MAX = defineLimit('xphy_sys.peak_max', undefined, "The highest good step of a system lane's peaking filter");
const VGA_MIN = defineLimit('xphy_sys.vga_min', undefined, "The lowest good step of a system lane's gain");
const VGA_MAX = defineLimit('xphy_sys.vga_max', undefined, "The highest good step of a system lane's gain");
export const LANE_LIMITS = [SNR_MIN, SNR_WARN, PEAK_MIN, PEAK_MAX, VGA_MIN, VGA_MAX];

const owner = 'gearbox';
export const GEARBOX_ACTION =
  'Shut the port and enable it again, to set the gearbox up afresh. If it stays, replace its card.';
const TRACE_ACTION =
  'Reseat the card that holds the gearbox, then run prbs on the link. If it still fails, replace the card.';

function blameForSilence(asic: HardwarePort | undefined, place: LanePlace): Partial<Verdict> {
  const part = place.paths.asicPort ?? place.part;
  return {
    part,
    action: `Shut the port and enable it again. If it stays: ${TRACE_ACTION}`,
    candidates: [
      { path: part, cause: "the ASIC's transmitter" },
      { path: place.part, cause: "the gearbox's receiver, or the board between the two" },
      ...maybeDisabled(asic, place),
    ],
  };
}

const snr = laneCheck({
  id: 'sys_lane.SNR',
  description: "The ASIC's signal reaches the gearbox with enough margin over noise.",
  action: TRACE_ACTION,
  owner,
  limits: [SNR_MIN, SNR_WARN],
  requires: [SIGNAL_FROM_ASIC],
  ...LANE_READINGS,
  judge(seen, place) {
    const { lane } = seen;
    if (lane.signalDetect === false)
      return fail(`no signal from the ASIC on ${place.title}`, blameForSilence(seen.asic, place));
    if (lane.snrDb === undefined) return notReported('SNR');
    const limits = { lowAlarm: place.limit(SNR_MIN), lowWarning: place.limit(SNR_WARN) };
    const detail = { measures: [measure(LANE.fields.snrDb, lane.snrDb, limits)] };
    const measured = `SNR is ${rounded(lane.snrDb)} dB`;
    if (lane.snrDb < limits.lowAlarm) return fail(`${measured} on ${place.title}, below ${limits.lowAlarm} dB`, detail);
    if (lane.snrDb >= limits.lowWarning) return ok(measured, detail);
    return warn(`${measured} on ${place.title}, below ${limits.lowWarning} dB`, detail);
  },
});

function tuning(name: 'peak' | 'vga', what: string, lowest: Limit, highest: Limit): Check<LanePlace> {
  return laneCheck({
    id: `sys_lane.${name}`,
    description: `The receiver's ${what} has settled inside its range.`,
    action: TRACE_ACTION,
    owner,
    limits: [lowest, highest],
    requires: [SIGNAL_FROM_ASIC],
    explainedBy: [snr],
    ...LANE_READINGS,
    judge({ lane }, place) {
      const value = lane[name];
      if (value === undefined) return notReported(`the ${what}`);
      const [min, max] = [place.limit(lowest), place.limit(highest)];
      if (min === undefined && max === undefined)
        return unexamined(
          `${what} is ${value}; this platform sets no range for it`,
          'this platform sets no range for it',
        );
      if (value < (min ?? -Infinity)) return fail(`${what} is ${value} on ${place.title}, below ${min}`);
      if (value > (max ?? Infinity)) return fail(`${what} is ${value} on ${place.title}, above ${max}`);
      return ok(`${what} is ${value}`);
    },
  });
}

const polarity = laneCheck({
  id: 'line_lane.polarity',
  description: "The lane's programmed polarity matches the board's wiring.",
  action: "Set the gearbox up afresh. If it stays, the agent's platform mapping is not this board's.",
  owner,
  limits: ["the platform file's wiring"],
  requires: [GEARBOX_ON],
  ...LANE_READINGS,
  judge({ lane }, place) {
    const wired = place.port.xphy?.linePolarity?.[place.lane.index];
    if (!lane.polarity) return notReported('polarity');
    if (!wired) return unexamined("the platform file does not give this lane's polarity");
    const wrong = (['rx', 'tx'] as const).filter((way) => lane.polarity?.[way] !== wired[way]);
    if (wrong.length === 0) return ok('as wired');
    return fail(
      `${wrong.map((way) => (way === 'rx' ? 'Rx' : 'Tx')).join(' and ')} polarity of ${place.title} is against the wiring`,
    );
  },
});

const ASIC_RECEIVER = receiverChecks({
  role: 'iphy_lane',
  owner: 'asic',
  signal: SIGNAL_TO_ASIC,
  chip: ASIC_PORT,
  chipAction:
    'Shut the port and enable it again, then run prbs on the link. If it stays, move the link to another port.',
  losses: { pll: [SIGNAL_FROM_ASIC] },
});

export const LINE_RECEIVER = receiverChecks({
  role: 'line_lane',
  owner,
  signal: LINE_SIGNAL,
  chip: GEARBOX_ON,
  chipAction: GEARBOX_ACTION,
  losses: { signal: [LINE_LOCK], pll: [LINE_LOCK], cdr: [SIGNAL_TO_ASIC] },
});

export const LANE_CHECKS: Readonly<Record<LaneSide, readonly Check<LanePlace>[]>> = {
  iphy: Object.values(ASIC_RECEIVER),
  xphy_sys: [tuning('peak', 'peaking filter', PEAK_MIN, PEAK_MAX), tuning('vga', 'gain', VGA_MIN, VGA_MAX), snr],
  xphy_line: [...Object.values(LINE_RECEIVER), polarity],
};
