import { globToRegExp } from '../../../base/glob.js';
import { type Database, keysOf, QUERIES, type QueryId } from '../queries.js';

/** More than any release has. */
const MOST_TABLES = 2000;
/** Up to the first separator. In ASIC_DB the type of object is part of the table's name. */
const TABLE = /^(?:ASIC_STATE:)?[^:|]*[:|]?/;

/** Matches the keys that some query can ask for. Routes, neighbours and secrets are never held. */
export function wantedKeys(database: Database): RegExp {
  const queries = (Object.keys(QUERIES) as QueryId[]).map((id) => keysOf(id));
  const patterns = queries.flatMap((query) => (query.database === database ? globToRegExp(query.pattern).source : []));
  return new RegExp(patterns.join('|'), 's');
}

function mayMatchKeyOf(table: string, pattern: string): boolean {
  const fixed = pattern.split('*', 1)[0]?.match(/\[\w+\]|./gs) ?? [];
  if (!pattern.includes('*') && fixed.length < table.length) return false;
  return fixed.slice(0, table.length).every((token, at) => globToRegExp(token).test(table.charAt(at)));
}

/** The tables of a database whose keys were passed over. That none of theirs is held does not show them to be empty. */
export class SkippedTables {
  private readonly tables = new Set<string>();

  add(key: string): void {
    // Past the limit, the empty name stands for every table.
    this.tables.add(this.tables.size < MOST_TABLES ? (TABLE.exec(key)?.[0] ?? '') : '');
  }

  /** Whether the Redis pattern may match a key that was passed over. */
  mayMatch(pattern: string): boolean {
    return [...this.tables].some((table) => mayMatchKeyOf(table, pattern));
  }
}
