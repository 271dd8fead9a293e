import { InputError } from '../../base/errors.js';
import { type Read, type Reading, read, valueIn } from '../../base/reading.js';
import type { Port } from '../../readings/layout.js';
import type { Module } from '../../readings/module.js';
import { parseOutput } from '../parse-output.js';
import { MODULE_MEMORY_FILE } from './recorded.js';
import type { SonicSwitch } from './structure.js';

const HEADING = 'EEPROM hexdump for port ';

function sectionsByPort(stdout: string): Map<string, string> {
  const sections = stdout.split(HEADING).slice(1);
  return new Map(sections.map((section) => [/^\S*/.exec(section)?.[0] ?? '', HEADING + section]));
}

/** The module as decoded from the raw memory in a techsupport, where that has it. */
export async function moduleFromMemory(box: SonicSwitch, ports: readonly Port[]): Promise<Read<Module> | undefined> {
  const { runner } = box;
  const sections = await runner.once('sonic module memory', async () =>
    parseOutput(await runner.read({ id: 'sonic.module-memory', argv: ['cat', MODULE_MEMORY_FILE] }), sectionsByPort),
  );
  const [section] = ports.flatMap(({ name }) => valueIn(sections)?.get(name) ?? []);
  if (!section) return undefined;
  const evidence = [{ command: `cat ${MODULE_MEMORY_FILE}`, text: () => section }];
  if (section.includes('SFP EEPROM not detected')) return read({ present: false }, evidence);
  const { decodeModule, readDump } = await import('../xcvr/index.js');
  try {
    return read(decodeModule(readDump(section)), evidence);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** xcvrd's copy leads, as it does on a live switch. The memory adds what that lacks, or stands in for it. */
export function withMemory(daemon: Reading<Module>, memory: Read<Module> | undefined): Reading<Module> {
  if (!memory || daemon.status !== 'READ') return memory ?? daemon;
  const [copy, raw] = [daemon.value, memory.value];
  if (!copy.present || !raw.present || copy.busFault || raw.busFault) return daemon;
  const merged = copy.partial
    ? { ...raw, errors: copy.errors }
    : { ...copy, badChecksums: raw.badChecksums, lowPower: copy.lowPower ?? raw.lowPower };
  return read(merged, [...daemon.evidence, ...memory.evidence]);
}
