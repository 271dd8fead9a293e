import type { ServerChannel } from 'ssh2';
import { messageOf } from '../../base/errors.js';
import type { Output } from '../../transport/output.js';
import { BATCH_END, BATCH_START, mark, SHELL_COMMAND } from '../../transport/ssh/script.js';
import { failed, printed } from '../personality.js';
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

/** Prints what a real shell would for one of the SSH transport's batches. */
function answerBatch(simulator: Simulator, channel: ServerChannel, token: string, script: string): void {
  const start = script.indexOf(BATCH_START);
  const number = /n=(\d+) kill=\w{0,4}$/.exec(script.slice(0, start))?.[1] ?? 0;
  const lines = script.slice(start).matchAll(/^run (?:\$sudo )?((?:[^'\\\n]|\\'|'[^']*')+)$/gm);
  const outputs = [...lines].map(([, words = '']) => answer(simulator, splitLines(words)?.[0] ?? []));
  const begin = mark(token, 'begin', number);
  channel.stderr.write(begin + outputs.map(({ stderr }) => stderr + mark(token, 'end', number)).join(''));
  channel.write(begin + outputs.map(({ stdout, code }) => stdout + mark(token, 'end', number, code)).join(''));
}

export function finish(channel: ServerChannel, { stdout, stderr, code }: Output): void {
  // The client may have gone already.
  for (const stream of [channel, channel.stderr]) stream.on('error', () => {});
  channel.resume();
  channel.stderr.write(stderr, () =>
    channel.write(stdout, () => {
      channel.exit(code);
      channel.end();
    }),
  );
}

function serveScript(simulator: Simulator, channel: ServerChannel, onBatch?: () => void): void {
  let script = '';
  let token: string | undefined;
  channel.setEncoding('utf8');
  for (const stream of [channel, channel.stderr]) stream.on('error', () => {});
  channel.on('data', (text: string) => {
    script += text;
    token ??= /^m=(\w+) /.exec(script)?.[1];
    if (script.length > LONGEST_SCRIPT) channel.close();
    else if (token && script.endsWith(BATCH_END)) {
      onBatch?.();
      answerBatch(simulator, channel, token, script);
    } else return;
    script = '';
  });
  channel.on('end', () => channel.writable && finish(channel, token ? printed('') : failed(NO_SHELL, 2)));
}

/** Answers an exec request: the transport's script, or one plain command. No real program ever runs. */
export function serveExec(simulator: Simulator, command: string, channel: ServerChannel, onBatch?: () => void): void {
  const [argv, ...more] = splitLines(command) ?? [];
  if (command === SHELL_COMMAND) serveScript(simulator, channel, onBatch);
  else finish(channel, argv && more.length === 0 ? answer(simulator, argv) : failed(NO_SHELL, 2));
}
