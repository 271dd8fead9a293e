import { InputError, messageOf } from '../../base/errors.js';
import { clip, plural } from '../../base/text.js';
import { checkInventorySetting, mayBeInInventory } from '../data-settings.js';
import type { Fleet, FleetHost } from '../fleet.js';
import { type Names, namesIn, parseRange, splitList } from '../ranges.js';
import { checkListSize, HostSet, listedFleet, reach, roleOf } from './listed.js';

/** The headers that give each field, best first. Any setting that an inventory may hold is a header too. */
const HEADERS: Readonly<Record<string, readonly string[]>> = {
  name: ['hostname', 'host_name', 'host', 'device_name', 'name', 'device', 'fqdn', 'switch', 'hosts'],
  address: [
    'address',
    'ansible_host',
    'management_ip',
    'mgmt_ip',
    'ip_address',
    'primary_ip',
    'ip',
    'ipv4_address',
    'primary_ipv4',
    'primary_ip4',
    'ipv6_address',
    'primary_ipv6',
    'primary_ip6',
  ],
  user: ['user', 'username', 'ssh_user', 'ansible_user'],
  port: ['ssh_port', 'ansible_port', 'port'],
  cable: ['cable', 'cables'],
  dataCenter: ['data_center', 'data_centre', 'datacenter', 'datacentre', 'site', 'dc'],
  rack: ['rack', 'rack_name'],
  role: ['role', 'device_role'],
};
const LABELS = ['role', 'device_role', 'status', 'tenant', 'location', 'region', 'manufacturer', 'platform', 'type'];
const LISTS = ['group', 'groups', 'tags'];
const HEADER_WITHIN_LINES = 20;
const LONGEST_ROW = 1024 * 1024;

export interface CsvStart {
  /** Counted from 0. */
  readonly line: number;
  readonly delimiter: string;
}

function headerName(cell: string): string {
  return (
    cell
      .toLowerCase()
      .match(/[a-z\d]+/g)
      ?.join('_') ?? ''
  );
}

