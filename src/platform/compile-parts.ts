import { INPUT_LIMITS } from '../base/limits.js';
import { clip } from '../base/text.js';
import type { KeyPath } from '../base/yaml-file.js';
import type { Gearbox } from '../readings/layout.js';
import type { Item, Lists } from './columns.js';
import type { LaneSet, Parts } from './model.js';
import type { FileData } from './schema.js';

const CHIP_NAME = /^[\w/.:+-]+$/;

export function chipName<Key>(lists: Lists, item: Item<Key>, key: Key): string | undefined {
  const name = item.word(key);
  if (name === undefined || CHIP_NAME.test(name)) return name;
  throw lists.file.errorAt(item.at(key), `"${clip(name, 40)}" is not a chip name: use letters, digits and _/.:+-`);
}

function partsIn<Lead extends string>(
  lists: Lists,
  items: Item<Lead | 'pim' | 'id' | 'chip'>[],
  lead: Lead,
): Gearbox[] {
  const [uniqueNumber, uniqueId] = [lists.unique(), lists.unique()];
  return items.map((item) => {
    const pim = item.optional('pim');
    return {
      pim,
      number: uniqueNumber(item.at(lead), item.number(lead), pim),
      id: uniqueId(item.at('id'), item.number('id')),
      chip: chipName(lists, item, 'chip'),
    };
  });
}

export function compileParts(lists: Lists, data: FileData): Parts {
  const cages = partsIn(lists, lists.table('cages', data.cages, 'qsfp'), 'qsfp');
  const gearboxes = partsIn(lists, lists.table('gearboxes', data.gearboxes, 'xphy'), 'xphy');
  const pims = new Set([...cages, ...gearboxes].flatMap(({ pim }) => pim ?? []));
  return { pims: [...pims].sort((a, b) => a - b), cages, gearboxes };
}

type LaneRow = FileData['patterns'][string][number];

function compileLaneSet(lists: Lists, path: KeyPath, row: LaneRow): LaneSet {
  const refuse = (key: keyof LaneRow, message: string): Error => lists.file.errorAt([...path, key], message);
  const numbers = (key: keyof LaneRow): number[] => {
    const found = lists.numbers([...path, key], row[key]);
    if (key === 'profiles' || found.length <= INPUT_LIMITS.portLanes) return found;
    throw refuse(key, `over the limit on a port's lanes (${INPUT_LIMITS.portLanes})`);
  };
  const lanes = (key: keyof LaneRow): number[] | undefined => {
    const found = numbers(key);
    if (found.length === 0 && row[key] !== undefined) throw refuse(key, 'needs at least one lane, or leave it out');
    return found.length > 0 ? found : undefined;
  };
  const [sys, line, module] = [lanes('xphy_sys'), lanes('xphy_line'), lanes('module')];
  if (!sys !== !line) throw refuse(sys ? 'xphy_line' : 'xphy_sys', 'missing; a gearbox needs lanes on both sides');
  const iphy = numbers('iphy');
  if (sys && sys.length !== iphy.length) throw refuse('xphy_sys', `needs as many lanes as iphy has (${iphy.length})`);
  const outer = line ?? iphy;
  if (module && module.length !== outer.length) {
    throw refuse('module', `needs as many lanes as ${line ? 'xphy_line' : 'iphy'} has (${outer.length})`);
  }
  const swapped = (key: 'rx_swap' | 'tx_swap'): Set<number> => {
    const found = new Set(numbers(key));
    const lineLanes = new Set(line);
    for (const lane of found) if (!lineLanes.has(lane)) throw refuse(key, `lane ${lane} is not among xphy_line`);
    return found;
  };
  const [rx, tx] = [swapped('rx_swap'), swapped('tx_swap')];
  const stated = (row.rx_swap ?? row.tx_swap) !== undefined;
  const polarity = stated ? line?.map((lane) => ({ rx: rx.has(lane), tx: tx.has(lane) })) : undefined;
  return { profiles: numbers('profiles'), iphy, sys, line, polarity, module };
}

export function compilePatterns(lists: Lists, data: FileData): Map<string, LaneSet[]> {
  const patterns = new Map<string, LaneSet[]>();
  for (const [name, rows] of Object.entries(data.patterns)) {
    const unique = lists.unique();
    const sets = rows.map((row, index) => {
      const set = compileLaneSet(lists, ['patterns', name, index], row);
      const path = ['patterns', name, index, 'profiles'];
      for (const id of set.profiles) {
        if (!data.profiles[unique(path, id)]) throw lists.file.errorAt(path, `profile ${id} is not under profiles`);
      }
      return set;
    });
    patterns.set(name, sets);
  }
  return patterns;
}
