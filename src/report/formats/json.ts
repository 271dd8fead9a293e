import type { Result } from '../../checks/report.js';
import { isProblem } from '../../checks/status.js';
import { jsonText } from '../json.js';
import type { Summary } from '../summary.js';
import { linksOf, type MarkedEntry } from '../sweep.js';
import type { Format, Run } from './format.js';

/** One PIM that hangs has hundreds of symptoms, and a fleet may have many such PIMs. */
const MOST_WITH_EVIDENCE = 20;

/** The problems among the results. Only the first few, and no symptom, keep their evidence. */
export function briefResults(results: readonly Result[]): Result[] {
  let kept = 0;
  return results
    .filter(({ status, counted }) => isProblem(status) && counted !== false)
    .map((result) => (!result.explainedBy && kept++ < MOST_WITH_EVIDENCE ? result : { ...result, evidence: [] }));
}

function stored(entry: MarkedEntry): MarkedEntry {
  return {
    ...entry,
    links: linksOf(entry),
    ports: entry.ports.filter(({ status }) => isProblem(status)),
    results: briefResults(entry.results),
    nodes: entry.nodes.filter(({ status }) => isProblem(status)),
    commands: [],
  };
}

const compact = (value: unknown): string => jsonText(value, 0).trimEnd();

const headOf = ({ path, shard }: Run) => ({ schema: 1, kind: 'sweep', path, shard });

function endOf({ status, outcome, stopped, ...summary }: Summary) {
  return { status, outcome, finished: stopped === undefined, stopped, summary };
}

/** One object. In a sweep each host is on its own line, and the totals come last. */
export const json: Format = (write, run) => {
  if (run.single) {
    return { add: (entry) => write(jsonText(entry)), finish() {} };
  }
  let comma = '';
  write(`${compact(headOf(run)).slice(0, -1)},"hosts":[`);
  return {
    add(entry) {
      write(`${comma}\n${compact(stored(entry))}`);
      comma = ',';
    },
    finish: (summary) => write(`\n],${compact(endOf(summary)).slice(1)}\n`),
  };
};

/** A line for the sweep, one for each host as it ends, and one for the totals. */
export const ndjson: Format = (write, run) => {
  write(jsonText(headOf(run), 0));
  return {
    add: (entry) => write(jsonText({ kind: 'host', ...(run.single ? entry : stored(entry)) }, 0)),
    finish: (summary) => write(jsonText({ kind: 'end', ...endOf(summary) }, 0)),
  };
};
