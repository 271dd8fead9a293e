import { messageOf } from '../../base/errors.js';
import { type Reading, read, unreadable, valueIn } from '../../base/reading.js';
import type { Cage } from '../../readings/layout.js';
import type { Module } from '../../readings/module.js';
import { type Source, wholeTable } from './fboss2.js';
import { parseCopy, readCopies } from './module-copy.js';
import { PORTS } from './port.js';

export async function readModule({ runner }: Source, cage: Cage): Promise<Reading<Module>> {
  const [copies, ports] = await Promise.all([readCopies(runner), wholeTable(runner, PORTS)]);
  if (copies.status !== 'READ') return copies;
  const { command, blocks, blank } = copies.value;
  const block = blocks.get(cage.id);
  const evidence = [{ command, text: () => block ?? `Port ${cage.id + 1} may not be present.` }];
  if (block === undefined) {
    if (!blank.has(cage.id)) return unreadable(`${command} says nothing of module ${cage.id + 1}`, [{ command }]);
    const entries = [...(valueIn(ports)?.byPort.values() ?? [])];
    const seated = entries.some((entry) => entry.tcvrID === cage.id && entry.tcvrPresent === 'Present');
    return read(seated ? { present: true, busFault: 'qsfp_service has never read it' } : { present: false }, evidence);
  }
  try {
    return read(parseCopy(block).module, evidence);
  } catch (error) {
    return unreadable(`output of ${command} not understood: ${messageOf(error)}`, evidence);
  }
}
