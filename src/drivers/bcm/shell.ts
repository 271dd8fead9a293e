import { messageOf } from '../../base/errors.js';
import { type Evidence, type Reading, read, unreadable } from '../../base/reading.js';
import { type Command, commandLine } from '../../transport/command.js';
import type { Identity } from '../../transport/request.js';
import type { Runner } from '../../transport/runner.js';
import { failureOf } from '../parse-output.js';

/** A way to give commands to Broadcom's diagnostic shell. */
export interface Shell {
  /** One start of the wrapper that runs all these commands. */
  start(commands: readonly string[]): Omit<Command, keyof Identity>;
  readonly commandsPerStart: number;
}

const FIRST_COMMAND_MS = 3000;
const FURTHER_COMMAND_MS = 250;
/** The wrapper should be the first to give up, since it can say why. */
const GRACE_MS = 5000;

const patienceMs = (commands: readonly string[]): number =>
  FIRST_COMMAND_MS + FURTHER_COMMAND_MS * (commands.length - 1);

/** A wrapper on the operator's machine that takes the host as an argument. */
export function remoteShell(program: string, host: string): Shell {
  return {
    commandsPerStart: 256,
    start: (commands) => ({
      argv: [program, host, '--timeout', String(patienceMs(commands)), '-c', commands.join('; ')],
      onOperator: true,
      timeoutMs: patienceMs(commands) + GRACE_MS,
    }),
  };
}

/** SONiC's `bcmcmd`, on the switch. It types its argument into the shell, so each line is kept short. */
export function switchShell(program: string): Shell {
  return { commandsPerStart: 12, start: (commands) => ({ argv: [program, commands.join('; ')] }) };
}

/** The commands that print one table for the whole ASIC, by the request's id. */
const TABLES = { 'bcm.ports': 'ps', 'bcm.netifs': 'knet netif show' };

export type TableId = keyof typeof TABLES;

export function tableCommand(shell: Shell, id: TableId): Command {
  return { id, ...shell.start([TABLES[id]]) };
}

export function evidenceFrom(command: string, text: string): Evidence[] {
  return [{ command, text: () => text }];
}

/** Without CRs, and without a last line that has no end: that is a prompt, or a row that was cut. */
export function wholeLines(output: string): string {
  const whole = output.slice(0, output.lastIndexOf('\n') + 1);
  return whole.includes('\r') ? whole.replaceAll('\r', '') : whole;
}

/** The text under each line that starts with `heading`, by the rest of that line. A repeated heading has none. */
function sectionsOf(output: string, heading: string): Map<string, string> {
  const sections = new Map<string, string>();
  const text = wholeLines(output);
  const nextHeading = (from: number): number => {
    let at = text.indexOf(heading, from);
    while (at > 0 && text[at - 1] !== '\n') at = text.indexOf(heading, at + 1);
    return at < 0 ? text.length : at;
  };
  for (let start = nextHeading(0); start < text.length; ) {
    const body = text.indexOf('\n', start) + 1;
    const name = text.slice(start + heading.length, body).trim();
    start = nextHeading(body);
    sections.set(name, sections.has(name) ? '' : text.slice(body, start));
  }
  return sections;
}

/** One command among those of a start, and how to find what it printed. */
interface Section<Key> {
  readonly key: Key;
  /** What it reads, as the request's identity names it. */
  readonly target: string;
  readonly command: string;
  /** What is sent in its place, to give its output a heading. */
  readonly sent?: string;
  /** The rest of its heading line. Absent when the whole output is its own. */
  readonly name?: string;
}

/**
 * Runs the commands in as few starts as the shell allows, and parses what each one printed. The evidence has the
 * line that runs that one command again, since a start for a whole switch is thousands of characters long.
 */
export async function readSections<Key, T>(
  runner: Runner,
  shell: Shell,
  id: string,
  heading: string,
  sections: readonly Section<Key>[],
  parse: (text: string) => T,
): Promise<Map<Key, Reading<T>>> {
  const readings = new Map<Key, Reading<T>>();
  async function readStart(together: readonly Section<Key>[]): Promise<void> {
    const start = shell.start(together.map(({ command, sent }) => sent ?? command));
    const ran = await runner.read({ id, args: { of: together.map(({ target }) => target) }, ...start });
    const failure = failureOf(ran);
    const texts = sectionsOf(ran.stdout, heading);
    const readingOf = ({ command, name }: Section<Key>): Reading<T> => {
      const line = commandLine(shell.start([command]));
      if (failure) return { ...failure, evidence: evidenceFrom(line, ran.stdout + ran.stderr) };
      const text = name === undefined ? wholeLines(ran.stdout) : (texts.get(name) ?? '');
      try {
        return read(parse(text), evidenceFrom(line, text));
      } catch (error) {
        const raw = evidenceFrom(line, (together.length > 1 && text) || ran.stdout + ran.stderr);
        return unreadable(`output of ${command} not understood: ${messageOf(error)}`, raw);
      }
    };
    for (const section of together) readings.set(section.key, readingOf(section));
  }
  const starts: Promise<void>[] = [];
  for (let at = 0; at < sections.length; at += shell.commandsPerStart) {
    starts.push(readStart(sections.slice(at, at + shell.commandsPerStart)));
  }
  await Promise.all(starts);
  return readings;
}
