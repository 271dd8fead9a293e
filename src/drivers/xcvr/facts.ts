import { dbmOfMilliwatts, type MediaLane, type Module, type Thresholds } from '../../readings/module.js';
import type { PageId } from './image.js';
import type { PageMap } from './maps/common.js';
import type { Pages } from './pages.js';

/** By lane, as the memory holds them: every slot, used or not. What the module does not offer is absent. */
export interface LaneValues {
  readonly rxPowerMw?: readonly number[];
  readonly txPowerMw?: readonly number[];
  readonly txBiasMa?: readonly number[];
  readonly rxLos?: readonly boolean[];
  readonly rxLol?: readonly boolean[];
  readonly txFault?: readonly boolean[];
  readonly txDisabled?: readonly boolean[];
}

/** What one specification's decoder finds. */
export interface Facts {
  readonly module: Omit<Module, 'present' | 'lanes'>;
  readonly laneValues?: LaneValues;
}

/** One of the management specifications. */
export interface Standard {
  readonly maps: ReadonlyArray<readonly [PageId, PageMap<unknown>]>;
  /** The other pages that `decode` will want. */
  pagesFor(lower: Uint8Array): PageId[];
  decode(lower: Uint8Array, pages: Pages): Facts;
}

export function when<T>(offered: boolean | undefined, value: T): T | undefined {
  return offered ? value : undefined;
}

/** Some modules pad with 00 or ff rather than spaces. */
export function label(text: string): string | undefined {
  return (/[\0\xff]/.test(text) ? text.replace(/[\0\xff]/g, ' ') : text).trim() || undefined;
}

export function lanesOf(values: LaneValues, count: number): MediaLane[] | undefined {
  const { rxPowerMw, txPowerMw, txBiasMa, rxLos, rxLol, txFault, txDisabled } = values;
  if (!(rxPowerMw || txPowerMw || txBiasMa || rxLos || rxLol || txFault || txDisabled)) return undefined;
  const lanes: MediaLane[] = [];
  for (let lane = 0; lane < count; lane++) {
    lanes.push({
      rxPowerDbm: rxPowerMw && dbmOfMilliwatts(rxPowerMw[lane] ?? 0),
      txPowerDbm: txPowerMw && dbmOfMilliwatts(txPowerMw[lane] ?? 0),
      txBiasMa: txBiasMa?.[lane],
      rxLos: rxLos?.[lane],
      rxLol: rxLol?.[lane],
      txFault: txFault?.[lane],
      txDisabled: txDisabled?.[lane],
    });
  }
  return lanes;
}

export type Monitor = 'temperature' | 'voltage' | 'rxPower' | 'txPower' | 'txBias';

/** Turns a stored value into the true one. Absent for a monitor that the module does not have. */
export type Corrections = Readonly<Partial<Record<Monitor, (stored: number) => number>>>;

export const asStored = (stored: number) => stored;

const MONITOR_NAMES: Readonly<Record<Monitor, string>> = {
  temperature: 'temperature',
  voltage: 'voltage',
  rxPower: 'Rx power',
  txPower: 'Tx power',
  txBias: 'Tx bias',
};

export function limitsOf(
  stored: Readonly<Record<`${Monitor}Limits`, Required<Thresholds>>>,
  corrections: Corrections,
  pages: Pages,
): Module['limits'] {
  const limitsFor = (monitor: Monitor, raw: Required<Thresholds>, unit = asStored): Thresholds | undefined => {
    const correct = corrections[monitor];
    if (!correct || !(raw.highAlarm || raw.highWarning || raw.lowWarning || raw.lowAlarm)) return undefined;
    const highAlarm = unit(correct(raw.highAlarm));
    const highWarning = unit(correct(raw.highWarning));
    const lowWarning = unit(correct(raw.lowWarning));
    const lowAlarm = unit(correct(raw.lowAlarm));
    // A module may leave its warning levels at zero.
    if (highAlarm > lowAlarm && !raw.highWarning && !raw.lowWarning) return { highAlarm, lowAlarm };
    if (highAlarm > lowAlarm && highWarning > lowWarning) return { highAlarm, highWarning, lowWarning, lowAlarm };
    pages.lack(`its ${MONITOR_NAMES[monitor]} limits make no sense (high is not above low)`);
    return undefined;
  };
  return {
    temperatureC: limitsFor('temperature', stored.temperatureLimits),
    voltageV: limitsFor('voltage', stored.voltageLimits),
    rxPowerDbm: limitsFor('rxPower', stored.rxPowerLimits, dbmOfMilliwatts),
    txPowerDbm: limitsFor('txPower', stored.txPowerLimits, dbmOfMilliwatts),
    txBiasMa: limitsFor('txBias', stored.txBiasLimits),
  };
}
