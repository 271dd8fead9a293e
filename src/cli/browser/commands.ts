import { InputError } from '../../base/errors.js';
import { clip, oneLine, printable } from '../../base/text.js';
import { jsonText } from '../../report/json.js';
import type { Io } from '../io.js';
import { runVerb } from '../verbs/index.js';
import type { VerbFlags } from '../verbs/verb.js';
import { helpText } from './help.js';
import { listingOf, listingText } from './listing.js';
import { onlyNode, type Session } from './session.js';

export interface Call {
  readonly session: Session;
  readonly args: readonly string[];
  readonly flags: VerbFlags;
  readonly io: Io;
  readonly signal: AbortSignal;
}

interface BrowserCommand {
  readonly mostArgs: number;
  run(call: Call): Promise<void> | void;
}

function print({ session, flags, io }: Call, data: object, text: string): void {
  io.out(flags.json ? jsonText({ schema: 1, host: session.host.name, ...data }) : text);
}

async function jump(call: Call, number: string): Promise<void> {
  const { check, summary } = await call.session.jump(number, call.signal);
  if (!call.flags.json) call.io.out(`${oneLine(`At the last check, ${check}: ${summary}`)}\n`);
}

export async function cd(call: Call): Promise<void> {
  const { session, signal } = call;
  const [path = '/'] = call.args;
  if (path === '-') return session.back(signal);
  if (/^\d+$/.test(path)) return jump(call, path);
  if (path === '..' && session.leaveMember()) return;
  await session.freshen(signal);
  await session.go(onlyNode(session.resolve(path), path));
}

async function ls(call: Call): Promise<void> {
  await call.session.freshen(call.signal);
  const nodes = call.session.resolve(call.args[0] ?? '.');
  await Promise.all(nodes.map((node) => node.morph?.()));
  print(call, { nodes: nodes.map(listingOf) }, nodes.map((node) => listingText(node, nodes.length > 1)).join('\n'));
}

async function set(call: Call): Promise<void> {
  const { session, args, flags, io } = call;
  if (args.length === 0) {
    await session.rediscover(call.signal);
    await runVerb('show', { host: session.host, nodes: [session.node], path: '', args: ['settings'], flags, io });
    return;
  }
  const [, name = '', value = ''] = /^([^\s=]*)\s*=?\s*(.*)$/s.exec(args.join(' ')) ?? [];
  session.site.set(session.node, name, value);
}

function unset({ session, args: [name] }: Call): void {
  if (name === undefined) throw new InputError('unset needs the name of a setting');
  if (session.site.unset(session.node, name) === undefined) {
    throw new InputError(
      `"${clip(name, 60)}" was not set at ${session.node.path}; unset undoes a set where it was made`,
    );
  }
}

async function refresh(call: Call): Promise<void> {
  await call.session.rediscover(call.signal);
  const { name, model, notes } = call.session.host;
  print(
    call,
    { model, notes },
    [`Read ${name} (${model}) again.`, ...notes].map((line) => `${oneLine(line)}\n`).join(''),
  );
}

function log(call: Call): void {
  const [which] = call.args;
  if (which !== undefined && which !== 'all')
    throw new InputError(`log "${clip(which, 60)}": it takes all, or nothing`);
  const commands = which ? call.session.allSent : call.session.lastSent;
  print(call, { commands }, commands.map((line) => `${printable(line)}\n`).join(''));
}

function pwd(call: Call): void {
  const { path, type } = call.session.node;
  print(call, { path, type }, `${oneLine(path)}\n`);
}

export const EXITS = ['exit', 'quit'];

/** The browser's own commands. They hide a node's command of the same name, which `. NAME` still runs. */
export const COMMANDS: Readonly<Record<string, BrowserCommand>> = {
  ls: { mostArgs: 1, run: ls },
  cd: { mostArgs: 1, run: cd },
  back: { mostArgs: 0, run: ({ session, signal }) => session.back(signal) },
  pwd: { mostArgs: 0, run: pwd },
  set: { mostArgs: Infinity, run: set },
  unset: { mostArgs: 1, run: unset },
  refresh: { mostArgs: 0, run: refresh },
  log: { mostArgs: 1, run: log },
  help: { mostArgs: 1, run: ({ session, args, io }) => io.out(helpText(session.node, args[0], io)) },
};
