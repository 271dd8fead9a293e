import { type Reading, read, valueIn } from '../../base/reading.js';
import type { PathCounters } from '../../readings/box.js';
import type { Port } from '../../readings/layout.js';
import type { Counters } from '../../readings/port.js';
import type { Runner } from '../../transport/runner.js';
import { parseOutput } from '../parse-output.js';
import { fboss2, listedBy, parseModel, parseRow, type Source, type Table, tableWith, wholeTable } from './fboss2.js';
import { counter, type Json, object, objects } from './json.js';
import { parseFarSide, readPhys } from './phy.js';
import { FLAPS, parseFlaps } from './port.js';

const ERRORS: Table = {
  id: 'fboss.show-interface-errors',
  object: 'interface',
  command: 'errors',
  entries: listedBy('error_counters', 'interfaceName'),
};

export async function readCounters(source: Source, port: Port): Promise<Reading<Counters>> {
  const { name } = port;
  const [rows, phys, flaps] = await Promise.all([
    tableWith(source, ERRORS, name),
    readPhys(source, name),
    tableWith(source, FLAPS, name),
  ]);
  const far = parseFarSide(phys, port);
  const fec = valueIn(far)?.fec;
  const counters = parseRow(rows, name, (entry) => ({
    atMs: valueIn(rows)?.ran.atMs ?? 0,
    rxErrors: counter(entry, 'inputErrors'),
    txErrors: counter(entry, 'outputErrors'),
    fecCorrected: fec?.corrected,
    fecUncorrected: fec?.uncorrected,
    flaps: valueIn(parseRow(flaps, name, parseFlaps))?.total,
    partial: far.status === 'UNKNOWN' ? far.reason : undefined,
  }));
  return counters.status === 'READ' ? read(counters.value, counters.evidence.concat(far.evidence)) : counters;
}

const total = (entries: readonly Json[], key: string): number =>
  entries.reduce((sum, entry) => sum + (counter(entry, key) ?? 0), 0);

export async function readSlowPath(runner: Runner): Promise<Reading<PathCounters>> {
  const ran = await runner.read(fboss2({ id: 'fboss.show-cpuport' }, 'show', 'cpuport'));
  return parseModel(ran, (model) => {
    const bySwitch = object(model, 'cpuPortStatEntries');
    const queues = Object.keys(bySwitch).flatMap((id) => objects(bySwitch, id));
    if (queues.length === 0) throw new Error('no queue is listed');
    return { atMs: ran.atMs, packets: total(queues, 'ingressPackets'), drops: total(queues, 'discardPackets') };
  });
}

export async function readDataPath(runner: Runner): Promise<Reading<PathCounters>> {
  const rows = await wholeTable(runner, ERRORS);
  if (rows.status !== 'READ') return rows;
  const { ran, byPort } = rows.value;
  const ports = [...byPort.values()];
  return parseOutput(ran, () => {
    if (ports.length === 0) throw new Error('no port is listed');
    return { atMs: ran.atMs, drops: total(ports, 'inputDiscards') + total(ports, 'outputDiscards') };
  });
}
