import type { Evidence } from '../../base/reading.js';
import { type Command, commandLine } from '../../transport/command.js';
import type { Ran, Runner } from '../../transport/runner.js';

/** A way to give commands to Broadcom's diagnostic shell. */
export interface Shell {
  /** One start of the wrapper that runs all these commands. */
  start(commands: readonly string[]): Command;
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

/** Runs the commands in as few starts as the shell allows, and gives the output of the start that had each. */
export async function runAll(runner: Runner, shell: Shell, commands: readonly string[]): Promise<(at: number) => Ran> {
  const starts: Promise<Ran>[] = [];
  for (let at = 0; at < commands.length; at += shell.commandsPerStart) {
    starts.push(runner.read(shell.start(commands.slice(at, at + shell.commandsPerStart))));
  }
  const outputs = await Promise.all(starts);
  return (at) => outputs[Math.floor(at / shell.commandsPerStart)] as Ran;
}

/** The line that runs this one command again. A start for a whole switch is thousands of characters long. */
export function lineFor(shell: Shell, command: string): string {
  return commandLine(shell.start([command]));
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
export function sectionsOf(output: string, heading: string): Map<string, string> {
  const sections = new Map<string, string>();
  const pieces = `\n${wholeLines(output)}`.split(`\n${heading}`).slice(1);
  for (const piece of pieces) {
    const end = piece.includes('\n') ? piece.indexOf('\n') : piece.length;
    const name = piece.slice(0, end).trim();
    sections.set(name, sections.has(name) ? '' : piece.slice(end + 1));
  }
  return sections;
}
