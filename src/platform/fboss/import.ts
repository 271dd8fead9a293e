import { basename } from 'node:path';
import { InputError, messageOf } from '../../base/errors.js';
import { oneLine } from '../../base/text.js';
import type { Gearbox } from '../../readings/layout.js';
import { NONE } from '../columns.js';
import { compile } from '../compile.js';
import type { LaneSet } from '../model.js';
import { FILE_VERSION, PLATFORM_NAME } from '../schema.js';
import { foldWords } from '../word-list.js';
import { type BoardPort, boardOf, connectorOf } from './board.js';
import { parseMapping } from './mapping.js';

export interface ImportOptions {
  readonly name: string;
  /** The product name in the switch's fruid.json. */
  readonly product?: string;
  readonly asic?: string;
  /** Which mapping of a C++ file that has several. */
  readonly constant?: string;
}

type Word = string | number | undefined;

const CONNECTORS_PER_ROW = 16;

const fold = (words: readonly Word[]): string => foldWords(words.map((word) => word ?? NONE)) || NONE;

/** Quotes whatever YAML might read as something other than this text. */
function scalar(text: string): string {
  const plain = /^[A-Za-z][\w -]*\w$/.test(text) && !/^(true|false|null)$/i.test(text);
  return plain ? text : JSON.stringify(text);
}

/** The shortest list that gives these values when it is spread (a a b b) or repeated (a b a b). */
function shortest(values: readonly Word[], how: 'spread' | 'repeated'): string {
  for (let length = 1; ; length++) {
    const step = values.length / length;
    if (!Number.isInteger(step)) continue;
    const source = (at: number): number => (how === 'spread' ? at - (at % step) : at % length);
    if (values.every((value, at) => value === values[source(at)]))
      return fold(values.filter((_, at) => source(at) === at));
  }
}

function runsOf<T>(items: readonly T[], keyOf: (item: T) => unknown, longest = 64): T[][] {
  const runs: T[][] = [];
  for (const item of items) {
    const run = runs.at(-1);
    if (run && run.length < longest && keyOf(run[0] as T) === keyOf(item)) run.push(item);
    else runs.push([item]);
  }
  return runs;
}

function partRows(section: string, lead: string, parts: readonly Gearbox[]): string[] {
  const rows = runsOf(parts, (part) => part.pim).map((run) => {
    const column = (key: keyof Gearbox): string => fold(run.map((part) => part[key]));
    const pim = run[0]?.pim === undefined ? '' : `pim: ${run[0].pim}, `;
    return `  - { ${pim}${lead}: ${column('number')}, id: ${column('id')}, chip: "${column('chip')}" }`;
  });
  return rows.length > 0 ? [`${section}:`, ...rows, ''] : [];
}

function patternText(sets: readonly LaneSet[]): string {
  const profilesByLanes = new Map<string, number[]>();
  for (const { profiles, iphy, sys, line, module, polarity } of sets) {
    const swapped = (way: 'rx' | 'tx'): number[] | undefined =>
      polarity && line?.filter((_, at) => polarity[at]?.[way]);
    const lists = { iphy, xphy_sys: sys, xphy_line: line, module, rx_swap: swapped('rx'), tx_swap: swapped('tx') };
    const text = Object.entries(lists)
      .flatMap(([key, lanes]) => (lanes ? `${key}: ${fold(lanes)}` : []))
      .join(', ');
    profilesByLanes.set(text, [...(profilesByLanes.get(text) ?? []), ...profiles]);
  }
  return [...profilesByLanes].map(([lanes, ids]) => `\n    - { profiles: ${fold(ids)}, ${lanes} }`).join('') || ' []';
}

function portRows(
  ports: readonly BoardPort[],
  patternOf: (port: BoardPort) => string,
  severalAsics: boolean,
): string[] {
  const shape = (connector: BoardPort[]): string =>
    connector.map(({ name, pim, gearbox, cage }) => [name.replace(/\/\d+/, ''), pim, !gearbox, !cage]).join();
  const connectors = runsOf(ports, ({ name }) => connectorOf(name));
  return runsOf(connectors, shape, CONNECTORS_PER_ROW).flatMap((run) => {
    const row = run.flat();
    const spread = (of: (port: BoardPort) => Word): string => shortest(row.map(of), 'spread');
    const optional = {
      pim: spread((port) => port.pim),
      asic: severalAsics ? spread((port) => port.asic) : NONE,
      asic_port: spread((port) => port.number),
      core: spread((port) => port.core),
      xphy: spread((port) => port.gearbox?.number),
      qsfp: spread((port) => port.cage?.number),
    };
    const profiles = row.map((port) => port.profile);
    return [
      `  - name: ${fold(row.map((port) => port.name))}`,
      ...Object.entries(optional).flatMap(([key, list]) => (list === NONE ? [] : `    ${key}: ${list}`)),
      `    pattern: ${shortest(row.map(patternOf), 'repeated')}`,
      `    profile: ${shortest(profiles, 'repeated')}`,
    ];
  });
}

/** The text of a platform file with the wiring of an FBOSS platform mapping. */
export async function importMapping(source: string, fileName: string, options: ImportOptions): Promise<string> {
  const { name, product = name.toUpperCase(), asic } = options;
  if (!PLATFORM_NAME.test(name)) throw new InputError('--name takes up to 64 letters, digits, - and _');
  if (asic !== undefined && !/^[A-Za-z]\w{0,30}$/.test(asic)) throw new InputError('--asic takes a word such as TH3');
  if (product.trim() === '') throw new InputError('--product takes the name in fruid.json, such as MINIPACK2');
  const board = boardOf(parseMapping(source, fileName, options.constant), fileName);
  const patterns = new Map<string, string>();
  const patternOf = (port: BoardPort): string => {
    const text = patternText(port.sets);
    if (!patterns.has(text)) patterns.set(text, `p${patterns.size + 1}`);
    return patterns.get(text) ?? '';
  };
  const ports = portRows(board.ports, patternOf, board.asics.length > 1);
  const text = [
    `version: ${FILE_VERSION}`,
    `name: ${scalar(name)}`,
    `source: ${scalar(oneLine(`FBOSS platform mapping ${basename(fileName)}`))}`,
    'os: fboss',
    'recognise:',
    `  product: ${scalar(product)}`,
    '',
    `asics: ${board.asics.map((type) => asic ?? type ?? NONE).join(' ')}`,
    '',
    ...partRows('cages', 'qsfp', board.cages),
    ...partRows('gearboxes', 'xphy', board.gearboxes),
    'profiles:',
    ...board.profiles.map(
      ({ id, name, speedMbps, fec }) =>
        `  ${id}: { name: ${name}, speed_mbps: ${speedMbps}${fec ? `, fec: ${fec}` : ''} }`,
    ),
    '',
    'patterns:',
    ...[...patterns].map(([lanes, pattern]) => `  ${pattern}:${lanes}`),
    '',
    'ports:',
    ...ports,
    '',
  ].join('\n');
  await compile(text, 'result').catch((error: unknown) => {
    throw new InputError(
      `${fileName}: its wiring is not consistent: ${messageOf(error).replace(/^result(:\d+)?: /, '')}`,
    );
  });
  return text;
}
