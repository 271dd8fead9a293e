import { messageOf } from '../../base/errors.js';
import { type Reading, read, unreadable, valueIn } from '../../base/reading.js';
import type { Cage } from '../../readings/layout.js';
import type { MediaLane, Module } from '../../readings/module.js';
import type { Runner } from '../../transport/runner.js';
import { type Source, wholeTable } from './fboss2.js';
import { type Copies, type Copy, parseCopy, readCopies } from './module-copy.js';
import { readMemory } from './module-pages.js';
import { PORTS } from './port.js';

/** Flags come from the service's copy, and only those that the module implements. */
function withFlags(lane: MediaLane, copy: MediaLane | undefined): MediaLane {
  return {
    ...lane,
    rxLos: lane.rxLos === undefined ? undefined : copy?.rxLos,
    rxLol: lane.rxLol === undefined ? undefined : copy?.rxLol,
    txFault: lane.txFault === undefined ? undefined : copy?.txFault,
  };
}

/** The memory is the fresher and the finer of the two. The copy stands in for what could not be read of it. */
function merge(copy: Module, memory: Module): Module {
  const { spec, vendor, partNumber, serial } = copy;
  if (memory.busFault) return { ...memory, spec, vendor, partNumber, serial };
  const lanes = memory.lanes?.map((lane, index) => withFlags(lane, copy.lanes?.[index]));
  if (!memory.partial && spec !== 'SFF-8472') return { ...memory, lanes };
  // Only the service has summed the pages that are missing.
  const badChecksums = memory.badChecksums?.length ? memory.badChecksums : copy.badChecksums;
  const known = Object.entries({ ...memory, lanes, badChecksums }).filter(([, value]) => value !== undefined);
  return { ...copy, ...Object.fromEntries(known) };
}

async function readSeated(runner: Runner, id: number, command: string, block: string): Promise<Reading<Module>> {
  const evidence = { command, text: () => block };
  let copy: Copy;
  try {
    copy = parseCopy(block);
  } catch (error) {
    return unreadable(`output of ${command} not understood: ${messageOf(error)}`, [evidence]);
  }
  const memory = await readMemory(runner, id, copy.spec, copy.paged);
  return read(merge(copy.module, memory.module), [evidence, ...memory.evidence]);
}

/** The service has no copy of an empty cage, nor of a module that it could never read. The agent tells which. */
async function readBlank(runner: Runner, id: number, { command, blank }: Copies): Promise<Reading<Module>> {
  if (!blank.has(id)) return unreadable(`${command} says nothing of module ${id + 1}`, [{ command }]);
  const ports = [...(valueIn(await wholeTable(runner, PORTS))?.byPort.values() ?? [])];
  const seated = ports.some((entry) => entry.tcvrID === id && entry.tcvrPresent === 'Present');
  const module = seated ? { present: true, busFault: 'qsfp_service has never read it' } : { present: false };
  return read(module, [{ command, text: () => blank.get(id) ?? '' }]);
}

export async function readModule({ runner, everything }: Source, cage: Cage): Promise<Reading<Module>> {
  const copies = await readCopies(runner);
  if (copies.status !== 'READ') return copies;
  const { command, blocks } = copies.value;
  const seated = (id: number, block: string): Promise<Reading<Module>> =>
    runner.once(`fboss module ${id}`, () => readSeated(runner, id, command, block));
  if (everything) await runner.once('fboss modules', () => Promise.all([...blocks].map((each) => seated(...each))));
  const block = blocks.get(cage.id);
  return block === undefined ? readBlank(runner, cage.id, copies.value) : seated(cage.id, block);
}
