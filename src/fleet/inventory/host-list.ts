import { InputError } from '../../base/errors.js';
import { clip } from '../../base/text.js';
import type { Fleet } from '../fleet.js';
import { type Names, namesIn, parseRange, splitList } from '../ranges.js';
import { checkListSize, HostSet, listedFleet, reach } from './listed.js';

function fleetOf(source: string, patterns: Iterable<[string, string]>, notes: string[], file?: string): Fleet {
  const ranges: [Names, string][] = [];
  let count = 0;
  for (const [pattern, where] of patterns) {
    const names = parseRange(pattern, where);
    count += names.count;
    checkListSize(count, where);
    ranges.push([names, where]);
  }
  const hosts = new HostSet();
  for (const [names, where] of ranges) {
    for (const name of namesIn(names)) hosts.add(reach(name, undefined, where, file), where);
  }
  return listedFleet(source, hosts.list(), notes);
}

/** `rsw[001-128],other`. A space parts hosts too, except in a path. */
export function hostsFromFlags(lists: readonly string[]): Fleet {
  const patterns = lists
    .flatMap((list) => splitList(list, ',\n'))
    .flatMap((item) => (item.startsWith('file:') ? item : splitList(item, ' \t')));
  return fleetOf(
    '--hosts',
    patterns.map((pattern) => [pattern, '--hosts']),
    [],
  );
}

/** A file with a host or a range on each line, or several with commas or semicolons between them. */
export function readHostList(lines: readonly string[], file: string, notes: string[]): Fleet {
  function* patterns(): Iterable<[string, string]> {
    for (const [at, line] of lines.entries()) {
      const where = `${file}:${at + 1}`;
      for (const item of splitList(line.replace(/(^|\s)#.*|^\s*;.*/s, ''), ',;\t')) {
        const pattern = item.replace(/^(["'])(.*)\1$/s, '$2').trim();
        if (!pattern.startsWith('file:') && splitList(pattern, ' ').length > 1) {
          throw new InputError(`${where}: "${clip(pattern, 80)}" is not a host; put each on a line of its own`);
        }
        if (pattern !== '') yield [pattern, where];
      }
    }
  }
  return fleetOf(file, patterns(), notes, file);
}
