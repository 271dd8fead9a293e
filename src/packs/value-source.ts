import { commandValues } from './command-values.js';
import { readingValues } from './reading-values.js';
import type { Scope } from './scope.js';
import type { ValueSource } from './seen.js';
import type { PackSource } from './types.js';

const OF_COMMAND = ['run', 'value', 'parse', 'where', 'sudo', 'timeout', 'exits'] as const;
const OF_READING = ['field', 'rate'] as const;

/** Checks where a check's values, or with `listing` a node's keys, come from: a command or a reading. */
export async function compileSource(source: PackSource, scope: Scope, listing = false): Promise<ValueSource> {
  const { run, reading } = source;
  const stray = (reading === undefined ? OF_READING : OF_COMMAND).find((key) => source[key] !== undefined);
  if (stray)
    throw scope.place.at(stray).error(reading === undefined ? 'it needs reading' : 'it does not go with reading');
  if (reading !== undefined) return readingValues(source, scope, listing);
  if (run === undefined) throw scope.place.at('run').error('missing; give run or reading');
  return commandValues({ ...source, run }, scope, listing);
}
