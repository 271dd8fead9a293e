import { clip } from '../base/text.js';
import { firstLineOf, type Output } from './output.js';
import type { BaseRequest, RequestKind } from './request.js';

/** A program and its arguments, for a POSIX host. */
export interface Command extends BaseRequest {
  readonly kind?: 'posix';
  readonly argv: readonly string[];
  /** Set where `argv` holds a secret setting: the arguments as they may be shown and stored. */
  readonly shown?: readonly string[];
  /** Runs on the operator's machine instead of the device, as `bcm_shell` does. */
  readonly onOperator?: boolean;
  /** Needs root: the transport puts `sudo -n` before it unless it already is root. */
  readonly sudo?: boolean;
}

export function quoteArgument(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** The command as it can be pasted into a POSIX shell. */
export function commandLine({ argv, sudo }: Pick<Command, 'argv' | 'sudo'>): string {
  return (sudo ? 'sudo -n ' : '') + argv.map(quoteArgument).join(' ');
}

function failureOf(_: Command, { stdout, stderr, code, problem }: Output, line: string): string | undefined {
  if (code === 0 && !problem) return undefined;
  const program = /^(?:sudo -n )?(\S+)/.exec(line)?.[1];
  if (problem) return `${program}: ${problem.message}`;
  const said = clip(firstLineOf({ stdout, stderr }), 160);
  if (line.startsWith('sudo -n ') && /^sudo:|sudoers|not allowed to execute|sudo: (command )?not found/m.test(stderr)) {
    return `${program} needs root and sudo -n was refused: ${said}`;
  }
  if (code === 127) return `${program} is not installed or not on the PATH`;
  return `${program} exited ${code}${said && `: ${said}`}`;
}

export const posixKind: RequestKind<Command> = {
  title: 'POSIX commands',
  lineOf: commandLine,
  redactedLineOf: ({ shown, sudo }) => shown && commandLine({ argv: shown, sudo }),
  refusalOf({ argv }) {
    if (!argv[0]) return 'the command is empty';
    // No program can be given a NUL, and a shell would silently run the command without it.
    return argv.some((word) => word.includes('\0')) ? 'it contains a NUL' : undefined;
  },
  failureOf,
};