/** Of the first rows that name a column of hosts, the one with the most headers. What stands above it is a title. */
export function findHeader(lines: readonly string[]): CsvStart | undefined {
  const naming = [...(HEADERS.name ?? []), ...(HEADERS.address ?? [])];
  const known = [...Object.values(HEADERS).flat(), ...LABELS, ...LISTS];
  let best: (CsvStart & { readonly score: number }) | undefined;
  let afterHost = false;
  for (const [line, whole] of lines.slice(0, HEADER_WITHIN_LINES).entries()) {
    const text = whole.slice(0, 20_000).trim();
    if (/^(#(?![,;\t])|\[)/.test(text)) continue;
    for (const delimiter of [',', ';', '\t', '|']) {
      const cells = text.split(delimiter).map(headerName);
      const score = cells.filter((cell) => known.includes(cell)).length;
      // Beside or below something that looks like a host, one such word is a host or a role.
      const doubtful = score === 1 && (afterHost || /^[^\s]*\d/.test(cells[0] ?? ''));
      const names = cells.some((cell) => naming.includes(cell));
      if (names && !doubtful && score > (best?.score ?? 0)) best = { line, delimiter, score };
    }
    afterHost ||= /^[\w.:@[\]-]+$/.test(text);
  }
  return best;
}

/** Without what a spreadsheet adds to keep a cell as text, or writes for an empty one. */
function cleanCell(cell: string): string {
  const text = cell.trim().replace(/^="(.*)"$|^'(?!.*')/s, '$1');
  return /^(?:[-–—]|n\/a|null|none)$/i.test(text) ? '' : text.trim().replace(/\s+/g, ' ');
}

async function rowsOf(lines: readonly string[], start: CsvStart, file: string): Promise<[string[], number][]> {
  const { parse } = await import('csv-parse/sync');
  const rows: [string[], number][] = [];
  try {
    parse(lines.map((line, at) => (at < start.line ? '' : line)).join('\n'), {
      delimiter: start.delimiter,
      relax_column_count: true,
      relax_quotes: true,
      ltrim: true,
      skip_empty_lines: true,
      max_record_size: LONGEST_ROW,
      on_record: (cells: string[], { lines: line }) => void rows.push([cells.map(cleanCell), line]),
    });
  } catch (error) {
    throw new InputError(`${file}: it is not valid CSV: ${clip(messageOf(error), 200)}`);
  }
  return rows.filter(([cells]) => cells.some((cell) => cell !== ''));
}

/** Reads the rows under one header. */
function rowReader(header: readonly string[], file: string) {
  const columns = (names: readonly string[]) => names.map((name) => header.indexOf(name)).filter((at) => at >= 0);
  const settingNames = [...new Set(['user', 'port', 'cable', ...header.filter(mayBeInInventory)])];
  const places = new Map([...Object.keys(HEADERS), ...settingNames].map((f) => [f, columns(HEADERS[f] ?? [f])]));
  const [labels, lists] = [columns(LABELS), columns(LISTS)];

  return (cells: readonly string[], where: string): [Names, (name: string) => FleetHost] | undefined => {
    const filled = (at: readonly number[] = []) => at.flatMap((column) => cells[column] || []);
    const field = (name: string): string | undefined => filled(places.get(name))[0];
    if (cells.slice(header.length).some((cell) => cell !== '')) {
      throw new InputError(`${where}: it has more cells than the header; quote a cell that holds the separator`);
    }
    const address = field('address');
    const pattern = field('name') ?? address?.replace(/\/\d+$/, '');
    if (pattern === undefined) return undefined;
    const names = parseRange(pattern, where);
    if (names.count > 1 && field('name') && address) throw new InputError(`${where}: a range cannot have one address`);
    const settings: Record<string, string[]> = {};
    for (const name of settingNames) {
      const value = field(name);
      if (value === undefined) continue;
      const values = name === 'cable' || name === 'fault' ? splitList(value, ',; \n') : [value.replace(/[.,]0+$/, '')];
      settings[name] = name === 'port' || values.length !== 1 ? values : [value];
      checkInventorySetting(name, settings[name], where);
    }
    const shared = {
      settings,
      dataCenter: field('dataCenter'),
      rack: field('rack'),
      role: roleOf(field('role')),
      groups: [...filled(labels), ...filled(lists).flatMap((list) => splitList(list, ',;'))],
    };
    return [names, (name) => ({ ...reach(name, field('name') && address, where, file), ...shared })];
  };
}

/** A table with a header, as NetBox or a spreadsheet exports it. */
export async function readCsv(
  lines: readonly string[],
  start: CsvStart,
  file: string,
  notes: readonly string[],
): Promise<Fleet> {
  checkListSize(
    lines.reduce((count, line) => count + (line === '' ? 0 : 1), -1),
    file,
  );
  const [[head = []] = [], ...rows] = await rowsOf(lines, start, file);
  const header = head.map(headerName);
  const readRow = rowReader(header, file);
  const ranges: [Names, (name: string) => FleetHost, string][] = [];
  const nameless: number[] = [];
  let count = 0;
  for (const [cells, line] of rows) {
    // Two exports that were joined keep both headers.
    if (cells[0]?.startsWith('#') || header.every((name, at) => headerName(cells[at] ?? '') === name)) continue;
    const row = readRow(cells, `${file}:${line}`);
    if (row) ranges.push([...row, `${file}:${line}`]);
    else nameless.push(line);
    count += row?.[0].count ?? 0;
    checkListSize(count, `${file}:${line}`);
  }
  const hosts = new HostSet();
  for (const [names, make, where] of ranges) for (const name of namesIn(names)) hosts.add(make(name), where);
  const note = `${file}:${nameless[0]}: left out ${plural(nameless.length, 'row')} with neither name nor address`;
  return listedFleet(file, hosts.list(), nameless.length > 0 ? [...notes, note] : notes);
}
