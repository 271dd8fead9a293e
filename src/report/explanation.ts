import { clip, oneLine } from '../base/text.js';
import { foldKeys } from '../tree/fold.js';
import type { Paint } from './paint.js';

export interface LimitInForce {
  /** Absent where only the source can be told. */
  readonly name?: string;
  /** Absent where none is set, or it could not be read. */
  readonly value?: number | string;
  readonly unit?: string;
  /** `setting`, `pack FILE:LINE`, `snapshot`, `platform file`, `default`, `not set`, or whose it is: `the module's own`. */
  readonly source: string;
  readonly description?: string;
}

/** What `explain` says of one thing. With `--json` it is printed as it is. */
export interface Explanation {
  readonly type: 'check' | 'cmd' | 'node' | 'setting';
  readonly name: string;
  /** A check's `ROLE.NAME`, or a node's role. */
  readonly id?: string;
  readonly description: string;
  /** The node whose limits, dependencies and commands are given. */
  readonly path: string;
  /** Every node in reach that it applies to, folded into ranges. */
  readonly foundAt?: string;
  readonly owner?: string;
  readonly value?: number | string;
  readonly source?: string;
  readonly disruptive?: boolean;
  readonly limits?: readonly LimitInForce[];
  readonly dependencies?: readonly string[];
  readonly explainedBy?: readonly string[];
  readonly explains?: readonly string[];
  readonly usedBy?: readonly string[];
  readonly children?: readonly string[];
  readonly checks?: readonly string[];
  readonly cmds?: readonly string[];
  readonly action?: string;
  readonly commands?: readonly string[];
  readonly notes: readonly string[];
}

const WIDTH = 100;
const LABEL_WIDTH = 14;

export function placesText(nodes: readonly { readonly path: string }[]): string {
  return foldKeys(nodes.map(({ path }) => path));
}

function wrapped(text = ''): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ').filter(Boolean)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < WIDTH - LABEL_WIDTH) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

function limitLines({ name, value, unit, source, description }: LimitInForce): string[] {
  if (name === undefined) return wrapped(source);
  const figure = value === undefined ? '' : ` = ${value}${unit ? ` ${unit}` : ''}`;
  return wrapped(`${name}${figure} (${source})${description ? `: ${description}` : ''}`);
}

export function explanationText(explanation: Explanation, paint: Paint): string {
  const { type, name, id, path, foundAt, value, source } = explanation;
  const list = (items: readonly string[] = []): string[] => wrapped(items.join(', '));
  const several = foundAt !== undefined && foundAt !== path;
  const facts: [string, readonly string[] | undefined][] = [
    ['at', several ? [clip(foundAt, 300), `shown for ${path}`] : [path]],
    ['value', source === undefined ? [] : [value === undefined ? source : `${value} (${source})`]],
    ['owner', wrapped(explanation.owner)],
    ['limits', explanation.limits?.flatMap(limitLines)],
    ['used by', list(explanation.usedBy)],
    ['children', list(explanation.children)],
    ['checks', list(explanation.checks)],
    ['cmds', list(explanation.cmds)],
    ['depends on', explanation.dependencies],
    ['explained by', list(explanation.explainedBy)],
    ['explains', list(explanation.explains)],
    ['next step', wrapped(explanation.action)],
    ['commands', explanation.commands],
    ...explanation.notes.map((note): [string, string[]] => ['note', wrapped(note)]),
  ];
  const lines = [
    paint.bold(oneLine(`[${type}] ${name}${id === undefined || id === name ? '' : ` (${id})`}`)),
    `  ${oneLine(explanation.description)}`,
    ...facts.flatMap(([label, texts = []]) =>
      texts.map((text, at) => `  ${paint.dim((at === 0 ? `${label}:` : '').padEnd(LABEL_WIDTH))}${oneLine(text)}`),
    ),
  ];
  return `${lines.join('\n')}\n`;
}
