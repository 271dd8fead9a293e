import { isRecord } from '../../base/collections.js';
import { messageOf } from '../../base/errors.js';
import { type Evidence, type Reading, read, unreadable } from '../../base/reading.js';
import { clip } from '../../base/text.js';
import type { Command } from '../../transport/command.js';
import type { Ran, Runner } from '../../transport/runner.js';
import { evidenceOf, parseOutput } from '../parse-output.js';
import type { Row } from './fields.js';
import { keysOf, type QueryId } from './queries.js';

/** The ASIC whose network namespace holds the databases. `undefined` is the host's, the only one with one ASIC. */
export type Namespace = number | undefined;

/** Anything earlier is a placeholder, not a clock. */
const YEAR_2010_S = 1_262_304_000;

/** The answer to one `sonic-db-dump`, wrapped as it prints it or as plain `{key: {field: value}}`. */
export class Rows {
  private readonly entries = new Map<string, Row>();

  constructor(
    dump: Row,
    private readonly ran: Ran,
  ) {
    for (const key of Object.keys(dump)) {
      const entry = dump[key];
      if (!isRecord(entry) || (entry.type === 'hash' && !isRecord(entry.value))) {
        throw new Error(`${clip(key, 60)} has no fields`);
      }
      this.entries.set(key, entry);
    }
  }

  get(key: string): Row | undefined {
    const entry = this.entries.get(key);
    return entry && isRecord(entry.value) ? entry.value : entry;
  }

  /** What follows `prefix` in each key that starts with it. */
  names(prefix: string): string[] {
    return [...this.entries.keys()].filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length));
  }

  /** The switch's own clock when the key was read: the dump prints "now plus time to live" for every key. */
  clockMs(key: string): number | undefined {
    const { expireat, ttl } = this.entries.get(key) ?? {};
    if (typeof expireat !== 'number' || typeof ttl !== 'number' || expireat < YEAR_2010_S) return undefined;
    return Math.round((expireat - ttl) * 1000);
  }

  get atMs(): number {
    return this.ran.atMs;
  }

  evidence(...keys: string[]): Evidence {
    const text = (): string => {
      const found = keys.filter((key) => this.get(key)).map((key) => `${key} ${JSON.stringify(this.get(key))}`);
      return found.length > 0 ? found.join('\n') : `no key ${keys[0] ?? 'matches'}`;
    };
    return { command: this.ran.line, text };
  }
}

function dumpCommand(asic: Namespace, id: QueryId, names: string | undefined): Command {
  const { database, pattern } = keysOf(id, names);
  const command = { id, args: { asic, names }, argv: ['sonic-db-dump', '-n', database, '-k', pattern] };
  if (asic === undefined) return command;
  return { ...command, argv: ['ip', 'netns', 'exec', `asic${asic}`, ...command.argv], sudo: true };
}

function parseRows(ran: Ran): Reading<Rows> {
  if (ran.code !== 0 && ran.stderr.includes('Traceback (most recent call last)')) {
    const said = ran.stderr.trimEnd();
    const cause = clip(said.slice(said.lastIndexOf('\n') + 1), 200);
    return unreadable(`sonic-db-dump failed: ${cause}`, evidenceOf(ran));
  }
  if (ran.problem?.kind === 'dropped' || ran.problem?.kind === 'damaged')
    return unreadable(ran.problem.message, evidenceOf(ran));
  return parseOutput(ran, (stdout) => {
    // A login script or a Python warning may print first.
    const start = stdout.search(/^\{/m);
    if (start < 0) throw new Error('expected a JSON object');
    return new Rows(JSON.parse(stdout.slice(start)) as Row, ran);
  });
}

/** The keys of one query. Each call starts Python on the switch and scans every key name. */
export function query(runner: Runner, namespace: Namespace, id: QueryId, names?: string): Promise<Reading<Rows>> {
  return runner.once(`${id} ${namespace} ${names}`, () =>
    runner.read(dumpCommand(namespace, id, names)).then(parseRows),
  );
}

/** One short pattern that matches all the names, and few others. */
export function patternFor(names: readonly string[]): string {
  const [first = ''] = names;
  const sameLength = names.every((name) => name.length === first.length);
  let pattern = '';
  for (let at = 0; at < first.length; at++) {
    const shared = /[\w:./-]/.test(first.charAt(at)) && names.every((name) => name[at] === first[at]);
    if (!shared && !sameLength) break;
    pattern += shared ? first[at] : '?';
  }
  return sameLength ? pattern : `${pattern}*`;
}

/** Builds a reading from rows. A field that makes no sense gives UNKNOWN. */
export function interpret<T>(evidence: readonly Evidence[], build: () => T): Reading<T> {
  try {
    return read(build(), evidence);
  } catch (error) {
    return unreadable(`SONiC's database not understood: ${messageOf(error)}`, evidence);
  }
}
