import { Option } from 'commander';
import { InputError } from '../base/errors.js';
import { INPUT_LIMITS } from '../base/limits.js';
import { clip } from '../base/text.js';
import { type Candidate, matching } from './completion/candidates.js';
import { FILES, SCRIPTS } from './completion/scripts.js';
import type { Io, Subcommand } from './io.js';
import { splitAtCursor, splitLine } from './line.js';
import { newParser } from './parser.js';

const EXAMPLES = `
Examples:
  eval "$(diag completion bash)"      in ~/.bashrc
  eval "$(diag completion zsh)"       in ~/.zshrc, after compinit
  diag completion fish | source       in ~/.config/fish/config.fish`;

const spaced = ({ word, open }: Candidate): string => (open ? word : `${word} `);

/** bash replaces only `piece`, the part after the last `:`, `=` or open quote, and quotes nothing by itself. */
function forBash(found: readonly Candidate[], line: string, piece: string): string[] {
  const { openQuote } = splitLine(line);
  const typed = splitAtCursor(line).current;
  const kept = typed.length - (openQuote ? piece : splitAtCursor(piece).current).length;
  if (openQuote) return found.flatMap(({ word }) => (/['"$`\\!]/.test(word) ? [] : word.slice(kept)));
  return found.map(({ word, open }) =>
    spaced({ word: word.slice(kept).replace(/[^\p{L}\w@%+=:,./-]/gu, '\\$&'), open }),
  );
}

/** fish puts a space after a lone match, unless it ends in a mark. A second one keeps a path open. */
function forFish(found: readonly Candidate[]): string[] {
  const [only] = found;
  const staysOpen = found.length === 1 && only?.open && !/[=:@/]$/.test(only.word);
  return staysOpen ? [only.word, `${only.word}.`] : found.map(spaced);
}

async function answer(shell: string, line: string, piece: string, io: Io): Promise<string[]> {
  if (line.length > INPUT_LIMITS.lineLength) return [];
  const { completeCommandLine } = await import('./completion/command-line.js');
  const { before, current } = splitAtCursor(line);
  const all = await completeCommandLine(before.slice(1), current, io);
  if (all === FILES) return [FILES];
  const found = matching(current, all);
  if (shell === 'bash') return forBash(found, line, piece);
  return shell === 'fish' ? forFish(found) : found.map(spaced);
}

export const completion: Subcommand = async (args, io) => {
  const parser = newParser('diag completion', io)
    .description('Prints the script that gives a shell completion for diag. Pressing Tab never contacts a host.')
    .argument('<shell>', 'bash, zsh or fish')
    .addOption(new Option('--line <text>').hideHelp())
    .addOption(new Option('--word <text>').hideHelp())
    .addHelpText('after', EXAMPLES)
    .parse(args, { from: 'user' });
  const [shell = ''] = parser.args;
  const { line, word = '' } = parser.opts<{ line?: string; word?: string }>();
  const script = SCRIPTS.get(shell);
  if (script === undefined) throw new InputError(`completion "${clip(shell, 40)}": the shell is bash, zsh or fish`);
  io.out(line === undefined ? script : (await answer(shell, line, word, io)).map((each) => `${each}\n`).join(''));
  return 0;
};
