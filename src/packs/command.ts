import { parseDuration } from '../base/duration.js';
import { InputError } from '../base/errors.js';
import { type Unread, unreadable } from '../base/reading.js';
import { REDACTION } from '../base/redacted.js';
import { clip } from '../base/text.js';
import { evidenceOf, failureOf } from '../drivers/parse-output.js';
import { type Command, commandLine } from '../transport/command.js';
import { packId } from '../transport/key.js';
import type { Ran } from '../transport/runner.js';
import { whyMisplaced, whyUnsafe } from './argument-rules.js';
import { fill, placeholdersIn, type Subject } from './placeholders.js';
import type { Scope } from './scope.js';
import type { PackCommand, PackRunOptions } from './types.js';

/** From here up a code says that the program could not start, or was killed. */
const FIRST_SHELL_CODE = 126;
const LONGEST = 4096;

export function commandOptions({ where, sudo, timeout }: PackRunOptions): Omit<Command, 'id' | 'argv'> {
  return {
    ...(where === 'operator' && { onOperator: true }),
    ...(sudo === true && { sudo }),
    ...(timeout !== undefined && { timeoutMs: parseDuration(String(timeout), 'the time limit') }),
  };
}

export function packCommand(command: Omit<Command, 'id'>): Command {
  return { id: packId(commandLine({ ...command, argv: command.shown ?? command.argv })), ...command };
}

/** Why a command's output is no answer, if it is none. `any` takes every code that the program itself gives. */
export function failureIn(ran: Ran, exits: readonly number[] | 'any' = [0]): Unread | undefined {
  const failure = failureOf(ran);
  const refused =
    ran.code !== 0 && ran.line.startsWith('sudo -n ') && /^sudo:|sudoers|not allowed to/m.test(ran.stderr);
  // A vendor's CLI reports an error and exits 0.
  if (ran.problem || refused || (failure && ran.code === 0) || ran.code >= FIRST_SHELL_CODE) return failure;
  if (exits === 'any' || exits.includes(ran.code)) return undefined;
  return failure ?? unreadable(`it exited 0, and not ${exits.join(' or ')}`, evidenceOf(ran));
}

/** Checks a member's `run`. What it returns throws rather than build a command from an unsafe or missing value. */
export function compileCommand(
  member: PackRunOptions & Pick<PackCommand, 'run'>,
  scope: Scope,
): (subject: Subject) => Command {
  const place = scope.place.at('run');
  const templates = member.run.map((word, at) => scope.template(place.at(at).word(word), 'run', at));
  if (templates[0]?.trim() === '') throw place.error('needs a program');
  if (templates.join(' ').length > LONGEST) throw place.error(`over the limit on the length of a command (${LONGEST})`);
  const why = whyMisplaced(templates);
  if (why) throw place.error(why);
  for (const name of templates.flatMap(placeholdersIn)) scope.inCommands.add(name);
  const options = scope.place.at('timeout').attempt(() => commandOptions(member));

  return (subject) => {
    const argv = templates.map((template) =>
      fill(template, (name) => {
        const value = subject.need(name);
        // A setting that comes from a snapshot has marks where its secrets were.
        const unsafe = whyUnsafe(subject.node.setting(name) === value ? value.replace(REDACTION, 'x') : value);
        if (unsafe) throw new InputError(`not run, since {${name}} is "${clip(subject.shown(name), 60)}": ${unsafe}`);
        return value;
      }),
    );
    const shown = templates.map((template) => fill(template, (name) => subject.shown(name)));
    const holdsSecret = shown.some((word, at) => word !== argv[at]);
    if (argv[0] === 'bcm_shell' && options.onOperator) argv[0] = subject.node.setting('bcm_shell') ?? argv[0];
    return packCommand({ ...options, argv, ...(holdsSecret && { shown: [...argv.slice(0, 1), ...shown.slice(1)] }) });
  };
}
