import { notOffered, type Reading, read, unreadable, valueIn } from '../../base/reading.js';
import type { Port } from '../../readings/layout.js';
import type { Flaps } from '../../readings/port.js';
import { parseOutput } from '../parse-output.js';
import { interpret, type Namespace, type Rows } from './database.js';
import { finite, text, timeMs } from './fields.js';
import { portTables } from './port-tables.js';
import { LINK_CHANGE_MARK, linkLogName } from './recorded.js';
import type { SonicSwitch } from './structure.js';
import { appliedPorts } from './tables.js';

const RECENT_MS = 10 * 60_000;

interface Change {
  /** In the switch's own time zone. */
  readonly localMs: number;
  readonly state: string;
}

/** `2025-05-17.18:41:58.563631|n|port_state_change|[{"port_id":"oid:0x1","port_state":"..."}]|`, by port. */
function parseChanges(stdout: string): Map<unknown, Change[]> {
  if (!stdout.endsWith('\n')) throw new Error('it is cut short');
  const changes = new Map<unknown, Change[]>();
  for (const line of stdout.split('\n').slice(0, -1)) {
    const [time = '', , , json = ''] = line.split('|');
    const localMs = Date.parse(`${time.slice(0, 19).replace('.', 'T')}Z`);
    for (const { port_id: id, port_state: state } of JSON.parse(json) as Record<string, string>[]) {
      if (!state || Number.isNaN(localMs)) throw new Error('a line has no time or state');
      const earlier = changes.get(id) ?? [];
      // The same state is sent again when only the error bits change.
      if (earlier.at(-1)?.state !== state) earlier.push({ localMs, state });
      changes.set(id, earlier);
    }
  }
  return changes;
}

function loggedChanges({ runner }: SonicSwitch, namespace: Namespace): Promise<Reading<Map<unknown, Change[]>>> {
  const argv = ['grep', '-aF', LINK_CHANGE_MARK, `/var/log/swss/${linkLogName(namespace)}`];
  const command = { id: 'sonic.link-log', args: { asic: namespace }, argv };
  return runner.once(`sonic link log ${namespace}`, async () => parseOutput(await runner.read(command), parseChanges));
}

/** How long ago the link last went up, and down. Nothing where that cannot be told. */
function agesOfLastChanges(applied: Rows, key: string): number[] | undefined {
  const times = ['last_up_time', 'last_down_time'].flatMap((field) => timeMs(applied.get(key), field) ?? []);
  const clockMs = applied.clockMs(key);
  // A plain dump has no clock. Two changes close together may be of its own day; two far apart are no flapping.
  const close = times.length === 2 && Math.max(...times) - Math.min(...times) <= RECENT_MS;
  if (times.length === 0 || (clockMs === undefined && close)) return undefined;
  return times.map((ms) => Math.abs((clockMs ?? applied.atMs) - ms));
}

/** APPL_DB dates only the last change each way. Where both are recent, the log of the ASIC's notices has the rest. */
async function flapsIn(box: SonicSwitch, port: Port): Promise<Reading<Flaps>> {
  const namespace = box.namespaceOf.get(port);
  const applied = await appliedPorts(box.runner, namespace);
  if (applied.status !== 'READ') return applied;
  const key = `PORT_TABLE:${port.name}`;
  const row = applied.value.get(key);
  const evidence = [applied.value.evidence(key)];
  if (!row) return unreadable(`APPL_DB does not list ${port.name}`, evidence);
  if (text(row, 'flap_count') === undefined) return notOffered('SONiC has no flap count for this port', evidence);
  // SONiC counts the first link-up too.
  const counted = interpret(evidence, () => Math.max(0, (finite(row, 'flap_count') ?? 0) - 1));
  if (counted.status !== 'READ') return counted;
  const total = counted.value;
  const times = { lastUpMs: timeMs(row, 'last_up_time'), lastDownMs: timeMs(row, 'last_down_time') };
  const recent = agesOfLastChanges(applied.value, key)?.filter((age) => age <= RECENT_MS);
  if (!recent || recent.length < 2 || total <= 2) {
    return read({ total, last10Min: recent && Math.min(total, recent.length), ...times }, evidence);
  }
  const log = await loggedChanges(box, namespace);
  const changes = valueIn(log)?.get(box.objectIds.get(port)) ?? [];
  const both = [...evidence, ...log.evidence];
  if (changes.length === 0 && log.status !== 'SKIP') {
    const why = log.status === 'READ' ? 'the SAI log does not have them' : log.reason;
    return unreadable(
      `the link went down and up in the last ten minutes, and the changes cannot be counted: ${why}`,
      both,
    );
  }
  // The log's last entry is the change that APPL_DB dates in UTC, which settles the time zone.
  const sinceMs = (changes.at(-1)?.localMs ?? 0) + Math.min(...recent) - RECENT_MS;
  const logged = changes.filter(({ localMs }) => localMs >= sinceMs).length;
  return read({ total, last10Min: Math.min(total, Math.max(2, logged)), ...times }, both);
}

export async function readFlaps(box: SonicSwitch, port: Port): Promise<Reading<Flaps>> {
  const [{ asicStale }, flaps] = await Promise.all([portTables(box, port), flapsIn(box, port)]);
  return asicStale ?? flaps;
}
