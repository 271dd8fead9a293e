import { InputError } from '../base/errors.js';
import type { Transport } from '../transport/transport.js';
import type { DumpReader } from './driver.js';
import { BUILT_IN_DRIVERS } from './registry.js';

export function dumpReaders(): Promise<DumpReader[]> {
  return Promise.all(BUILT_IN_DRIVERS.flatMap((driver) => driver.dumps?.() ?? []));
}

/** The first driver that knows the saved output answers from it. */
export async function openDump(path: string): Promise<Transport> {
  const readers = await dumpReaders();
  for (const reader of readers) {
    const transport = await reader.open(path);
    if (transport) return transport;
  }
  const titles = readers.map(({ title }) => title).join(' or ');
  throw new InputError(`${path} is not ${titles}: expected ${readers.map(({ forms }) => forms).join('; or ')}`);
}
