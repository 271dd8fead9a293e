import { read } from '../../base/reading.js';
import { plural } from '../../base/text.js';
import { fail, ok, unexamined, unreadVerdict, type Verdict } from '../../checks/verdict.js';
import { hwSwitch, swSwitch } from '../../readings/box.js';
import type { Port } from '../../readings/layout.js';
import { hardwarePort, portState } from '../../readings/port.js';
import { derivedFrom, forEach } from '../../schema/needs.js';
import { AGENT, ASIC_PORT, CARD } from '../device/capabilities.js';
import { type DevicePlace, deviceCheck } from '../device/place.js';
import type { PlainKind } from '../device/plain-node.js';
import { disagreement, SYNC_ACTION } from '../link/sync.js';

const owner = 'agent';

function ready(kind: string, what: string, half: typeof swSwitch) {
  return deviceCheck({
    id: `${kind}.ready`,
    description: `${what} has finished starting.`,
    action: "Give it a minute after a restart. If it stays so, read the agent's log.",
    owner,
    requires: [AGENT],
    needs: { half },
    judge: ({ half: { ready, state } }) => (ready ? ok(state) : fail(`it is not ready: ${state}`)),
  });
}

const everyPort = ({ layout }: DevicePlace): { port: Port }[] => layout.ports.map((port) => ({ port }));

/** Both views of every port. The first port's evidence stands for all. */
const bothViews = derivedFrom<DevicePlace>()(
  { os: forEach(everyPort, portState), asic: forEach(everyPort, hardwarePort) },
  (views) => read(views, [...(views.os[0]?.evidence ?? []), ...(views.asic[0]?.evidence ?? [])]),
);

const inSync = deviceCheck({
  id: 'hwSwitch.in_sync',
  description: 'The ASIC has every port as the agent believes it has.',
  action: SYNC_ACTION,
  owner,
  requires: [AGENT, CARD],
  takesAway: [ASIC_PORT],
  needs: { views: bothViews },
  judge({ views }, { layout }) {
    const verdicts: Verdict[] = [];
    let compared = 0;
    for (const [index, { name }] of layout.ports.entries()) {
      const [os, asic] = [views.os[index], views.asic[index]];
      // An agent keeps nothing on a port that is shut down.
      const needed = os?.status === 'READ' && !os.value.adminUp ? [] : [os, asic];
      const unread = needed.find((view) => view?.status === 'UNKNOWN');
      if (unread?.status === 'UNKNOWN') verdicts.push({ ...unreadVerdict(unread), affects: [name] });
      if (os?.status !== 'READ' || asic?.status !== 'READ') continue;
      compared++;
      const differs = disagreement(os.value, asic.value);
      if (differs) verdicts.push(fail(`${name}: ${differs}`, { affects: [name] }));
    }
    if (verdicts.length > 0) return verdicts;
    return compared > 0
      ? ok(`they agree on ${plural(compared, 'port')}`)
      : unexamined("the ASIC's view is not offered");
  },
});

export const HALVES: PlainKind[] = [
  {
    kind: 'swSwitch',
    description: "The agent's own picture of the switch.",
    checks: [ready('swSwitch', 'The software switch', swSwitch)],
  },
  {
    kind: 'hwSwitch',
    description: 'The part of the agent that programs the ASIC.',
    checks: [ready('hwSwitch', 'The hardware agent', hwSwitch), inSync],
  },
];
