import { FORMATS } from '../../report/formats/index.js';
import { GRAPH_FORMATS } from '../../report/graph.js';
import { type Candidate, whole } from './candidates.js';

export interface OptionSpec {
  /** `-o` and `--output`. */
  readonly names: readonly string[];
  /** What its value is called in the help, such as `file`. Absent if it takes none. */
  readonly value?: string;
}

/** From `-o, --output <file>`. */
export function optionOf(flags: string): OptionSpec {
  return { names: flags.match(/(?<![\w<[-])--?[a-z][\w-]*/gi) ?? [], value: /<(.*)>/.exec(flags)?.[1] };
}

export interface Sorted {
  readonly words: readonly string[];
  /** Each option that has a value, by its long name. */
  readonly values: readonly (readonly [option: string, value: string])[];
  /** The option whose value comes next. */
  readonly awaiting?: OptionSpec;
}

/** Tells the words of a command line from its options and their values. */
export function sortWords(typed: readonly string[], options: readonly OptionSpec[]): Sorted {
  const words: string[] = [];
  const values: [string, string][] = [];
  let awaiting: OptionSpec | undefined;
  for (const word of typed) {
    if (awaiting) values.push([awaiting.names.at(-1) ?? '', word]);
    else if (!/^-./.test(word)) words.push(word);
    const joined = awaiting ? null : /^(--[^=]+)=(.*)/s.exec(word);
    if (joined) values.push([joined[1] ?? '', joined[2] ?? '']);
    awaiting = awaiting ? undefined : options.find(({ names, value }) => value !== undefined && names.includes(word));
  }
  return { words, values, awaiting };
}

export function optionCandidates(options: readonly OptionSpec[]): Candidate[] {
  return whole(options.flatMap(({ names }) => names));
}

export function formatCandidates(words: readonly string[]): Candidate[] {
  return whole(words.includes('deps') ? [...GRAPH_FORMATS.keys()] : Object.keys(FORMATS));
}
