import { notOffered, type Reading, read, type Unread, unreadable, valueIn } from '../../base/reading.js';
import type { PathCounters } from '../../readings/box.js';
import type { Port } from '../../readings/layout.js';
import type { Counters } from '../../readings/port.js';
import type { Sample } from '../../schema/store.js';
import { interpret, type Namespace, patternFor, type Rows } from './database.js';
import { finite, type Row, text } from './fields.js';
import { countersAgain, objectIdOf, portTables } from './port-tables.js';
import { ASIC_DAEMONS, readServices, staleness } from './services.js';
import { ONLY_FABRIC, type SonicSwitch } from './structure.js';
import * as tables from './tables.js';

interface Counted {
  readonly row: Row;
  readonly atMs: number;
}

function countedIn(rows: Reading<Rows>, id: string, what: string): Reading<Counted> {
  if (rows.status !== 'READ') return rows;
  const key = `COUNTERS:${id}`;
  const row = rows.value.get(key);
  const evidence = [rows.value.evidence(key)];
  if (!row) return unreadable(`COUNTERS_DB has no counters for ${what}`, evidence);
  return read({ row, atMs: rows.value.clockMs(key) ?? rows.value.atMs }, evidence);
}

async function portCounters(box: SonicSwitch, port: Port, sample: Sample): Promise<Reading<Counted>> {
  const [first, again] = await Promise.all([portTables(box, port), sample === 'second' && countersAgain(box, port)]);
  const id = objectIdOf(box, port);
  if (first.asicStale || typeof id !== 'string') return first.asicStale ?? (id as Unread);
  const rows = again || first.counters;
  const uncounted = box.internalPorts.has(port) && valueIn(rows) && !valueIn(rows)?.get(`COUNTERS:${id}`);
  return uncounted ? notOffered('SONiC keeps no counters for this port') : countedIn(rows, id, port.name);
}

export async function readCounters(box: SonicSwitch, port: Port, sample: Sample): Promise<Reading<Counters>> {
  const runner = sample === 'second' ? box.runner.forSecondSample() : box.runner;
  const [counted, applied] = await Promise.all([
    portCounters(box, port, sample),
    tables.appliedPorts(runner, box.namespaceOf.get(port)),
  ]);
  if (counted.status !== 'READ') return counted;
  const { row, atMs } = counted.value;
  return interpret(counted.evidence, () => ({
    atMs,
    rxErrors: finite(row, 'SAI_PORT_STAT_IF_IN_ERRORS'),
    crcErrors:
      finite(row, 'SAI_PORT_STAT_DOT3_STATS_FCS_ERRORS') ?? finite(row, 'SAI_PORT_STAT_ETHER_STATS_CRC_ALIGN_ERRORS'),
    txErrors: finite(row, 'SAI_PORT_STAT_IF_OUT_ERRORS'),
    fecCorrected: finite(row, 'SAI_PORT_STAT_IF_IN_FEC_CORRECTABLE_FRAMES'),
    fecUncorrected: finite(row, 'SAI_PORT_STAT_IF_IN_FEC_NOT_CORRECTABLE_FRAMES'),
    flaps: finite(valueIn(applied)?.get(`PORT_TABLE:${port.name}`), 'flap_count'),
  }));
}

/** Adds up the counters of several ports or queues. One that could not be read spoils the sum. */
function total(parts: readonly Reading<Counted>[], packets: string, drops: readonly string[]): Reading<PathCounters> {
  const found = parts.filter((part) => part.status === 'READ');
  const unread = parts.find((part) => part.status === 'UNKNOWN') ?? (found.length === 0 ? parts[0] : undefined);
  if (unread && unread.status !== 'READ') return unread;
  const evidence = [...new Set(found.map((part) => part.evidence[0]?.command ?? ''))].map((command) => ({ command }));
  if (!found.some(({ value }) => drops.some((field) => text(value.row, field)))) {
    return notOffered('SONiC counts no drops on this path', evidence);
  }
  const sum = (field: string): number => found.reduce((count, { value }) => count + (finite(value.row, field) ?? 0), 0);
  return interpret(evidence, () => ({
    atMs: found[0]?.value.atMs ?? 0,
    packets: sum(packets),
    drops: drops.reduce((count, field) => count + sum(field), 0),
    partial: found.every(({ value }) => drops.every((field) => text(value.row, field)))
      ? undefined
      : 'some ports or queues do not count their drops',
  }));
}

export async function readDataPath(box: SonicSwitch, sample: Sample): Promise<Reading<PathCounters>> {
  if (box.layout.portless) return notOffered(ONLY_FABRIC);
  const parts = await Promise.all(box.layout.ports.map((port) => portCounters(box, port, sample)));
  const drops = ['SAI_PORT_STAT_IF_IN_DISCARDS', 'SAI_PORT_STAT_IF_OUT_DISCARDS'];
  return total(parts, 'SAI_PORT_STAT_IF_IN_UCAST_PKTS', drops);
}

/** The queues' ids are in a large table that nothing else needs, so this reading takes a round trip more. */
async function cpuQueues(box: SonicSwitch, namespace: Namespace, sample: Sample): Promise<Reading<Counted>[]> {
  const [names, services] = await Promise.all([tables.counterNames(box.runner, namespace, 'QUEUE'), readServices(box)]);
  const stale = staleness(services, ASIC_DAEMONS, namespace);
  if (stale) return [stale];
  if (names.status !== 'READ') return [names];
  const map = names.value.get('COUNTERS_QUEUE_NAME_MAP') ?? {};
  const ids = Object.keys(map).flatMap((name) => (name.startsWith('CPU:') && text(map, name)) || []);
  if (ids.length === 0) return [notOffered("SONiC keeps no counters for the CPU's queues", names.evidence)];
  const runner = sample === 'second' ? box.runner.forSecondSample() : box.runner;
  const rows = await tables.counters(runner, namespace, patternFor(ids));
  // Queues that no trap uses are named and not polled.
  const polled = ids.filter((id) => valueIn(rows)?.get(`COUNTERS:${id}`));
  return (polled.length > 0 ? polled : ids).map((id) => countedIn(rows, id, "the CPU's queues"));
}

export async function readSlowPath(box: SonicSwitch, sample: Sample): Promise<Reading<PathCounters>> {
  if (box.layout.portless) return notOffered(ONLY_FABRIC);
  const parts = await Promise.all(box.discovery.namespaces.map((namespace) => cpuQueues(box, namespace, sample)));
  return total(parts.flat(), 'SAI_QUEUE_STAT_PACKETS', ['SAI_QUEUE_STAT_DROPPED_PACKETS']);
}
