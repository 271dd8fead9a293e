import type { Status } from '../checks/status.js';
import type { Measure } from '../schema/measure.js';
import { type Change, changesBetween } from './changes.js';
import type { CheckReport } from './check-report.js';

export interface Fact {
  readonly section: 'inventory' | 'settings';
  readonly path: string;
  readonly name: string;
  readonly value: string;
}

export interface Side {
  readonly report: CheckReport;
  readonly facts: readonly Fact[];
}

/** A value that is absent was not there, or could not be read. */
export interface Difference<T> {
  readonly path: string;
  readonly name: string;
  readonly from?: T;
  readonly to?: T;
  readonly unit?: string;
}

export interface Diff {
  readonly schema: 1;
  readonly a: { readonly host: string; readonly model: string; readonly status: Status };
  readonly b: Diff['a'];
  readonly changed: boolean;
  readonly verdicts: readonly Change[];
  readonly inventory: readonly Difference<string>[];
  readonly settings: readonly Difference<string>[];
  readonly readings: readonly Difference<number>[];
}

/** How far a reading moves by itself, by unit. */
const NOISE: Readonly<Record<string, number>> = { dBm: 1, dB: 1.5, C: 5, V: 0.1, mA: 5 };
/** A bit error ratio has no unit. It must change tenfold, and below this floor it is all one. */
const CLEAN_RATIO = 1e-10;

function moved({ value: from, unit }: Measure, to: number): boolean {
  if (unit === '') return Math.abs(Math.log10(Math.max(from, CLEAN_RATIO) / Math.max(to, CLEAN_RATIO))) >= 1;
  return Math.abs(to - from) > (NOISE[unit] ?? Math.abs(from) / 10);
}

function measuresOf({ results }: CheckReport): Map<string, Measure & { path: string }> {
  const all = results.flatMap(({ path, measures = [] }) => measures.map((measure) => ({ ...measure, path })));
  return new Map(all.map((measure) => [`${measure.path}\n${measure.name}\n${measure.lane}`, measure]));
}

function movedReadings(a: CheckReport, b: CheckReport): Difference<number>[] {
  const later = measuresOf(b);
  return [...measuresOf(a)].flatMap(([key, measure]) => {
    const to = later.get(key)?.value;
    const { path, name, lane, value: from, unit } = measure;
    return to !== undefined && moved(measure, to)
      ? { path, name: lane ? `${name}, lane ${lane}` : name, from, to, unit }
      : [];
  });
}

function changedFacts(a: Side, b: Side, section: Fact['section']): Difference<string>[] {
  const [old, now] = [a, b].map(
    ({ facts }) =>
      new Map(facts.filter((fact) => fact.section === section).map((fact) => [`${fact.path}\n${fact.name}`, fact])),
  ) as [Map<string, Fact>, Map<string, Fact>];
  return [...new Map([...old, ...now])].flatMap(([key, { path, name }]) => {
    const [from, to] = [old.get(key)?.value, now.get(key)?.value];
    return from === to ? [] : { path, name, from, to };
  });
}

export function diffOf(a: Side, b: Side): Diff {
  const about = ({ report: { host, model, status } }: Side): Diff['a'] => ({ host, model, status });
  const sections = {
    verdicts: changesBetween(a.report, b.report),
    inventory: changedFacts(a, b, 'inventory'),
    settings: changedFacts(a, b, 'settings'),
    readings: movedReadings(a.report, b.report),
  };
  return {
    schema: 1,
    a: about(a),
    b: about(b),
    changed: Object.values(sections).some(({ length }) => length > 0),
    ...sections,
  };
}
