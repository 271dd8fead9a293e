import type { Reading } from '../../base/reading.js';
import type { Runner } from '../../transport/runner.js';
import { type Namespace, query, type Rows } from './database.js';

type Answer = Promise<Reading<Rows>>;

export function appliedPorts(runner: Runner, namespace: Namespace): Answer {
  return query(runner, namespace, 'sonic.applied-ports');
}

export function configuredPorts(runner: Runner, namespace: Namespace): Answer {
  return query(runner, namespace, 'sonic.configured-ports');
}

export function counterNames(runner: Runner, namespace: Namespace, of: 'PORT' | 'QUEUE'): Answer {
  return query(runner, namespace, of === 'PORT' ? 'sonic.port-ids' : 'sonic.queue-ids');
}

export function chassisParts(runner: Runner): Answer {
  return query(runner, undefined, 'sonic.chassis-parts');
}

export function health(runner: Runner): Answer {
  return query(runner, undefined, 'sonic.health');
}

export function metadata(runner: Runner, namespace: Namespace): Answer {
  return query(runner, namespace, 'sonic.metadata');
}

/** Which containers are switched off. A live switch masks their units, so only a dump is asked. */
export function features(runner: Runner): Answer {
  return query(runner, undefined, 'sonic.features');
}

export function monitors(runner: Runner, namespace: Namespace): Answer {
  return query(runner, namespace, 'sonic.monitors');
}

// The rest take a pattern of port names or of object ids.

export function transceivers(runner: Runner, namespace: Namespace, ports: string): Answer {
  return query(runner, namespace, 'sonic.transceivers', ports);
}

export function portStates(runner: Runner, namespace: Namespace, ports: string): Answer {
  return query(runner, namespace, 'sonic.port-states', ports);
}

export function cablingPlan(runner: Runner, namespace: Namespace, ports: string): Answer {
  return query(runner, namespace, 'sonic.cabling-plan', ports);
}

export function linkPartners(runner: Runner, namespace: Namespace, ports: string): Answer {
  return query(runner, namespace, 'sonic.link-partners', ports);
}

export function counters(runner: Runner, namespace: Namespace, ids: string): Answer {
  return query(runner, namespace, 'sonic.counters', ids);
}

export function asicPorts(runner: Runner, namespace: Namespace, ids: string): Answer {
  return query(runner, namespace, 'sonic.asic-ports', ids);
}

export function portJobs(runner: Runner, namespace: Namespace, ports: string): Answer {
  return query(runner, namespace, 'sonic.port-jobs', ports);
}
