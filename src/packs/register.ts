import { isAbsolute, join } from 'node:path';
import { InputError, messageOf } from '../base/errors.js';
import { loadYaml } from '../base/yaml-file.js';
import { CodecError, type Layout, LayoutError, layoutFromData, readDumpBytes } from '../codec/index.js';
import type { Place } from './source.js';
import type { PackValue } from './types.js';

const keysOf = (error: unknown): (string | number)[] => (error instanceof LayoutError ? error.path : []);

async function layoutAt(given: unknown, place: Place): Promise<Layout> {
  const path = typeof given === 'string' && !isAbsolute(given) ? join(place.origin.folder, given) : given;
  const file =
    typeof path === 'string'
      ? await loadYaml(path).catch((error: unknown) => Promise.reject(place.error(messageOf(error))))
      : undefined;
  try {
    return layoutFromData(file ? file.data : given, { engine: 'interpreter' });
  } catch (error) {
    if (file) throw place.error(file.errorAt(keysOf(error), messageOf(error)).message);
    throw place.at(...keysOf(error)).error(messageOf(error));
  }
}

function checkField(layout: Layout, field: string): void {
  try {
    const sample = [layout.get(new Uint8Array(layout.size), field)].flat()[0];
    if (typeof sample === 'object') throw new InputError(`${field} is not one value; name a field inside it`);
  } catch (error) {
    // A field of a union exists only for some bytes.
    if (!(error instanceof CodecError) || error.field === undefined) throw error;
  }
}

/** Takes a field from a register that is given as a number, or from bytes in hex. `place` is the key `value`. */
export async function compileRegister(
  given: unknown,
  field: string,
  place: Place,
): Promise<(value: PackValue) => unknown> {
  const layout = await layoutAt(given, place.at('layout'));
  place.at('field').attempt(() => checkField(layout, field));
  return (value) => {
    const isNumber = typeof value === 'number' || /^0x[\da-f]+$/i.test(String(value));
    return layout.get(isNumber ? layout.fromNumber(BigInt(value)) : readDumpBytes(String(value)), field);
  };
}
