import { InputError } from '../base/errors.js';
import { clip } from '../base/text.js';
import { fill } from './placeholders.js';

export type Step = { readonly key: string; readonly equals?: string } | 'each';

const STEP = /\.?([^.[\]]+)|\.?\[(?:"([^"]*)"|'([^']*)'|([^[\]="']+)(?:=([^[\]]*))?)\]/y;

/** `a.b`, `a[0]`, `a["b.c"]`, `a[*].b` or `a[name=eth0].b`, with or without a leading `$.`. */
export function parseJsonPath(typed: string): Step[] {
  const text = typed.replace(/^\$(?=[.[]|$)/, '');
  const steps: Step[] = [];
  for (let at = 0; at < text.length && text !== '.'; at = STEP.lastIndex) {
    STEP.lastIndex = at;
    const match = STEP.exec(text);
    if (!match) {
      throw new InputError(`not a JSON path from "${clip(text.slice(at), 40)}" on; try a.b[0], a[*].b or a[name=x].b`);
    }
    const [, bare, doubleQuoted, singleQuoted, bracketed, equals] = match;
    const key = bare ?? doubleQuoted ?? singleQuoted ?? bracketed?.trim() ?? '';
    const isEach = (bare ?? bracketed) === '*' && equals === undefined;
    steps.push(isEach ? 'each' : { key, equals: equals?.trim().replace(/^(["'])(.*)\1$/, '$2') });
  }
  return steps;
}

const isContainer = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

function childOf(value: unknown, key: string): unknown {
  const isOwn = isContainer(value) && Object.hasOwn(value, key);
  return isOwn ? value[key] : undefined;
}

function refuse(step: Step, wanted: string): never {
  throw new Error(step === 'each' ? 'the JSON has nothing for [*]' : `the JSON has no "${clip(wanted, 80)}"`);
}

/** `onMissing` is told of each branch that lacks the path. By default it throws, so that a missing row cannot pass. */
export function valuesAt(
  json: unknown,
  steps: readonly Step[],
  textOf: (name: string) => string,
  onMissing: (step: Step, wanted: string) => void = refuse,
): unknown[] {
  let values = [json];
  for (const step of steps) {
    const key = step === 'each' ? '*' : fill(step.key, textOf);
    const equals = step === 'each' || step.equals === undefined ? undefined : fill(step.equals, textOf);
    values = values.flatMap((value) => {
      let found: unknown[];
      if (step !== 'each' && equals === undefined) found = [childOf(value, key)].filter((child) => child !== undefined);
      else found = isContainer(value) ? Object.values(value) : [];
      if (equals !== undefined) found = found.filter((item) => textOfScalar(childOf(item, key)) === equals);
      if (found.length === 0) onMissing(step, equals === undefined ? key : `${key}=${equals}`);
      return found;
    });
  }
  return values;
}

function textOfScalar(value: unknown): string | undefined {
  return value === undefined || typeof value === 'object' ? undefined : String(value);
}

/** For a path that lists things, where an empty list is an answer. */
export function unlessEmptyList(step: Step, wanted: string): void {
  if (step !== 'each') refuse(step, wanted);
}
