import { isRecord } from '../../base/collections.js';
import { messageOf } from '../../base/errors.js';
import { type Evidence, fromDaemon, type Reading, read, unreadable } from '../../base/reading.js';
import { clip } from '../../base/text.js';
import type { Command } from '../../transport/command.js';
import type { Identity } from '../../transport/request.js';
import type { Ran, Runner } from '../../transport/runner.js';
import { evidenceOf, parseOutput } from '../parse-output.js';
import { type Json, objects, parseObject, shown, text } from './json.js';

/** A `show` command with one entry for each port. */
export interface Table {
  /** The request's id. */
  readonly id: string;
  readonly object: string;
  /** What follows the ports' names. */
  readonly command?: string;
  /** It takes no names, or nothing is saved by giving them. */
  readonly alwaysWhole?: boolean;
  entries(model: Json): Map<string, Json>;
}

export interface Rows {
  readonly ran: Ran;
  readonly byPort: ReadonlyMap<string, Json>;
}

/** What the readings need of the driver's context. */
export interface Source {
  readonly runner: Runner;
  readonly everything: boolean;
}

export const THE_AGENT = 'the agent';

/** Beyond this many ports the form for the whole switch is used. */
const MOST_NAMED = 16;

export function fboss2(identity: Identity, ...words: string[]): Command {
  return { ...identity, argv: ['fboss2', '--fmt', 'json', ...words] };
}

/** Without ports, the form for the whole switch. */
export function tableCommand({ id, object, command }: Table, ports: readonly string[] = []): Command {
  return fboss2({ id, args: { ports } }, 'show', object, ...ports, ...(command ? [command] : []));
}

/** Names come from the device. One that fboss2 could take for an option or a command is never sent back. */
export function isPortName(name: string): boolean {
  return /^[a-z]{1,16}\d[\w/.]{0,32}$/i.test(name);
}

/** Recycle, eventor and hyper ports exist only inside the ASIC: they have no lanes and no cage. */
export function isInternal(name: string): boolean {
  return /^(rcy|evt|hyp)\d/.test(name);
}

/** The error that a daemon gave, which fboss2 prints under a heading. */
export function thriftErrorOf(ran: Ran): string | undefined {
  if (ran.code <= 0) return undefined;
  const said = /^(?:Thrift call failed|Invalid argument): (.*)/m.exec(ran.stderr)?.[1];
  return said?.includes('Connection refused') ? 'connection refused' : said && clip(said, 160);
}

/** Parses the answer of the one host that was asked. */
export function parseAnswer<T>(ran: Ran, parse: (model: unknown) => T, daemon = THE_AGENT): Reading<T> {
  const error = thriftErrorOf(ran);
  if (error) return fromDaemon(daemon, unreadable(`fboss2 got no answer from ${daemon}: ${error}`, evidenceOf(ran)));
  return parseOutput(ran, (stdout) => {
    const answers = Object.values(parseObject(stdout));
    if (answers.length !== 1) throw new Error('expected the answer of one host');
    return parse(answers[0]);
  });
}

export function parseModel<T>(ran: Ran, parse: (model: Json) => T, daemon?: string): Reading<T> {
  const checked = (model: unknown): T => {
    if (!isRecord(model)) throw new Error('expected an object');
    return parse(model);
  };
  return parseAnswer(ran, checked, daemon);
}

export function listedBy(list: string, nameKey: string): Table['entries'] {
  return (model) => new Map(objects(model, list).map((entry) => [text(entry, nameKey), entry]));
}

interface Asked {
  whole?: Promise<Reading<Rows>>;
  readonly byPort: Map<string, Promise<Reading<Rows>>>;
}

const noTables = (): Map<Table, Asked> => new Map();

function askedOf(runner: Runner, table: Table): Asked {
  const tables = runner.once('fboss2 tables', noTables);
  const asked = tables.get(table) ?? { byPort: new Map() };
  tables.set(table, asked);
  return asked;
}

async function send(runner: Runner, table: Table, names: readonly string[]): Promise<Reading<Rows>> {
  const ran = await runner.read(tableCommand(table, names));
  return parseModel(ran, (model) => ({ ran, byPort: table.entries(model) }));
}

export function wholeTable(runner: Runner, table: Table): Promise<Reading<Rows>> {
  const asked = askedOf(runner, table);
  asked.whole ??= send(runner, table, []);
  return asked.whole;
}

/** A table that has this port's entry. Ports wanted at the same time share one command. */
export function tableWith({ runner, everything }: Source, table: Table, name: string): Promise<Reading<Rows>> {
  const asked = askedOf(runner, table);
  const known = asked.byPort.get(name) ?? asked.whole;
  if (known) return known;
  if (everything || table.alwaysWhole) return wholeTable(runner, table);
  const rows = runner.gather(table.id, name, (names) =>
    asked.whole || names.length > MOST_NAMED || !names.every(isPortName)
      ? wholeTable(runner, table)
      : send(runner, table, names.toSorted()),
  );
  asked.byPort.set(name, rows);
  return rows;
}

/** Parses one part of an output. A parser that throws gives UNKNOWN. */
export function parseEvidence<T>(evidence: readonly Evidence[], parse: () => T): Reading<T> {
  try {
    return read(parse(), evidence);
  } catch (error) {
    const command = clip(evidence[0]?.command ?? '', 60);
    return unreadable(`output of ${command} not understood: ${messageOf(error)}`, evidence);
  }
}

/** Parses one port's entry, which alone is the evidence. */
export function parseRow<T>(rows: Reading<Rows>, name: string, parse: (entry: Json) => T): Reading<T> {
  if (rows.status !== 'READ') return rows;
  const { ran, byPort } = rows.value;
  const entry = byPort.get(name);
  if (!entry) return unreadable(`${clip(ran.line, 60)} does not list ${name}`, [{ command: ran.line }]);
  return parseEvidence([{ command: ran.line, text: () => shown(entry) }], () => parse(entry));
}
