import { type Command, quoteArgument } from '../command.js';
import { SYSTEM_PATH } from '../options.js';

/*
 * What is said to `sh` on the device. It keeps no files, so it works on a full or read-only disk, and it starts no
 * process but one worker per batch and the commands themselves.
 *
 * The worker reports in marks, `<TOKEN word BATCH>`. Both streams get `begin`, then `end` after each command; on
 * standard output `end` carries the exit code. The shell itself goes on reading its input, for `hand_back` and for
 * the end of input, on which it kills what is still running.
 */

/** All that the login shell sees, whichever shell it is. The rest follows on standard input. */
export const SHELL_COMMAND = 'exec sh';

/** A batch stands between these, as one group: half a batch is a syntax error, and runs nothing. */
export const BATCH_START = '\n{ begin\n';
export const BATCH_END = '\n} </dev/null &\n';

/** Stops the worker before its next command. Whatever comes after the command running at `handed` will not run. */
export const HAND_BACK = 'hand_back\n';

// `run` looks at `back` only after the mark before it is out, which is what makes that promise hold.
// sshd gives each session a process group, so `-$$` is whatever a command started; `family` is for other servers.
const FUNCTIONS = `begin() { trap back=1 USR1; printf %s "<$m begin $n>" >&2; printf %s "<$m begin $n>"; }
run() {
  [ -z "$back" ] || { printf %s "<$m stopped $n>"; exit; }
  command "$@"
  c=$?; printf %s "<$m end $n>" >&2; printf %s "<$m end $n $c>"
}
hand_back() { kill -USR1 $! 2>/dev/null && printf %s "<$m handed $n>"; }
family() { echo $1; for c in $(pgrep -P $1); do family $c; done; }
clean_up() {
  exec >/dev/null 2>&1; jobs
  [ -n "$kill" ] && kill -0 $! || return
  trap '' TERM; all=$(family $!)
  kill -TERM $all -$$
  [ $kill = root ] && [ -n "$sudo" ] && $sudo kill -TERM $all
  sleep 1; kill -KILL $all -$$
}
trap clean_up EXIT`;

export function mark(token: string, ...words: (string | number)[]): string {
  return `<${token} ${words.join(' ')}>`;
}

/** Sent once to each shell. */
export function preamble(token: string): string {
  return `m=${token} back= kill= uid= sudo=
LC_ALL=C PATH="\${PATH:+$PATH:}${SYSTEM_PATH}"; export LC_ALL PATH
${FUNCTIONS}
`;
}

/** Runs the commands in order. */
export function batchScript(commands: readonly Command[], number: number): string {
  const needsRoot = commands.some(({ sudo }) => sudo);
  const askUid = needsRoot ? `[ "\${uid:=$(id -u)}" = 0 ] || sudo='sudo -n'\n` : '';
  // A write that has begun is left to finish when the connection goes.
  const kill = commands.some(({ writes }) => writes) ? '' : 'user';
  const lines = commands.map(({ argv, sudo }) => `run ${sudo ? '$sudo ' : ''}${argv.map(quoteArgument).join(' ')}`);
  return `${askUid}n=${number} kill=${kill}${BATCH_START}${lines.join('\n')}${BATCH_END}`;
}

/** The last input of a shell whose command must be killed, even if it writes or runs as root. */
export function killLine({ sudo }: Command): string {
  return `kill=${sudo ? 'root' : 'user'}\n`;
}
