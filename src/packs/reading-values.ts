import { isRecord } from '../base/collections.js';
import { InputError, messageOf } from '../base/errors.js';
import { notOffered, type Reading, read, unreadable } from '../base/reading.js';
import { clip, nearest } from '../base/text.js';
import type { Node } from '../checks/node.js';
import type { ExtensionContext } from '../host/options.js';
import { type DevicePlace, whyNoRate } from '../nodes/device/place.js';
import { READINGS } from '../nodes/registry.js';
import type { Field } from '../schema/fields.js';
import { derived, elsewhere } from '../schema/needs.js';
import type { ReadingDefinition } from '../schema/reading.js';
import { countersOf, type Samples, sampled, type Timed } from '../schema/samples.js';
import { parseJsonPath, type Step, valuesAt } from './json-path.js';
import { builtInAt, Subject } from './placeholders.js';
import type { Scope } from './scope.js';
import type { Seen, ValueSource } from './seen.js';
import type { PackSource, PackValue } from './types.js';
import { namesIn } from './value.js';

type Counters = Timed & Readonly<Record<string, number>>;

export function readingNamed(id: string): ReadingDefinition {
  const reading = READINGS.get(id);
  if (reading) return reading;
  throw new InputError(`there is no reading "${clip(id, 60)}"; nearest: ${nearest(id, READINGS.keys(), 3)}`);
}

function fieldIn(owner: Field, name: string, of: string): Field {
  const { fields = {} } = owner;
  const found = Object.hasOwn(fields, name) ? fields[name] : undefined;
  if (found) return found;
  const hint = owner.fields ? `nearest: ${nearest(name, Object.keys(fields), 5)}` : 'it is one value';
  throw new InputError(`${of} has no field "${clip(name, 60)}"; ${hint}`);
}

/** The declaration that a path leads to. A misspelt name would otherwise read as a field that is not reported. */
function declaredAt({ id, value }: ReadingDefinition, steps: readonly Step[]): Field {
  let field: Field = value;
  for (const step of steps) {
    const { item, kind } = field;
    if (step !== 'each' && step.equals === undefined && !item) field = fieldIn(field, step.key, id);
    else if (!item) throw new InputError(`that part of ${id} is no list`);
    else if (step !== 'each' && step.equals === undefined && kind === 'list' && !/^\d+$/.test(step.key)) {
      throw new InputError(`that part of ${id} is a list; write [*].${step.key}`);
    } else {
      if (step !== 'each' && step.equals !== undefined) fieldIn(item, step.key, id);
      field = item;
    }
  }
  const leaf = field.kind === 'list' ? (field.item ?? field) : field;
  if (leaf.fields) throw new InputError(`it is not one value; name one of ${Object.keys(leaf.fields).join(', ')}`);
  return leaf;
}

/** A field that is absent was not reported, or was in a part that could not be read. */
function absent(what: string, whole: unknown, { evidence }: Reading<unknown>): Reading<never> {
  const partial = isRecord(whole) ? whole.partial : undefined;
  return typeof partial === 'string' ? unreadable(partial, evidence) : notOffered(`${what} is not reported`, evidence);
}

const asItIs = (value: PackValue): PackValue => value;

function rateOf(name: string, what: string, samples: Reading<Samples<Counters>>, place: DevicePlace): Reading<Seen> {
  if (samples.status !== 'READ') return samples;
  const { total, growth } = samples.value;
  if (total[name] === undefined) return absent(what, total, samples);
  if (!growth) return notOffered(whyNoRate(place), samples.evidence);
  const grown = growth.counts[name] ?? Number.NaN;
  if (!(grown >= 0)) return unreadable('the counter was cleared or lost between the samples', samples.evidence);
  return read({ values: [Number((grown / growth.seconds).toPrecision(6))], shown: asItIs }, samples.evidence);
}

/** Values from a built-in reading. No command of the pack's is run. */
export function readingValues(
  { reading: id = '', field = '', rate }: PackSource,
  scope: Scope,
  listing: boolean,
): ValueSource {
  const { place, specimen } = scope;
  const definition = place.at('reading').attempt(() => readingNamed(id)) as ReadingDefinition<unknown>;
  if (!specimen) throw place.at('reading').error('a root that is no switch has no readings; give run');
  if (definition.of.keyOf(specimen) === undefined) {
    throw place
      .at('reading')
      .error(`${id} is a reading of one ${definition.of.name}, which ${specimen.role} does not stand for`);
  }
  const path = scope.template(field, 'field');
  const steps = place.at('field').attempt(() => parseJsonPath(path));
  const leaf = place.at('field').attempt(() => declaredAt(definition, steps));
  if (leaf.kind === 'map' && !listing) throw place.at('field').error('it is not one value; add [*]');
  const what = [id, field].filter(Boolean).join(' ');

  if (rate) {
    const counters = countersOf(definition);
    if (!counters.includes(field)) {
      const hint = counters.length > 0 ? `those of ${id} are ${counters.join(', ')}` : `${id} has none`;
      throw place.at('rate').error(`only a counter has a rate; ${hint}`);
    }
    const samples = sampled(definition as ReadingDefinition<DevicePlace, unknown, Counters>);
    const need = derived(samples, (reading, at) => rateOf(field, what, reading, at));
    return { unit: '/s', needOn: () => elsewhere((node: Node) => builtInAt(node) as unknown as DevicePlace, need) };
  }

  function pick(reading: Reading<unknown>, subject: Subject): Reading<Seen> {
    if (reading.status !== 'READ') return reading;
    let lacking = false;
    const onMissing = (step: Step): void => {
      lacking ||= step !== 'each';
    };
    try {
      const found = valuesAt(reading.value, steps, (name) => subject.need(name), onMissing);
      const values = namesIn(found.flat().filter((value) => value !== undefined && value !== ''));
      const missing = absent(what, reading.value, reading);
      if (lacking && (values.length === 0 || missing.status === 'UNKNOWN')) return missing;
      const gaps = lacking ? [{ why: `${what} is not reported for every item` }] : undefined;
      return read({ values, shown: asItIs, gaps }, reading.evidence);
    } catch (error) {
      return unreadable(messageOf(error), reading.evidence);
    }
  }

  const isNumber = leaf.kind === 'gauge' || leaf.kind === 'counter' || leaf.kind === 'number';
  return {
    unit: isNumber ? (leaf.unit ?? '') : undefined,
    needOn: (context: ExtensionContext) =>
      derived(elsewhere(builtInAt, definition), (reading, node) => pick(reading, new Subject(context, node))),
  };
}
