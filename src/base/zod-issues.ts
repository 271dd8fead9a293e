import type { core, ZodType } from 'zod';
import { clip, nearest } from './text.js';

type Issue = core.$ZodIssue;

interface Explained {
  readonly path: readonly PropertyKey[];
  readonly message: string;
}

const TYPE_WORDS: Readonly<Record<string, string>> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'a map of keys',
  record: 'a map of keys',
};

function describe(value: unknown): string {
  if (value === null || value === undefined) return 'nothing';
  if (typeof value === 'object') return Array.isArray(value) ? 'a list' : 'a map of keys';
  return typeof value === 'string' ? `"${clip(value, 60)}"` : String(value);
}

/** Every key that the schema takes at `path`, through whatever wraps it. */
function keysAt(schema: core.$ZodType, path: readonly PropertyKey[]): string[] {
  const def = (schema as core.$ZodTypes)._zod.def;
  const [key, ...rest] = path;
  if ('innerType' in def) return keysAt(def.innerType, path);
  if (def.type === 'lazy') return keysAt(def.getter(), path);
  if (def.type === 'pipe') return [def.in, def.out].flatMap((side) => keysAt(side, path));
  if (def.type === 'union') return def.options.flatMap((option) => keysAt(option, path));
  if (def.type === 'array') return key === undefined ? [] : keysAt(def.element, rest);
  if (def.type === 'record') {
    const { values = [] } = def.keyType._zod;
    return key === undefined ? [...values].map(String) : keysAt(def.valueType, rest);
  }
  if (def.type !== 'object') return [];
  if (key === undefined) return Object.keys(def.shape);
  const inner = def.shape[String(key)] ?? def.catchall;
  return inner ? keysAt(inner, rest) : [];
}

const isWrongType = (issue: Issue): issue is core.$ZodIssueInvalidType =>
  issue.code === 'invalid_type' && issue.path.length === 0;

function explain(issues: readonly Issue[], schema: core.$ZodType, base: readonly PropertyKey[]): Explained {
  // A misspelt key also leaves the right one missing; the spelling is the cause.
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (!issue) return { path: base, message: 'not valid' };
  const path = [...base, ...issue.path];
  const expected = (words: readonly string[]): Explained => {
    const wanted = [...new Set(words)].join(' or ');
    const missing = issue.input === undefined;
    return {
      path,
      message: missing ? `missing; expected ${wanted}` : `expected ${wanted}, not ${describe(issue.input)}`,
    };
  };
  if (issue.code === 'unrecognized_keys') {
    const [key = ''] = issue.keys;
    const near = nearest(key, keysAt(schema, path), 3);
    return { path: [...path, key], message: `unknown key${near && `; nearest: ${near}`}` };
  }
  if (issue.code === 'invalid_key') return explain(issue.issues, schema, path);
  if (!/^Invalid (input|option)/.test(issue.message)) return { path, message: issue.message };
  if (issue.code === 'invalid_type') return expected([TYPE_WORDS[issue.expected] ?? issue.expected]);
  if (issue.code === 'invalid_value') return expected(issue.values.map(String));
  if (issue.code === 'invalid_union' && issue.errors.length > 0) {
    const [closest] = issue.errors.filter((option) => !option.some(isWrongType)).sort((a, b) => a.length - b.length);
    if (closest) return explain(closest, schema, path);
    const types = issue.errors.flat().filter(isWrongType);
    return expected(types.map((type) => TYPE_WORDS[type.expected] ?? type.expected));
  }
  return { path, message: issue.message };
}

/** Up to this size of source, every issue is collected, so that the best can be chosen. More would fill the heap. */
const SMALL_SOURCE = 64 * 1024;

/** The checked value, or the one issue most worth telling, in a file author's words. A schema's own messages are kept. */
export function checkAgainst<T>(schema: ZodType<T>, value: unknown, sourceLength: number): { data: T } | Explained {
  const context = { reportInput: true, abortEarly: sourceLength > SMALL_SOURCE };
  const result = schema.safeParse(value, context);
  return result.success ? { data: result.data } : explain(result.error.issues, schema, []);
}
