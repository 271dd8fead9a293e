import { valueIn } from '../../base/reading.js';
import { plural } from '../../base/text.js';
import { fail, ok, unexamined, warn } from '../../checks/verdict.js';
import { type Flaps, portCounters, portFlaps } from '../../readings/port.js';
import { defineLimit } from '../../schema/limit.js';
import { attempted } from '../../schema/needs.js';
import { sampled } from '../../schema/samples.js';
import { DECODING } from '../device/capabilities.js';
import { portCheck, whyNoRate } from '../device/place.js';
import { ber } from './ber.js';
import { MEND, OF_QUALITY, somewhereOnTheWay } from './poor-signal.js';

export const FLAPS_FAIL = defineLimit(
  'link.flaps_fail',
  5,
  'A link fails with this many changes of state in ten minutes',
);

function lastChanges({ lastUpMs, lastDownMs }: Flaps): string {
  const at = (word: string, ms: number | undefined): string[] =>
    ms === undefined ? [] : [`last ${word} ${new Date(ms).toISOString().slice(0, 19).replace('T', ' ')} UTC`];
  const times = [...at('down', lastDownMs), ...at('up', lastUpMs)];
  return times.length > 0 ? ` (${times.join(', ')})` : '';
}

export const flaps = portCheck({
  ...OF_QUALITY,
  id: 'link.flaps',
  description: 'The link has not been going up and down.',
  action: `Catch the next flap with check --watch. ${MEND}`,
  limits: [FLAPS_FAIL],
  explainedBy: [ber],
  takesAway: [DECODING],
  needs: { changes: portFlaps, counters: attempted(sampled(portCounters)) },
  judge(seen, place) {
    const { last10Min, total } = seen.changes;
    const grown = valueIn(seen.counters)?.growth?.counts.flaps;
    const betweenSamples = Number.isNaN(grown) ? undefined : grown;
    const recent = Math.max(last10Min ?? 0, betweenSamples ?? 0);
    if (recent > 0) {
      const limit = place.limit(FLAPS_FAIL);
      const measured = `the link changed state ${plural(recent, 'time')} in the last ten minutes${lastChanges(seen.changes)}`;
      const { part, candidates, action: mend } = somewhereOnTheWay(seen, place);
      const action = `${mend} On the live host, check --watch catches the next flap.`;
      const items = [{ count: recent }];
      return recent >= limit
        ? fail(`${measured}; ${limit} is too many`, { part, candidates, action, items })
        : warn(measured, { part, action, items });
    }
    if (last10Min !== undefined) return ok('steady for the last ten minutes');
    if (betweenSamples !== undefined) return ok('steady between the two samples');
    if (total === undefined) return unexamined('flaps are not reported');
    const history = `${plural(total, 'change')} of state in total${lastChanges(seen.changes)}, which is history`;
    return unexamined(history, whyNoRate(place));
  },
});
