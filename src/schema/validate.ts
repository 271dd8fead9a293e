import { isRecord } from '../base/collections.js';
import { clip, nearest } from '../base/text.js';
import type { Field } from './fields.js';

const WANTED = { text: 'text', flag: 'true or false', list: 'a list', group: 'an object', map: 'an object' } as const;

/**
 * A copy of a value from untyped code, with each text passed through `clean`. It throws, naming the key, where the
 * value does not have the declared form. `null` counts as absent.
 */
export function validated(field: Field, value: unknown, path: string, clean: (text: string) => string): unknown {
  const { kind, choices, item = field, fields = {} } = field;
  const refuse = (wanted: string): never => {
    throw new Error(`${path}: expected ${wanted}`);
  };
  if (kind === 'number' || kind === 'gauge' || kind === 'counter') {
    return Number.isFinite(value) ? value : refuse('a number');
  }
  if (kind === 'flag' && typeof value === 'boolean') return value;
  if (kind === 'text' && typeof value === 'string') {
    return choices?.includes(value) === false ? refuse(choices.join(' or ')) : clean(value);
  }
  if (kind === 'list' && Array.isArray(value)) {
    return Array.from(value, (one: unknown, at) =>
      field.sparse && (one ?? undefined) === undefined ? undefined : validated(item, one, `${path}[${at}]`, clean),
    );
  }
  if ((kind !== 'group' && kind !== 'map') || !isRecord(value)) return refuse(WANTED[kind]);
  const given = Object.entries(value).filter(([, one]) => (one ?? undefined) !== undefined);
  const missing = Object.keys(fields).find((name) => fields[name]?.required && !given.some(([key]) => key === name));
  if (missing) throw new Error(`${path}.${missing}: missing`);
  return Object.fromEntries(
    given.map(([name, one]) => {
      const inner = kind === 'map' ? item : Object.hasOwn(fields, name) ? fields[name] : undefined;
      if (!inner)
        throw new Error(`${path} has no "${clip(name, 60)}"; nearest: ${nearest(name, Object.keys(fields), 3)}`);
      return [name, validated(inner, one, `${path}.${clip(name, 60)}`, clean)];
    }),
  );
}
