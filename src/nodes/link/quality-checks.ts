import { plural } from '../../base/text.js';
import { defineCheck, fail, ok, skip, unknown, type Verdict, warn } from '../../checks/check.js';
import type { Pending } from '../../checks/pending.js';
import type { Counters } from '../../readings/port.js';
import { MANAGEMENT } from '../causal-order.js';
import type { PortNode } from '../port-node.js';
import type { Samples } from '../readings.js';
import { ratioText, rounded } from '../words.js';

const owner = 'link';
const CLEAN = 'Clean both ends of the fibre. If that does not help, swap this module, then the far one.';
const POOR_SIGNAL = [...MANAGEMENT, 'qsfp.rx_power', 'qsfp.LOS', 'peer.fibre'];

function counters(node: PortNode): Pending<Samples<Counters>> {
  const { readings, port } = node;
  return readings.sampled('error counters', port, node.sampleMs, (sample) => readings.device.counters?.(port, sample));
}

/** One end sees that the signal is poor, and not where along the way it became so. */
function somewhereOnTheWay(node: PortNode): Partial<Verdict> {
  const { path, moduleNode } = node.intf;
  const fibre = { path, cause: "the fibre, or the far end's transmitter" };
  return { part: path, candidates: moduleNode && [fibre, { path: moduleNode.path, cause: "this module's receiver" }] };
}

export const ber = defineCheck({
  id: 'link.ber',
  description: 'The bit error ratio before FEC leaves FEC room to correct it.',
  action: CLEAN,
  owner,
  limits: ['link.ber_fail', 'link.ber_warn'],
  symptom: true,
  explains: ['link.ps_up', 'link.alignment'],
  explainedBy: POOR_SIGNAL,
  needs: (node: PortNode) => node.readings.pcs(node.port),
  judge({ preFecBer, aligned }, node) {
    if (preFecBer === undefined) return skip('no bit error ratio is reported');
    if (aligned === false || node.state.value?.linkUp === false) return skip('the link is down');
    const limits = { highAlarm: node.limit('link.ber_fail'), highWarning: node.limit('link.ber_warn') };
    const measures = [{ name: 'pre_fec_ber', value: preFecBer, unit: '', limits }];
    const measured = `pre-FEC bit error ratio is ${ratioText(preFecBer)}`;
    if (preFecBer <= limits.highWarning) return ok(measured, { measures });
    const [verdict, limit] = preFecBer > limits.highAlarm ? [fail, limits.highAlarm] : [warn, limits.highWarning];
    return verdict(`${measured}, above ${ratioText(limit)}`, { measures, ...somewhereOnTheWay(node) });
  },
});

const ERROR_KINDS = [
  ['fecUncorrected', 'uncorrectable FEC block'],
  ['rxErrors', 'Rx error'],
  ['txErrors', 'Tx error'],
] as const;

export const errors = defineCheck({
  id: 'link.errors',
  description: 'The error counters do not grow. With no second sample, a total is history and only warns.',
  action: CLEAN,
  owner,
  limits: ['link.errors_fail_per_s'],
  symptom: true,
  explainedBy: [...POOR_SIGNAL, 'link.ber', 'link.flaps', 'link.ps_up', 'link.alignment'],
  needs: counters,
  judge({ first, second }, node: PortNode) {
    const kinds = ERROR_KINDS.filter(([key]) => first[key] !== undefined);
    const clean = (summary: string): Verdict => (first.partial ? unknown(first.partial) : ok(summary));
    if (kinds.length === 0) return first.partial ? unknown(first.partial) : skip('no error counters are reported');
    const listed = (count: (key: (typeof kinds)[number][0]) => number): string =>
      kinds.flatMap(([key, noun]) => (count(key) > 0 ? plural(count(key), noun) : [])).join(', ');
    if (!second) {
      const totals = listed((key) => first[key] ?? 0);
      const action = 'Add -n sample=5s to see whether they still grow.';
      if (totals === '') return clean('no errors since the counters were cleared');
      return warn(`${totals} in total, since the counters were cleared`, { action, part: node.intf.path });
    }
    const seconds = Math.max(second.atMs - first.atMs, node.sampleMs) / 1000;
    const growth = (key: (typeof kinds)[number][0]): number => (second[key] ?? Number.NaN) - (first[key] ?? 0);
    if (kinds.some(([key]) => !(growth(key) >= 0))) return unknown('a counter was cleared or lost between the samples');
    const most = Math.max(...kinds.map(([key]) => growth(key)));
    if (most === 0) return clean(`no new errors in ${rounded(seconds)} s`);
    const verdict = most / seconds >= node.limit('link.errors_fail_per_s') ? fail : warn;
    return verdict(`${listed(growth)} in ${rounded(seconds)} s`, somewhereOnTheWay(node));
  },
});

export const flaps = defineCheck({
  id: 'link.flaps',
  description: 'The link has not been going up and down.',
  action: `Reseat the fibre and the module, and catch the next flap with check --watch. ${CLEAN}`,
  owner,
  limits: ['link.flaps_fail'],
  symptom: true,
  explainedBy: [...POOR_SIGNAL, 'link.ber'],
  needs: (node: PortNode) => node.readings.of('flaps', node.port, (device) => device.flaps?.(node.port)),
  uses: (node) => [counters(node)],
  judge({ last10Min, total }, node) {
    const { first, second } = counters(node).value ?? {};
    const sampled = second?.flaps === undefined ? undefined : second.flaps - (first?.flaps ?? second.flaps);
    const limit = node.limit('link.flaps_fail');
    const recent = Math.max(last10Min ?? 0, sampled ?? 0);
    const measured = `the link changed state ${plural(recent, 'time')} in the last ten minutes`;
    if (recent >= limit) return fail(`${measured}; ${limit} is too many`, somewhereOnTheWay(node));
    if (recent > 0) return warn(measured, { part: node.intf.path });
    if (last10Min !== undefined) return ok('steady for the last ten minutes');
    if (sampled !== undefined) return ok('steady between the two samples');
    if (total === undefined) return skip('flaps are not reported');
    return skip(`${plural(total, 'change')} of state in total, which is history; -n sample=5s judges a rate`);
  },
});
