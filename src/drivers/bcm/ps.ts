import { remembering } from '../../base/remember.js';
import { clip } from '../../base/text.js';
import { wholeLines } from './shell.js';

/** One row of `ps`, by the column's name in the table's second header line. An empty cell is absent. */
export type PsCells = Readonly<Record<string, string>>;

export interface PsRow {
  /** The SDK's logical port number. */
  readonly number?: number;
  /** Absent when the row does not fit the header. */
  readonly cells?: PsCells;
  readonly text: string;
}

export interface PsTable {
  readonly header: string;
  readonly rows: ReadonlyMap<string, PsRow>;
}

/** Headers and values do not line up, and cells may be empty or hold a space. So each is known by its shape. */
const CELL_SHAPES: Readonly<Record<string, string>> = {
  link: ' (up|down|!ena|fail)',
  Lns: '(?: (\\d{1,2}))?',
  duplex: ' (-|\\d+(?:\\.\\d+)?[MGT](?: [FH]D)?)',
  scan: ' (SW|HW|None|Override)',
  'neg?': ' (Yes|No)',
  state: ' (Disable|Block|Listen|Learn|Forward)',
  pause: '(?: (TX RX|TX|RX))?',
  discrd: ' (None|All|Tag|Untag)',
  ops: ' ([DFAC]{1,3})',
  face: ' (\\S+)',
  medium: ' (\\S+)',
  frame: ' (\\d+)',
  'thru?': '(?: (Yes|No|N/A))?',
  thru: '(?: (Yes|No|N/A))?',
  FEC: '(?: (NONE|BASE-R|RS[\\w-]+))?',
  back: '(?: (MAC|PHY|RMT|MAC_RMT|EDB))?',
  encap: '(?: (IEEE|HIGIG\\w*))?',
};

const LONGEST_ROW = 400;
const ROW = /^ *([a-z][a-z\d]*\d)(?:\( *(\d+)\))? /;

const squeezed = (text: string): string => text.trim().replace(/\s+/g, ' ');

const cellReader = remembering((header: string) => {
  const columns = header.split(' ').slice(1);
  const unknown = columns.find((column, at) => !Object.hasOwn(CELL_SHAPES, column) || columns.indexOf(column) < at);
  if (unknown) throw new Error(`ps has a column that is not known: ${clip(unknown, 40)}`);
  const shape = new RegExp(`^${columns.map((column) => CELL_SHAPES[column]).join('')}$`);
  return remembering((rest): PsCells | null => {
    const values = shape.exec(` ${squeezed(rest)}`)?.slice(1);
    return values ? Object.fromEntries(values.flatMap((value, at) => (value ? [[columns[at], value]] : []))) : null;
  });
});

export function parsePs(output: string): PsTable {
  const lines = wholeLines(output).split('\n');
  const headerAt = lines.findIndex((line) => line.length <= LONGEST_ROW && /^ *port +link /.test(line));
  if (headerAt < 0) throw new Error('no table of ports');
  const cellsOf = cellReader(squeezed(lines[headerAt] ?? ''));
  const rows = new Map<string, PsRow>();
  for (const text of lines.slice(headerAt + 1)) {
    const [start, name, number] = (text.length <= LONGEST_ROW && ROW.exec(text)) || [];
    if (!start || !name) continue;
    // A port that is listed twice belongs to two ASICs, and neither row can be told from the other.
    const cells = rows.has(name) ? undefined : (cellsOf(text.slice(start.length)) ?? undefined);
    rows.set(name, { number: number ? Number(number) : undefined, cells, text });
  }
  return { header: lines.slice(Math.max(0, headerAt - 1), headerAt + 1).join('\n'), rows };
}

const MBPS: Readonly<Record<string, number>> = { M: 1, G: 1000, T: 1_000_000 };

export function speedMbpsOf({ duplex = '' }: PsCells): number | undefined {
  const [, amount, unit = ''] = /^([\d.]+)([MGT])/.exec(duplex) ?? [];
  return amount ? Math.round(Number(amount) * (MBPS[unit] ?? 0)) : undefined;
}
