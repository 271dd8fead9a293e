import { fail, ok, skip, unexamined, warn } from '../../checks/verdict.js';
import { PCS, pcs } from '../../readings/port.js';
import { defineLimit } from '../../schema/limit.js';
import { measure } from '../../schema/measure.js';
import { DECODING } from '../device/capabilities.js';
import { portCheck } from '../device/place.js';
import { ratioText } from '../device/words.js';
import { MEND, OF_QUALITY, somewhereOnTheWay } from './poor-signal.js';
import { alignment } from './state-checks.js';

export const BER_FAIL = defineLimit('link.ber_fail', 2.4e-4, 'A link fails above this pre-FEC bit error ratio');
export const BER_WARN = defineLimit('link.ber_warn', 1e-5, 'A link is marginal above this pre-FEC bit error ratio');

export const ber = portCheck({
  ...OF_QUALITY,
  id: 'link.ber',
  description: 'The bit error ratio before FEC leaves FEC room to correct it.',
  action: MEND,
  limits: [BER_FAIL, BER_WARN],
  explains: [alignment],
  takesAway: [DECODING],
  needs: { pcs },
  judge(seen, place) {
    const { preFecBer, aligned, highCrcRate } = seen.pcs;
    if (highCrcRate && seen.state?.linkUp)
      return fail('the ASIC flags a high rate of CRC errors', somewhereOnTheWay(seen, place));
    if (preFecBer === undefined) return unexamined('no bit error ratio is reported');
    if (aligned === false || seen.state?.linkUp === false) return skip('the link is down');
    const limits = { highAlarm: place.limit(BER_FAIL), highWarning: place.limit(BER_WARN) };
    const measures = [measure(PCS.fields.preFecBer, preFecBer, limits)];
    const measured = `pre-FEC bit error ratio is ${ratioText(preFecBer)}`;
    if (preFecBer <= limits.highWarning) return ok(measured, { measures });
    const [verdict, limit] = preFecBer > limits.highAlarm ? [fail, limits.highAlarm] : [warn, limits.highWarning];
    return verdict(`${measured}, above ${ratioText(limit)}`, {
      measures,
      items: [{ count: preFecBer }],
      ...somewhereOnTheWay(seen, place),
    });
  },
});
