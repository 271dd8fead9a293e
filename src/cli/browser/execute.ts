import { CommanderError } from 'commander';
import { InputError } from '../../base/errors.js';
import { INPUT_LIMITS, overLimit } from '../../base/limits.js';
import { clip, nearest } from '../../base/text.js';
import type { Node } from '../../checks/node.js';
import type { CheckReport } from '../../report/check-report.js';
import type { Io } from '../io.js';
import { splitLine } from '../line.js';
import { checkOutputs } from '../outputs.js';
import { reportError } from '../report-error.js';
import { EXIT_INTERRUPTED } from '../verbs/cmd.js';
import { runVerb, verbsAt } from '../verbs/index.js';
import type { VerbFlags } from '../verbs/verb.js';
import { type Call, COMMANDS, cd, EXITS } from './commands.js';
import { lineParser } from './help.js';
import type { Session } from './session.js';

/** A check asks in several rounds, and each one that begins after Ctrl-C must be ended too. */
const INTERRUPT_EVERY_MS = 25;

export interface LineContext {
  readonly session: Session;
  /** Those of the command line, which hold for every line. */
  readonly flags: VerbFlags;
  readonly io: Io;
  readonly signal: AbortSignal;
  /** Put before an error: `line 3`. */
  readonly where?: string;
  /** Why nothing that disturbs traffic may run, whatever the flags say. */
  readonly noDisruption?: string;
}

export interface Outcome {
  readonly code: number;
  /** The line could not be carried out. A check that finds a fault has been. */
  readonly failed?: boolean;
  readonly leave?: boolean;
}

function parse(text: string, io: Io): { words: readonly string[]; flags: VerbFlags } {
  if (text.length > INPUT_LIMITS.lineLength) throw overLimit('the line', 'its length', INPUT_LIMITS.lineLength);
  const { words, openQuote } = splitLine(text);
  if (openQuote) throw new InputError(`a ${openQuote} is not closed`);
  if (words.length === 0) return { words, flags: {} };
  if (words.some((word) => ['-h', '--help', '?'].includes(word))) return { words: ['help'], flags: {} };
  try {
    const parser = lineParser(io).parse(words, { from: 'user' });
    if (parser.args.length === 0) throw new InputError('an option needs a verb, as in: check --json');
    return { words: parser.args, flags: parser.opts<VerbFlags>() };
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    throw new InputError(`${clip(error.message.replace(/^error: /, ''), 200)}; "help options" lists them`);
  }
}

/** The first word of a line is a path if it is nothing else. */
function nodesNamed(word: string, session: Session): Node[] {
  try {
    return session.resolve(word);
  } catch (error) {
    if (!(error instanceof InputError) || !/^[a-z_]+$/i.test(word)) throw error;
    const { node } = session;
    const choices = [...Object.keys(COMMANDS), ...EXITS, ...verbsAt([node]), ...node.groups.map(({ kind }) => kind)];
    throw new InputError(
      `${node.path} has no command or child "${clip(word, 60)}"; nearest: ${nearest(word, choices)}`,
    );
  }
}

async function runVerbLine(call: Call, noDisruption: string | undefined): Promise<number> {
  const { session, args: words, flags, io, signal } = call;
  const [first = ''] = words;
  const hasPath = !verbsAt([session.node]).includes(first);
  const [verb = '', ...args] = hasPath ? words.slice(1) : words;
  if (verb === 'check') {
    session.noteCauses(undefined);
    await checkOutputs(flags, io);
  }
  await session.rediscover(signal);
  const nodes = hasPath ? nodesNamed(first, session) : [session.node];
  const disrupts = nodes.some(({ holder }) => holder.cmds.some((cmd) => cmd.name === verb && cmd.disruptive));
  if (disrupts && noDisruption && !flags.dryRun) throw new InputError(`${verb} was not run: ${noDisruption}`);
  const onReport = ({ rootCauses }: CheckReport): void => {
    // What Ctrl-C cut short says nothing of the switch, so it is neither printed nor saved.
    signal.throwIfAborted();
    session.noteCauses(rootCauses);
  };
  // `check PATH` takes a path as `cd` does.
  const [below] = verb === 'check' && !hasPath && args.length === 1 ? args : [];
  const target =
    below === undefined
      ? { nodes, path: hasPath ? first : '', args }
      : { nodes: session.resolve(below), path: below, args: [] };
  return runVerb(verb, { host: session.host, ...target, flags, io, onReport });
}

async function dispatch(call: Call, noDisruption: string | undefined): Promise<number> {
  const { session } = call;
  const [first = '', ...args] = call.args;
  const command = Object.hasOwn(COMMANDS, first) ? COMMANDS[first] : undefined;
  const extra = command && args[command.mostArgs];
  if (extra !== undefined) throw new InputError(`${first} does not take "${clip(extra, 60)}"; see help`);
  if (command) {
    await command.run({ ...call, args });
  } else if (args.length > 0 || verbsAt([session.node]).includes(first)) {
    return runVerbLine(call, noDisruption);
  } else {
    if (/^[a-z_]+$/i.test(first)) nodesNamed(first, session);
    await cd(call);
  }
  return 0;
}

/** Runs one line and reports its error, if any. After Ctrl-C it returns only when the command has wound up. */
export async function execute(text: string, context: LineContext): Promise<Outcome> {
  const { session, io, signal, where } = context;
  // A command that asks to be told of Ctrl-C, as one that must restore a port does, is left to end by itself.
  let endsItself = false;
  const cutShort = (): boolean => signal.aborted && !endsItself;
  const lineIo: Io = {
    ...io,
    out: (output) => (cutShort() ? undefined : io.out(output)),
    interruptible: (work) => {
      endsItself = true;
      return work(signal);
    },
  };
  let timer: NodeJS.Timeout | undefined;
  const stop = (): void => {
    if (cutShort()) timer = setInterval(() => session.interrupt(), INTERRUPT_EVERY_MS);
  };
  signal.addEventListener('abort', stop);
  try {
    const { words, flags } = parse(text, io);
    if (words.length === 0) return { code: 0 };
    if (EXITS.includes(words[0] ?? '')) return { code: 0, leave: true };
    const call = { session, args: words, flags: { ...context.flags, ...flags }, io: lineIo, signal };
    const code = await dispatch(call, context.noDisruption);
    // The prompt shows the node's type, which a module has only once it is read.
    if (where === undefined && !signal.aborted) await session.node.morph?.();
    return { code: cutShort() ? EXIT_INTERRUPTED : code };
  } catch (error) {
    if (cutShort()) return { code: EXIT_INTERRUPTED, failed: true };
    const err = (message: string): void => io.err(where ? message.replace(/^diag: /, `diag: ${where}: `) : message);
    return { code: reportError(error, { ...io, err }), failed: true };
  } finally {
    signal.removeEventListener('abort', stop);
    clearInterval(timer);
    session.collectLog();
  }
}
