import { type Command, quoteArgument } from '../command.js';
import { PARALLEL_READS, SYSTEM_PATH } from '../options.js';

/** All that the login shell sees, whichever shell it is. The script follows on standard input. */
export const SHELL_COMMAND = 'exec sh';

/** The commands stand between these, in one group: half a script is a syntax error, and runs none of them. */
export const LANES_START = '\n{ printf %s "<$m ready>"\n';
export const LANES_END = '\nprintf %s "<$m finished>"\n} &\n';

/** Sent when every command ended by itself, so that there is nothing to kill. */
export const CLEAN_EXIT = 'trap - EXIT\n';

/** Room for the marks around one command's output. */
export const MARK_BYTES = 256;

/*
 * The script keeps no files, so it works on a full or read-only disk. It reports in marks, `<TOKEN word number>`.
 *
 * Standard output (5):  ready, then per command `begin I`, stdout, `exit CODE`, stderr, `end`; last `finished`.
 * Standard error (4):   `pid I P` and `tap I P` when a command starts, `reaped I` when it exits, `done I`.
 *
 * Commands are dealt to lanes, which run at once. A lane keeps its outputs until the lane before it in the pipeline
 * has exited, so they never mix. The client times each command, and on a timeout has the shell `stop` it and its tap
 * (the `head` that limits its output). Without the tap the lane moves on, even from a process stuck in the kernel.
 */
const FUNCTIONS = `stop() { kill -KILL $2; [ -z "$1" ] || kill $1 || { [ -n "$3" ] && $sudo kill $1; }; } 2>/dev/null
hand_over() { read -r r; printf %s "$kept" >&5; }
errors() {
  if IFS= read -r e; then printf '%s\\n%s' "$e" "$(head -c $most; printf %s "<$m end>")"
  else printf %s "$e<$m end>"; fi
}
run() {
  i=$1; [ $2 = root ] && as=$sudo || as=; shift 2
  r=$( { { exec $as "$@" >&3 3>&- 4>&- 5>&- & echo "<$m pid $i $!>" >&4
           wait $!; c=$?; echo "<$m reaped $i>" >&4; printf %s "<$m exit $c>" >&3
         } 2>&1 | errors
       } 3>&1 </dev/null | head -c $most & echo "<$m tap $i $!>" >&4 )
  echo "<$m done $i>" >&4
  [ \${#r} -lt $most ] || r="<$m large>"
  if [ -n "$first" ]; then printf %s "<$m begin $i>$r" >&5; else kept="$kept<$m begin $i>$r"; fi
}`;

/** sshd gives each session a process group, so this ends whatever a command started, and nothing else. */
const KILL_ALL_ON_EXIT = `trap 'trap "" TERM; exec >/dev/null 2>&1 4>&- 5>&-; kill -TERM -$$ && sleep 1 && kill -KILL -$$' EXIT`;

export function mark(token: string, ...words: (string | number)[]): string {
  return `<${token} ${words.join(' ')}>`;
}

/** The line that ends a command which has run for too long. `pid` is absent if only its children are left. */
export function stopLine(pid: number | undefined, tap: number, sudo: boolean | undefined): string {
  return `stop '${pid ?? ''}' ${tap}${sudo ? ' root' : ''}\n`;
}

/** A POSIX sh script that runs the commands: reads overlap, and a batch with a write goes strictly in order. */
export function batchScript(commands: readonly Command[], token: string, maxOutputBytes: number): string {
  const writes = commands.some((command) => command.writes);
  const lanes = Array.from({ length: writes ? 1 : Math.min(PARALLEL_READS, commands.length) }, () => '');
  commands.forEach(({ argv, sudo }, index) => {
    lanes[index % lanes.length] += `run ${index} ${sudo ? 'root' : 'user'} ${argv.map(quoteArgument).join(' ')}\n`;
  });
  const lines = [
    `m=${token} most=${maxOutputBytes + MARK_BYTES} sudo= first= kept=`,
    `LC_ALL=C PATH="\${PATH:+$PATH:}${SYSTEM_PATH}"; export LC_ALL PATH`,
    commands.some(({ sudo }) => sudo) ? `[ "$(id -u)" = 0 ] || sudo='sudo -n'` : '',
    'exec 4>&2 5>&1',
    // A write that has begun is left to finish when the connection goes.
    writes ? '' : KILL_ALL_ON_EXIT,
    FUNCTIONS,
  ];
  const groups = lanes.map((lane, index) => (index === 0 ? `{ first=1\n${lane}}` : `{\n${lane}hand_over; }`));
  return lines.join('\n') + LANES_START + groups.join(' |\n') + LANES_END;
}
