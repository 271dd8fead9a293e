import { isRecord } from '../base/collections.js';
import { messageOf } from '../base/errors.js';
import { type Reading, read, unreadable } from '../base/reading.js';
import { REDACTED } from '../base/redacted.js';
import { clip } from '../base/text.js';
import { evidenceOf } from '../drivers/parse-output.js';
import type { Ran } from '../transport/runner.js';
import { failureIn } from './command.js';
import { parseJsonPath, unlessEmptyList, valuesAt } from './json-path.js';
import { Pattern } from './pattern.js';
import type { Subject } from './placeholders.js';
import { compileRegister } from './register.js';
import type { Scope } from './scope.js';
import type { PackSource, PackValue } from './types.js';

type Take = (ran: Ran, subject: Subject) => PackValue[];

/** A pack may check a secret, so it takes its values from the output as it came. */
export const textOf = (ran: Ran): string => ran.rawStdout ?? ran.stdout;

/** A value as it may be shown: not at all, if it stood where a secret was taken out. */
export function shownValue<T extends PackValue>(value: T, ran: Ran, { secrets }: Subject): T | string {
  if (typeof value !== 'string') return value;
  const isIn = (text: string): boolean => text.includes(value) || text.includes(JSON.stringify(value).slice(1, -1));
  if (!isIn(ran.rawStdout ?? '') || isIn(ran.stdout)) return secrets.hide(value);
  const clean = secrets.clean(value, true);
  return clean === value ? REDACTED : clean;
}

/** One output often serves every port. */
const parsedJson = new WeakMap<Ran, { readonly json: unknown } | undefined>();

function jsonOf(ran: Ran): unknown {
  if (!parsedJson.has(ran)) {
    parsedJson.set(ran, undefined);
    try {
      parsedJson.set(ran, { json: JSON.parse(textOf(ran)) });
    } catch {
      // Said below, for every port.
    }
  }
  const parsed = parsedJson.get(ran);
  if (!parsed) throw new Error('the output is not JSON');
  return parsed.json;
}

/** A pack's function is called while the walk waits, so a promise is a mistake, and must not end the process. */
export function notAPromise<T>(result: T): T {
  if (!(result instanceof Promise)) return result;
  result.catch(() => {});
  throw new Error('the function must not be async');
}

function scalarOf(value: unknown): PackValue {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value === 'boolean' || (typeof value === 'number' && !Number.isNaN(value))) return value;
  if (typeof value === 'string' && value.trim() !== '') return value.trim();
  if (typeof value === 'object' && value !== null) throw new Error('it is a list or a map, not one value');
  throw new Error(typeof value === 'string' ? 'it is empty' : `it is ${String(value)}`);
}

function scalarsOf(values: readonly unknown[]): PackValue[] {
  const all = values.flatMap((value) => (Array.isArray(value) && value.length > 0 ? value : [value]));
  return all.map((value) => scalarOf(Array.isArray(value) && value.length === 0 ? '' : value));
}

/** A list gives its items, and a map its keys. Either may be empty. */
export function namesIn(values: readonly unknown[]): PackValue[] {
  return values.flatMap((value) => (isRecord(value) ? Object.keys(value) : value)).map(scalarOf);
}

async function compileTake({ value, parse }: PackSource, scope: Scope, listing: boolean): Promise<Take> {
  const flatten = listing ? namesIn : scalarsOf;
  const place = scope.place.at('value');
  if (parse && value !== undefined) throw place.error('give value or parse, not both');
  if (parse) return (ran, { context }) => flatten([notAPromise(parse(textOf(ran), context))]);
  if (value === 'exit_code') return ({ code }) => [code];
  const { json, pattern: source, layout, field } = value ?? {};
  if ((layout === undefined) !== (field === undefined)) throw place.error('layout and field go together');
  if (json !== undefined) scope.template(json, 'value', 'json');
  if (source !== undefined) scope.template(source, 'value', 'pattern');
  const steps = json === undefined ? undefined : place.at('json').attempt(() => parseJsonPath(json));
  const pattern = source === undefined ? undefined : place.at('pattern').attempt(() => new Pattern(source));
  const fieldOf = field === undefined ? undefined : await compileRegister(layout, field, place);

  return (ran, subject) => {
    if (listing && !steps && (!pattern || textOf(ran).trim() === '')) return textOf(ran).match(/\S+/g) ?? [];
    let values: unknown[] = steps
      ? flatten(valuesAt(jsonOf(ran), steps, (name) => subject.need(name), listing ? unlessEmptyList : undefined))
      : [textOf(ran)];
    if (pattern) {
      values = values.flatMap((text) => {
        const found = pattern.valuesIn(String(text).replaceAll('\r\n', '\n'), subject);
        if (found.length === 0) throw new Error(`nothing matches ${clip(pattern.source, 80)}`);
        return found;
      });
    }
    return fieldOf ? scalarsOf(scalarsOf(values).map(fieldOf)) : scalarsOf(values);
  };
}

/**
 * Checks how a member takes its values. What it returns gives at least one, or says why there is none.
 * A `listing` gives the names of things, and there may be none.
 */
export async function compileValue(
  member: PackSource,
  scope: Scope,
  listing = false,
): Promise<(ran: Ran, subject: Subject) => Reading<PackValue[]>> {
  const take = await compileTake(member, scope, listing);
  const exits = member.exits ?? (member.value === 'exit_code' ? 'any' : undefined);
  return (ran, subject) => {
    const failure = failureIn(ran, exits);
    if (failure) return failure;
    try {
      return read(take(ran, subject), evidenceOf(ran));
    } catch (error) {
      const why = clip(subject.secrets.clean(messageOf(error)), 200);
      return unreadable(`no value from ${clip(ran.line, 60)}: ${why}`, evidenceOf(ran));
    }
  };
}
