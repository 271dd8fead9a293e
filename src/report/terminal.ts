import { indexBy } from '../base/collections.js';
import { clip, oneLine, plural } from '../base/text.js';
import type { NotExamined, RootCause } from '../checks/report.js';
import { STATUSES } from '../checks/status.js';
import { foldKeys } from '../tree/fold.js';
import type { CheckReport } from './check-report.js';
import { type FleetGap, gapsLine, gapText } from './not-examined.js';
import type { Paint } from './paint.js';
import { walkedTreeLines } from './walked-tree.js';

const MOST_LISTED = 8;

function placeOf({ host, path }: RootCause): string {
  return host === undefined ? path : `${path} on ${host}`;
}

/** One root cause: the part, the measured value against its limit, and what to do. */
export function causeLines(cause: RootCause, number: number, paint: Paint): string[] {
  const { part, affects, candidates = [], also = [] } = cause;
  const identity = [part?.vendor, part?.partNumber, part?.serial && `serial ${part.serial}`].filter(Boolean).join(' ');
  const facts: [string, string | undefined][] = [
    ...also.map(({ check, summary }): [string, string] => ['also', `${check}: ${summary}`]),
    ['part', identity],
    ['affects', affects.length > 2 ? `${affects.length} ports: ${clip(foldKeys(affects), 120)}` : affects.join(', ')],
    ['unconfirmed', cause.unconfirmed],
    ...candidates.map(({ path, cause: why }, index): [string, string] => [
      index === 0 ? 'may be' : 'or',
      `${why} (${path})`,
    ]),
    ['next', cause.action],
    ['owner', cause.owner],
  ];
  const nothingBelow =
    cause.check === 'ps_up' && !cause.unconfirmed && !cause.summary.includes(';')
      ? ', and all below it that can be read is good'
      : '';
  return [
    `${number}. ${paint.bold(oneLine(placeOf(cause)))}  ${paint.status(cause.status)} ${oneLine(cause.check)}`,
    `   ${oneLine(cause.summary)}${nothingBelow}`,
    ...facts.flatMap(([name, text]) => (text ? `   ${paint.dim(`${name}:`)} ${oneLine(text)}` : [])),
  ];
}

/** Warnings or unknowns. Those that say the same of many parts are one line. */
function lesserLines(title: string, causes: readonly RootCause[], paint: Paint, whole: boolean): string[] {
  if (causes.length === 0) return [];
  const alike = indexBy(causes, ({ summary }) => summary);
  const listed = [...alike.values()].slice(0, whole ? undefined : MOST_LISTED);
  const lines = listed.flatMap((group) => {
    const { status, check, summary, action } = group[0] as RootCause;
    const places = clip(foldKeys([...new Set(group.map(placeOf))]), 160);
    const next = status === 'WARN' ? [`   ${paint.dim('next:')} ${oneLine(action)}`] : [];
    return [`${paint.status(status)} ${oneLine(places)} ${oneLine(check)}: ${oneLine(summary)}`, ...next];
  });
  const more = alike.size - listed.length;
  return ['', paint.bold(title), ...lines, ...(more > 0 ? [`and ${more} more; -t lists all`] : [])];
}

export function notExaminedLines(gaps: readonly (NotExamined | FleetGap)[], paint: Paint, whole: boolean): string[] {
  if (gaps.length === 0) return [];
  const rest = whole || gaps.length <= MOST_LISTED + 1 ? [] : gaps.slice(MOST_LISTED);
  const lines = gaps.slice(0, gaps.length - rest.length).map((gap) => gapText(gap, !whole));
  if (rest.length > 0) lines.push(`and ${clip(gapsLine(rest), 300)}; -t says why`);
  return ['', paint.bold('Not examined'), ...lines.map((line) => paint.dim(`  ${oneLine(line)}`))];
}

/** The report for a person: causes first, then the tree. `whole` leaves nothing folded. */
export function terminalReport(report: CheckReport, paint: Paint, whole = false): string {
  const { rootCauses, counts } = report;
  const tally = STATUSES.filter((status) => counts[status] > 0).map((status) => `${counts[status]} ${status}`);
  const lines = [
    `${paint.status(report.status)} ${oneLine(`${report.host} (${report.model}) ${report.path}`)}`,
    ...[report.error ?? [], report.notes].flat().map(oneLine),
    ...(rootCauses.length > 0 ? ['', paint.bold(plural(rootCauses.length, 'root cause'))] : []),
    ...rootCauses.flatMap((cause, index) => [...(index > 0 ? [''] : []), ...causeLines(cause, index + 1, paint)]),
    ...lesserLines('Could not be read', report.unknowns, paint, whole),
    ...lesserLines('Warnings', report.warnings, paint, whole),
  ];
  if (report.error === undefined) {
    const cost = `${plural(report.commands.length, 'command')} in ${plural(report.roundTrips, 'round trip')}`;
    lines.push(
      '',
      ...walkedTreeLines(report, paint, whole),
      ...notExaminedLines(report.notExamined, paint, whole),
      '',
      paint.dim(`Checks: ${tally.join(', ') || 'none'}. ${cost}.`),
    );
  }
  return `${lines.join('\n')}\n`;
}
