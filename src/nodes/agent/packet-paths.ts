import { plural } from '../../base/text.js';
import { ok, unexamined, unknown, warn } from '../../checks/verdict.js';
import { dataPath, slowPath } from '../../readings/box.js';
import { defineLimit } from '../../schema/limit.js';
import { sampled } from '../../schema/samples.js';
import { AGENT } from '../device/capabilities.js';
import { deviceCheck, whyNoRate } from '../device/place.js';
import type { PlainKind } from '../device/plain-node.js';
import { rounded } from '../device/words.js';

export const DROPS_WARN = defineLimit(
  'path.drops_warn_per_s',
  100,
  'A packet path is marginal above this many drops a second',
);

function packetPath(kind: string, reading: typeof slowPath, description: string, action: string): PlainKind {
  const drops = deviceCheck({
    id: `${kind}.drops`,
    description: 'Few packets are dropped. It takes two samples to judge; one gives only a total.',
    action,
    owner: 'agent',
    requires: [AGENT],
    limits: [DROPS_WARN],
    needs: { counters: sampled(reading) },
    judge({ counters: { total, growth } }, place) {
      const detail = total.partial ? { gaps: [{ why: total.partial }] } : undefined;
      if (!growth && total.drops === 0) return ok('no drops since the counters were cleared', detail);
      if (!growth) return unexamined(`${plural(total.drops, 'drop')} in total, which is history`, whyNoRate(place));
      const rate = (growth.counts.drops ?? Number.NaN) / growth.seconds;
      if (!(rate >= 0)) return unknown('the counter was cleared between the samples');
      const limit = place.limit(DROPS_WARN);
      return rate > limit
        ? warn(`${rounded(rate)} drops a second, above ${limit}`, { items: [{ count: rounded(rate) }] })
        : ok(`${rounded(rate)} drops a second`, detail);
    },
  });
  return { kind, description, checks: [drops] };
}

export const PACKET_PATHS = [
  packetPath('slow_path', slowPath, 'Packets to and from the CPU.', 'Find what floods the CPU, by its queue counters.'),
  packetPath('data_path', dataPath, 'Packets through the ASIC.', 'Find the port that drops, by its discard counters.'),
];
