import { indexBy } from '../base/collections.js';
import { clip, oneLine, plural } from '../base/text.js';
import { foldKeys } from '../tree/fold.js';
import type { Diff, Difference } from './diff.js';
import type { Paint } from './paint.js';

/** More differences of one kind than this are one line: two units differ in every serial number. */
const MOST_OF_A_KIND = 12;

function valueText(value: string | number | undefined): string {
  if (typeof value !== 'number') return value === '' ? '""' : (value ?? 'absent');
  return value !== 0 && Math.abs(value) < 0.01 ? value.toExponential(1) : `${Number(value.toFixed(2))}`;
}

function differenceLines(differences: readonly Difference<string | number>[], whole: boolean): string[] {
  const changeOf = ({ from, to, unit }: Difference<string | number>): string =>
    `${valueText(from)} -> ${valueText(to)}${unit ? ` ${unit}` : ''}`;
  return [...indexBy(differences, ({ name }) => name)].flatMap(([name, group]) => {
    if (whole || group.length <= MOST_OF_A_KIND) return group.map((one) => `${one.path} ${name}: ${changeOf(one)}`);
    const changes = [...new Set(group.map(changeOf))];
    const places = clip(foldKeys(group.map(({ path }) => path)), 120);
    return `${places} ${name}: ${changes.length === 1 ? changes[0] : `${group.length} differ; -t lists them`}`;
  });
}

export function diffText(diff: Diff, paint: Paint, whole: boolean): string {
  const side = (mark: string, { host, model, status }: Diff['a']): string =>
    `${mark} ${oneLine(`${host} (${model})`)} ${paint.status(status)}`;
  const verdicts = diff.verdicts.filter(({ symptom }) => whole || !symptom);
  const hidden = diff.verdicts.length - verdicts.length;
  const verdictLines = differenceLines(
    verdicts.map(({ path, check, from, to, summary }) => ({ path, name: check, from, to: to && `${to} (${summary})` })),
    whole,
  );
  const sections: [string, string[]][] = [
    [
      'Verdicts',
      [...verdictLines, ...(hidden > 0 ? [`and ${plural(hidden, 'symptom')} of those; -t lists them`] : [])],
    ],
    ['Inventory', differenceLines(diff.inventory, whole)],
    ['Settings', differenceLines(diff.settings, whole)],
    ['Readings', differenceLines(diff.readings, whole)],
  ];
  const body = sections.flatMap(([title, lines]) =>
    lines.length > 0 ? ['', paint.bold(title), ...lines.map((line) => `  ${oneLine(line)}`)] : [],
  );
  return `${[side('A:', diff.a), side('B:', diff.b), ...(diff.changed ? body : ['', 'No differences.'])].join('\n')}\n`;
}
