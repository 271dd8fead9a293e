import type { Result } from '../../checks/report.js';
import type { Measure } from '../../schema/measure.js';
import type { Run } from '../formats/format.js';
import { briefResults } from '../formats/json.js';
import { gapText } from '../not-examined.js';
import { placeOf, type Summary } from '../summary.js';
import { sharedText } from '../summary-shared.js';
import {
  acceptedText,
  extentText,
  findingText,
  fixedLines,
  fixedText,
  scopeText,
  stoppedText,
  tallyText,
  unlisted,
} from '../summary-text.js';
import { causesIn, linksOf, type MarkedEntry } from '../sweep.js';

// What the page's script reads. It is no stored format: a page and its script are written together.

const MOST_IN_SWEEP = { results: 200, causes: 130 };

/** Keeps each distinct value once. Thousands of results repeat a few commands, limits and phrases. */
class Pool {
  readonly values: unknown[] = [];
  private readonly places = new Map<string, number>();

  place(value: unknown): number {
    const key = JSON.stringify(value ?? null);
    const known = this.places.get(key);
    if (known !== undefined) return known;
    this.places.set(key, this.values.length);
    return this.values.push(value) - 1;
  }
}

function packedResult(result: Result, pool: Pool): number[] {
  const { path, check, status, summary, evidence, measures, ...rest } = result;
  const packedMeasure = ({ name, unit, limits, lane, value }: Measure) => [
    pool.place({ name, unit, limits }),
    lane,
    Number(value.toPrecision(6)),
  ];
  const sources = evidence.map(({ command, text }) => [pool.place(command), pool.place(text)]);
  return [path, check, status, summary, sources, measures?.map(packedMeasure), rest].map((each) => pool.place(each));
}

export function panelOf({ ports }: MarkedEntry) {
  return ports.map(({ name, path, pim, cage }) => ({ name, path, pim, cage }));
}

export function hostData(entry: MarkedEntry, whole: boolean) {
  const { host, model, path, status, outcome, error, rack, dataCenter, behind, counts, ports } = entry;
  const pool = new Pool();
  const causes = causesIn(entry);
  const results = whole ? entry.results : briefResults(entry.results);
  const most = whole ? { results: Infinity, causes: Infinity } : MOST_IN_SWEEP;
  const symptomsLast = (a: Result, b: Result): number => Number('explainedBy' in a) - Number('explainedBy' in b);
  const kept = results.length > most.results ? results.toSorted(symptomsLast).slice(0, most.results) : results;
  const cut = kept.length < results.length || causes.length > most.causes;
  const listed = ports.length === Object.values(linksOf(entry)).reduce((sum, count) => sum + count);
  return {
    ...{ host, model, path, status, outcome, error, rack, dataCenter, behind, counts },
    notes: [
      ...entry.notes,
      ...(cut ? ['There are more findings than a sweep keeps. Check this host alone to see them all.'] : []),
      ...(listed ? [] : ['This result was read from a stored sweep, which keeps only the ports in trouble.']),
    ],
    fixed: entry.fixed?.map(fixedText),
    notExamined: entry.notExamined.map((gap) => gapText(gap)),
    causes: causes.slice(0, most.causes).map((cause) => ({
      ...cause,
      place: placeOf(cause),
      accepted: cause.accepted && acceptedText(cause.accepted),
    })),
    // Two letters a port: its status, and its link's.
    ports: ports.map((port) => port.status.charAt(0) + (port.link === 'unknown' ? '?' : port.link.charAt(0))).join(''),
    hops: ports.some(({ hops }) => hops) ? ports.map(({ hops }) => hops?.map((hop) => pool.place(hop))) : undefined,
    nodes: entry.nodes.map((node) => [node.path, node.type, node.status].map((each) => pool.place(each))),
    results: kept.map((result) => packedResult(result, pool)),
    commands: whole ? entry.commands.map((command) => pool.place(command)) : [],
    pool: pool.values,
  };
}

export function sweepData(summary: Summary, run: Run) {
  const { outcome, counts, stopped } = summary;
  return {
    single: run.single,
    scope: scopeText(run),
    writtenAt: `${new Date().toISOString().slice(0, 16).replace('T', ' ')} UTC`,
    outcome,
    counts,
    tally: tallyText(summary),
    stopped: stopped === undefined ? undefined : stoppedText(stopped),
    shared: summary.shared.map(sharedText),
    fixed: run.single ? [] : fixedLines(summary),
    notExamined: run.single ? [] : summary.notExamined.map((gap) => gapText(gap)),
    causes: (run.single ? [] : summary.causes).map((group) => ({
      ...group,
      extent: extentText(group),
      unlisted: unlisted(group),
      shared: group.shared.map(sharedText),
      examples: group.examples.map((each) => ({ host: each.host, path: each.path, finding: findingText(each) })),
    })),
  };
}
