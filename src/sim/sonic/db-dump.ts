import { globToRegExp } from '../../base/glob.js';
import { failed, type Printed, printed } from '../personality.js';
import type { SimSwitch } from '../state.js';
import { chassisTables } from './chassis.js';
import { applTables, asicTables, configTables, counterTables, portStateTables } from './ports.js';
import type { Table } from './table.js';
import { transceiverTables } from './transceivers.js';

let databases: ReadonlyMap<string, readonly Table[]> | undefined;

function tablesOf(database: string): readonly Table[] | undefined {
  databases ??= new Map([
    ['APPL_DB', applTables()],
    ['ASIC_DB', asicTables()],
    ['CONFIG_DB', configTables()],
    ['COUNTERS_DB', counterTables()],
    ['STATE_DB', [...portStateTables(), ...transceiverTables(), ...chassisTables()]],
  ]);
  return databases.get(database);
}

/** `sonic-db-dump -n DATABASE [-k PATTERN] [-y]`. Redis answers whether or not swss runs. */
export function sonicDbDump(args: readonly string[], box: SimSwitch): Printed {
  const option = (name: string): string | undefined => (args.includes(name) ? args[args.indexOf(name) + 1] : undefined);
  const database = option('-n') ?? 'APPL_DB';
  const tables = tablesOf(database);
  if (!tables) return failed(`Traceback (most recent call last):\nIndexError: Failed to find ${database} database`);
  const pattern = option('-k') ?? '*';
  const matcher = globToRegExp(pattern);
  // What comes before the first `*` has a fixed length, and rules out most tables without listing them.
  const start = pattern.split('*', 1)[0]?.match(/\[\w+\]|./g) ?? [];
  const times = `"ttl":-0.001,"expireat":${(box.now() - 1) / 1000}`;
  const entries: string[] = [];
  for (const table of tables) {
    if (start.some((token, at) => token !== '?' && !token.includes(table.prefix.charAt(at)))) continue;
    table.list(box, (key, fieldsOf) => {
      const fields = matcher.test(key) && fieldsOf();
      if (fields) entries.push(`"${key}":{"type":"hash","value":${JSON.stringify(fields)},${times}}`);
    });
  }
  const json = `{${entries.join(',')}}`;
  return printed(args.includes('-y') ? JSON.stringify(JSON.parse(json), undefined, 2) : json);
}
