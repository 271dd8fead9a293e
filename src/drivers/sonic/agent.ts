import { type Reading, read, unreadable } from '../../base/reading.js';
import { plural } from '../../base/text.js';
import type { AgentHalf } from '../../readings/box.js';
import type { Namespace, Rows } from './database.js';
import { text } from './fields.js';
import { type Daemon, readServices, stoppedService } from './services.js';
import type { SonicSwitch } from './structure.js';
import * as tables from './tables.js';

/** A half is ready when it is so on every ASIC. */
async function readHalf(
  box: SonicSwitch,
  daemon: Daemon,
  ask: (namespace: Namespace) => Promise<Reading<Rows>>,
  judge: (rows: Rows) => Reading<AgentHalf>,
): Promise<Reading<AgentHalf>> {
  const halves = await Promise.all(
    box.discovery.namespaces.map(async (namespace): Promise<Reading<AgentHalf>> => {
      const [rows, services] = await Promise.all([ask(namespace), readServices(box)]);
      const stopped = stoppedService(services, daemon, namespace);
      if (stopped) return read({ ready: false, state: `${stopped.name} is ${stopped.state}` }, services.evidence);
      const half = rows.status === 'READ' ? judge(rows.value) : rows;
      if (half.status !== 'READ' || namespace === undefined) return half;
      return read({ ...half.value, state: `asic${namespace}: ${half.value.state}` }, half.evidence);
    }),
  );
  const worst =
    halves.find((half) => half.status === 'READ' && !half.value.ready) ?? halves.find((half) => half.status !== 'READ');
  const state = halves.map((half) => (half.status === 'READ' ? half.value.state : '')).join('; ');
  const evidence = halves.flatMap((half) => half.evidence);
  return worst ?? read({ ready: true, state }, evidence);
}

/** swss marks the port table once every port exists, and then keeps each port's state there. */
export function readSwSwitch(box: SonicSwitch): Promise<Reading<AgentHalf>> {
  return readHalf(
    box,
    'swss',
    (namespace) => tables.appliedPorts(box.runner, namespace),
    (rows) => {
      const evidence = [rows.evidence('PORT_TABLE:PortInitDone', 'PORT_TABLE:PortConfigDone')];
      const names = rows.names('PORT_TABLE:');
      if (names.length === 0) return unreadable('APPL_DB lists no ports; swss may be starting', evidence);
      const reported = names.filter((name) => text(rows.get(`PORT_TABLE:${name}`), 'oper_status')).length;
      const ready = reported > 0 || names.includes('PortInitDone');
      const state = ready ? `reports the state of ${plural(reported, 'port')}` : 'has not finished creating the ports';
      return read({ ready, state }, evidence);
    },
  );
}

/** A port has an id once syncd has created it in the ASIC. */
export function readHwSwitch(box: SonicSwitch): Promise<Reading<AgentHalf>> {
  return readHalf(
    box,
    'syncd',
    (namespace) => tables.counterNames(box.runner, namespace, 'PORT'),
    (rows) => {
      const evidence = [rows.evidence('COUNTERS_PORT_NAME_MAP')];
      const created = Object.keys(rows.get('COUNTERS_PORT_NAME_MAP') ?? {}).filter(Boolean).length;
      if (created === 0) return unreadable('COUNTERS_DB names no ports; syncd may be starting', evidence);
      return read({ ready: true, state: `${plural(created, 'port')} created in the ASIC` }, evidence);
    },
  );
}
