import { createHash } from 'node:crypto';
import { InputError } from '../base/errors.js';
import { clip, foldNumbers, plural } from '../base/text.js';
import type { StoredSweep } from '../report/read-sweep.js';
import type { Shard } from '../report/sweep.js';
import type { FleetHost } from './fleet.js';

const MOST_SHARDS = 10_000;

export function digestOf(items: Iterable<unknown>): string {
  const hash = createHash('sha256');
  for (const item of items) hash.update(`${JSON.stringify(item)}\n`);
  return hash.digest('hex').slice(0, 16);
}

export function parseShard(text: string): Shard {
  const [index = 0, count = 0] = /^(\d+)\s*\/\s*(\d+)$/.exec(text.trim())?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count && count <= MOST_SHARDS) return { index, count };
  throw new InputError(`--shard "${clip(text, 40)}": write I/N with I from 1 to N, as in 2/4`);
}

/**
 * One of `count` even parts, whatever order the inventory lists its hosts in. Servers stay with their switches, so
 * that a dead switch is still one cause.
 */
export function takeShard(hosts: readonly FleetHost[], wanted: Shard): { hosts: FleetHost[]; shard: Shard } {
  const selected = new Set(hosts.map(({ name }) => name));
  const leaders = new Map<string, string>();
  for (const { name, switches = [] } of hosts) {
    const leader = switches.filter((tor) => selected.has(tor)).sort()[0];
    if (leader !== undefined) for (const member of [name, ...switches]) leaders.set(member, leader);
  }
  const unitOf = ({ name }: FleetHost): string => leaders.get(name) ?? name;
  const sizes = new Map<string, number>();
  for (const host of hosts) sizes.set(unitOf(host), (sizes.get(unitOf(host)) ?? 0) + 1);
  if (sizes.size < wanted.count) {
    const what = leaders.size > 0 ? 'a switch and its servers stay together, so there' : 'there';
    throw new InputError(`--shard: ${what} is work for only ${plural(sizes.size, 'shard')}, not ${wanted.count}`);
  }
  // Dealt out like cards, the largest first.
  const units = [...sizes].sort(([a, aSize], [b, bSize]) => bSize - aSize || (a < b ? -1 : 1));
  const ours = new Set(units.filter((_, at) => at % wanted.count === wanted.index - 1).map(([unit]) => unit));
  const taken = hosts.filter((host) => ours.has(unitOf(host)));
  return { hosts: taken, shard: { ...wanted, selection: digestOf(units) } };
}

export interface Part extends StoredSweep {
  readonly file: string;
}

/** Refuses parts that are not of one sweep, and gives what is missing from those that are. */
export function gapsIn(parts: readonly Part[]): string[] {
  const [first] = parts as [Part];
  const files = new Map<number, string>();
  for (const { file, header } of parts) {
    const differs = (what: string) => new InputError(`${first.file} and ${file} are not of one sweep: ${what} differ`);
    if (header.path !== first.header.path) throw differs('their paths');
    if (header.shard?.count !== first.header.shard?.count) throw differs('their numbers of shards');
    if (header.shard?.selection !== first.header.shard?.selection) throw differs('their inventories or limits');
    if (!header.shard) continue;
    const { index, count } = header.shard;
    if (files.has(index)) throw new InputError(`${files.get(index)} and ${file} are both shard ${index}/${count}`);
    files.set(index, file);
  }
  const count = Math.min(first.header.shard?.count ?? 0, MOST_SHARDS);
  const missing = Array.from({ length: count }, (_, at) => at + 1).filter((index) => !files.has(index));
  const listed = `${foldNumbers(missing)} of ${count}`;
  return [
    ...(missing.length === 0
      ? []
      : [missing.length === 1 ? `shard ${listed} is missing` : `shards ${listed} are missing`]),
    ...parts.flatMap(({ file, header }) => (header.finished ? [] : `in ${file}: ${header.stopped}`)),
  ];
}
