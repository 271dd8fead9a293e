import { REDACTED, REDACTION, standInFor } from '../base/redacted.js';
import { type Command, commandLine } from './command.js';
import { type Output, problemOutput } from './output.js';
import { Secrets } from './secrets.js';
import type { Transport } from './transport.js';

/** One read-only command and what it printed. */
export interface Recorded extends Output {
  /** The command line, as `-v` shows it. */
  readonly command: string;
  readonly secondSample?: boolean;
  readonly atMs: number;
}

export interface Snapshot {
  readonly host: string;
  /** ISO 8601. */
  readonly takenAt: string;
  /** The `-n` settings that decide which commands are sent. */
  readonly settings: Readonly<Record<string, string>>;
  /** The text of each `--platform` file. */
  readonly platformFiles: readonly string[];
  readonly outputs: readonly Recorded[];
}

export function keyOf(line: string, secondSample: boolean | undefined): string {
  return `${secondSample ? 2 : 1} ${line}`;
}

function rewritten(output: Output, change: (text: string) => string): Output {
  return { ...output, stdout: change(output.stdout), stderr: change(output.stderr) };
}

/** What `word` has where `marked` has its marks, if the two are otherwise the same. */
function underMarks(marked: string, word: string): string | undefined {
  const parts = marked.split(REDACTION);
  const [before = '', after = ''] = [parts[0], parts.at(-1)];
  const fits = word.startsWith(before) && word.endsWith(after) && word.length > before.length + after.length;
  return fits ? word.slice(before.length, word.length - after.length) : undefined;
}

/**
 * The first release blanked a secret setting, and kept its value in the commands. It also blanked some words that
 * are no secret. So a mark on either side may stand for any text on the other, if only one command then fits.
 */
function answerWithMarks({ outputs, settings }: Snapshot, line: string, secondSample = false): Output | undefined {
  const wordsOf = (text: string): string[] => text.replaceAll("'", '').split(' ');
  const asked = wordsOf(line);
  const blanked = Object.keys(settings).filter((name) => settings[name] === REDACTED);
  const fitting = outputs.flatMap(({ command, secondSample: second = false, ...output }) => {
    const words = wordsOf(command);
    if (second !== secondSample || words.length !== asked.length) return [];
    const secrets = new Secrets();
    const fits = asked.every((word, at) => {
      const stored = words[at] ?? '';
      if (stored === word) return true;
      if (stored.includes(REDACTED)) return underMarks(stored, word) !== undefined;
      const setting = blanked.find((name) => word.includes(standInFor(name)));
      const value = setting && underMarks(word, stored);
      if (setting && value) secrets.add(setting, value);
      return Boolean(value);
    });
    return fits ? rewritten(output, (text) => secrets.hide(text, true)) : [];
  });
  return fitting.length === 1 ? fitting[0] : undefined;
}

/** Answers from a snapshot, and runs nothing. A secret setting that is `given` is put back where it stood. */
export function replay(snapshot: Snapshot, given: ReadonlyMap<string, string> = new Map()): Transport {
  const outputs = new Map<string, Output>();
  for (const { command, secondSample, ...output } of snapshot.outputs)
    outputs.set(keyOf(command, secondSample), output);
  const known = [...given].filter(([name]) => snapshot.settings[name] === standInFor(name));
  const restore = (text: string): string =>
    known.reduce((result, [name, value]) => result.replaceAll(standInFor(name), () => value), text);
  const noSettings = new Secrets();

  function answer(command: Command): Output {
    if (command.writes) return problemOutput('not_run', 'not run: a snapshot cannot be changed');
    const { secondSample } = command;
    const byLine = (line: string) => outputs.get(keyOf(line, secondSample));
    const byShownLine = (line: string) => byLine(line) ?? answerWithMarks(snapshot, line, secondSample);
    const output = byLine(commandLine(command)) ?? byShownLine(noSettings.lineOf(command));
    if (output) return known.length > 0 ? rewritten(output, restore) : output;
    return problemOutput('not_recorded', `${secondSample ? 'a second sample is ' : ''}not in this snapshot`);
  }

  return { run: async (commands: readonly Command[]) => commands.map(answer), close: async () => {} };
}
