import { plural } from '../../base/text.js';
import type { Item } from '../../checks/report.js';
import { fail, ok, unexamined, unknown, type Verdict, warn } from '../../checks/verdict.js';
import { type Counters, type PortState, portCounters } from '../../readings/port.js';
import { defineLimit } from '../../schema/limit.js';
import { sampled } from '../../schema/samples.js';
import { portCheck } from '../device/place.js';
import { rounded } from '../device/words.js';
import { ber } from './ber.js';
import { flaps } from './flaps.js';
import { MEND, OF_QUALITY, somewhereOnTheWay } from './poor-signal.js';
import { alignment, psUp } from './state-checks.js';

export const ERRORS_FAIL = defineLimit('link.errors_fail_per_s', 1, 'A link fails with this many errors a second');

type Count = (key: Exclude<keyof Counters, 'partial'>) => number;

/** Errors by what causes them. Only damaged frames say anything of the cable. */
const ERROR_KINDS: readonly { readonly action?: string; counts(of: Count): [count: number, noun: string][] }[] = [
  {
    counts: (of) => [
      [of('fecUncorrected'), 'uncorrectable FEC block'],
      [of('crcErrors'), 'CRC error'],
      [of('rxErrors') - of('crcErrors') - of('lengthErrors') - of('overruns'), 'Rx error'],
    ],
  },
  {
    counts: (of) => [[Math.min(of('lengthErrors'), of('rxErrors')), 'Rx length error']],
    action: 'Frames arrive too long or too short. Compare the MTU at both ends.',
  },
  {
    counts: (of) => [[Math.min(of('overruns'), of('rxErrors')), 'Rx overrun']],
    action: 'Frames arrive faster than this host takes them. Look at its ring buffers and its load.',
  },
  {
    counts: (of) => [[of('txErrors'), 'Tx error']],
    action:
      'These frames never left, and some drivers count discards so. Look for congestion, pause frames or half duplex.',
  },
];
const ERROR_COUNTERS = ['fecUncorrected', 'crcErrors', 'rxErrors', 'txErrors'] as const;
const COUNTER_NAMES = {
  crcErrors: 'CRC errors',
  rxErrors: 'Rx errors',
  txErrors: 'Tx errors',
  fecUncorrected: 'uncorrectable FEC blocks',
};

function errorsIn(of: Count): { text: string; most: number; items: Item[]; action?: string }[] {
  return ERROR_KINDS.flatMap(({ counts, action }) => {
    const found = counts(of).filter(([count]) => count > 0);
    const text = found.map(([count, noun]) => plural(count, noun)).join(', ');
    const items = found.map(([count, name]) => ({ name, count }));
    return found.length > 0 ? { text, most: Math.max(...found.map(([count]) => count)), items, action } : [];
  });
}

function missingCounters(counted: Counters, state: PortState | undefined): Verdict['gaps'] {
  const hasFec = state?.fec !== 'none' && !state?.noModule;
  const missing = ERROR_COUNTERS.filter((key) => counted[key] === undefined && (hasFec || key !== 'fecUncorrected'));
  const why = `there is no counter of ${missing.map((key) => COUNTER_NAMES[key]).join(', or of ')}`;
  return missing.length > 0 ? [{ why }] : undefined;
}

export const errors = portCheck({
  ...OF_QUALITY,
  id: 'link.errors',
  description: 'The error counters do not grow. With no second sample, a total is history and only warns.',
  action: MEND,
  limits: [ERRORS_FAIL],
  explainedBy: [ber, flaps, psUp, alignment],
  needs: { counters: sampled(portCounters) },
  judge(seen, place) {
    const { total, growth } = seen.counters;
    const kinds = ERROR_COUNTERS.filter((key) => total[key] !== undefined);
    if (kinds.length === 0)
      return total.partial ? unknown(total.partial) : unexamined('no error counters are reported');
    const part = place.paths.intf;
    const gaps = missingCounters(total, seen.state);
    const noErrors = (summary: string): Verdict => (total.partial ? unknown(total.partial) : ok(summary, { gaps }));
    if (!growth) {
      if (!kinds.some((key) => total[key])) return noErrors('no errors since the counters were cleared');
      const totals = errorsIn((key) => total[key] ?? 0);
      const action = place.recorded
        ? 'Compare with a later reading of the same host, to see whether they still grow.'
        : 'Add -n sample=5s to see whether they still grow.';
      const summary = `${totals.map(({ text }) => text).join(', ')} in total, since the counters were cleared`;
      return warn(summary, { action, part, gaps, items: totals.flatMap(({ items }) => items) });
    }
    const { seconds, counts } = growth;
    if (kinds.some((key) => !((counts[key] ?? Number.NaN) >= 0))) {
      return unknown('a counter was cleared or lost between the samples');
    }
    const grown = errorsIn((key) => counts[key] || 0);
    if (grown.length === 0) return noErrors(`no new errors in ${rounded(seconds)} s`);
    return grown.map(({ text, most, items, action }) => {
      const verdict = most / seconds >= place.limit(ERRORS_FAIL) ? fail : warn;
      return verdict(`${text} in ${rounded(seconds)} s`, {
        items,
        gaps,
        ...(action ? { part, action } : somewhereOnTheWay(seen, place)),
      });
    });
  },
});
