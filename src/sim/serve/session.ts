import type { ServerChannel } from 'ssh2';
import { messageOf } from '../../base/errors.js';
import type { Output } from '../../transport/command.js';
import { LANES_END, LANES_START, mark, SHELL_COMMAND } from '../../transport/ssh/script.js';
import { failed } from '../personality.js';
import type { Simulator } from '../simulator.js';
import { splitLines } from './words.js';

const LONGEST_SCRIPT = 1024 * 1024;

export const NO_SHELL = 'this simulated switch has no shell: give one command, without pipes or variables';

/** What the simulator prints. Nothing that a client sends may stop the server. */
export function answer(simulator: Simulator, argv: readonly string[]): Output {
  const command = argv[0] === 'sudo' ? argv.slice(argv[1] === '-n' ? 2 : 1) : argv;
  try {
    return simulator.answer(command);
  } catch (error) {
    return failed(`${command[0]}: ${messageOf(error)}`);
  }
}

/** What a real shell would print for one of the SSH transport's scripts, or `undefined` if it is not one. */
function answerScript(simulator: Simulator, script: string): string | undefined {
  const token = /^m=(\w+) /.exec(script)?.[1];
  const start = script.indexOf(LANES_START);
  if (!token || start < 0) return undefined;
  const lines = script.slice(start).matchAll(/^run (\d+) (?:root|user) ((?:[^'\\\n]|\\'|'[^']*')+)$/gm);
  const frames = [...lines]
    .map(([, index, words = '']) => ({ index: Number(index), argv: splitLines(words)?.[0] ?? [] }))
    .sort((a, b) => a.index - b.index)
    .map(({ index, argv }) => {
      const { stdout, stderr, code } = answer(simulator, argv);
      return mark(token, 'begin', index) + stdout + mark(token, 'exit', code) + stderr + mark(token, 'end');
    });
  return mark(token, 'ready') + frames.join('') + mark(token, 'finished');
}

export function finish(channel: ServerChannel, { stdout, stderr, code }: Output): void {
  channel.on('error', () => {});
  channel.resume();
  channel.stderr.write(stderr, () =>
    channel.write(stdout, () => {
      channel.exit(code);
      channel.end();
    }),
  );
}

function serveScript(simulator: Simulator, channel: ServerChannel): void {
  let script = '';
  let answered = false;
  function reply(stdout: string | undefined): void {
    if (!answered) finish(channel, stdout === undefined ? failed(NO_SHELL, 2) : { stdout, stderr: '', code: 0 });
    answered = true;
  }
  channel.setEncoding('utf8');
  channel.on('data', (text: string) => {
    if (answered) return;
    script += text;
    if (script.length > LONGEST_SCRIPT) reply(undefined);
    else if (script.endsWith(LANES_END)) reply(answerScript(simulator, script));
  });
  channel.on('end', () => reply(undefined));
}

/** Answers an exec request: the transport's script, or one plain command. No real program ever runs. */
export function serveExec(simulator: Simulator, command: string, channel: ServerChannel): void {
  const [argv, ...more] = splitLines(command) ?? [];
  if (command === SHELL_COMMAND) serveScript(simulator, channel);
  else finish(channel, argv && more.length === 0 ? answer(simulator, argv) : failed(NO_SHELL, 2));
}
