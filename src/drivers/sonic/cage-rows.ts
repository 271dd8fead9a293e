import type { Port } from '../../readings/layout.js';
import type { Rows } from './database.js';
import type { Row } from './fields.js';

export const TABLES = [
  'INFO',
  'STATUS_SW',
  'STATUS',
  'STATUS_FLAG',
  'DOM_SENSOR',
  'DOM_FLAG',
  'DOM_TEMPERATURE',
  'DOM_THRESHOLD',
  'FIRMWARE_INFO',
] as const;
type Table = (typeof TABLES)[number];

/** The rows of one cage. xcvrd files some under each of its ports and some under the first alone. */
export class CageRows {
  private readonly found = new Map<Table, { readonly key: string; readonly row: Row | undefined }>();

  constructor(
    readonly rows: Rows,
    readonly ports: readonly Port[],
  ) {
    for (const table of TABLES) this.found.set(table, this.firstIn(table));
  }

  private firstIn(table: Table): { key: string; row: Row | undefined } {
    for (const { name } of this.ports) {
      const key = `TRANSCEIVER_${table}|${name}`;
      const row = this.rows.get(key);
      if (row) return { key, row };
    }
    return { key: `TRANSCEIVER_${table}|${this.ports[0]?.name}`, row: undefined };
  }

  key(table: Table): string {
    return this.found.get(table)?.key ?? '';
  }

  get(table: Table): Row | undefined {
    return this.found.get(table)?.row;
  }

  /** Presence, errors and `cmis_state`, which had the table STATUS to themselves before STATUS_SW. */
  daemonState({ name }: Port): Row | undefined {
    return this.rows.get(`TRANSCEIVER_STATUS_SW|${name}`) ?? this.rows.get(`TRANSCEIVER_STATUS|${name}`);
  }
}
