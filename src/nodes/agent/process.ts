import { plural } from '../../base/text.js';
import { fail, ok, skip, unknown, type Verdict, warn } from '../../checks/verdict.js';
import { type Service, services } from '../../readings/box.js';
import { AGENT } from '../device/capabilities.js';
import { deviceCheck } from '../device/place.js';
import { type PlainKind, plainChildren } from '../device/plain-node.js';
import { disk, memory, RUN_ENV } from './run-env.js';

const stoppedText = ({ name, state }: Service): string => `${name} is not running${state ? `: ${state}` : ''}`;

/** A service that no port needs explains only the readings that it supplies. */
function judgeOther(service: Service): Verdict {
  const own = { daemon: service.name, affects: [], items: [{ name: service.name }] };
  if (service.stale) return unknown(service.stale, own);
  return (service.critical ? fail : warn)(stoppedText(service), own);
}

export const running = deviceCheck({
  id: 'process.running',
  description: 'The services that run the ports are running, and have not been restarting.',
  action:
    'Read its log with journalctl -u, and start it again with systemctl. A process in a container starts with its container.',
  owner: 'agent',
  explainsUnread: true,
  takesAway: [AGENT],
  explainedBy: [memory, disk],
  needs: { services },
  judge({ services }) {
    if (services.length === 0) return skip('there are no services to watch');
    const stopped = services.filter((service) => !service.running);
    const essential = stopped.filter((service) => service.essential);
    const others = services.filter((service) => service.stale || !(service.running || service.essential));
    const verdicts = [
      ...(essential.length > 0
        ? [fail(essential.map(stoppedText).join('; '), { items: essential.map(({ name }) => ({ name })) })]
        : []),
      ...others.map(judgeOther),
    ];
    if (verdicts.length > 0) return verdicts;
    const restarted = services.flatMap(({ name, restarts }) => (restarts ? { name, count: restarts } : []));
    if (restarted.length === 0) return ok(`running: ${services.map(({ name }) => name).join(', ')}`);
    const times = restarted.map(({ name, count }) => `${name} ${plural(count, 'time')}`);
    return warn(`restarted since boot: ${times.join(', ')}`, {
      action: 'Read why with journalctl -u.',
      items: restarted,
    });
  },
});

export const PROCESS: PlainKind = {
  kind: 'process',
  description: "The network OS's services.",
  checks: [running],
  childrenOf: (node) => plainChildren(node, RUN_ENV),
};
