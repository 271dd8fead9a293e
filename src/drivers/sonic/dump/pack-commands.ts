import type { Command } from '../../../transport/command.js';

export type Wanted =
  | { readonly database: string; readonly asic?: string; readonly pattern: string }
  | { readonly files: readonly string[] }
  | { readonly folders: readonly string[] };

/** As much of Redis's patterns as `globToRegExp` knows. */
const SIMPLE_PATTERN = /^(?:\[\w+\]|[^[\]\\])+$/;

/** A pack's command has no id to go by. Only these forms are answered, since another option may change the output. */
export function packWants({ argv }: Command): Wanted | undefined {
  const asic = /^ip netns exec asic(\d{1,2})$/.exec(argv.slice(0, 4).join(' '))?.[1];
  const [program, ...args] = asic === undefined ? argv : argv.slice(4);
  if (program === 'cat' && args.length > 0) return { files: args };
  if (program === 'df' && args[0] === '-PkT' && args.length > 1) return { folders: args.slice(1) };
  const [n, database = '', k, pattern = '', ...more] = args;
  const isQuery = program === 'sonic-db-dump' && n === '-n' && k === '-k' && more.every((option) => option === '-y');
  return isQuery && SIMPLE_PATTERN.test(pattern) ? { database, asic, pattern } : undefined;
}
