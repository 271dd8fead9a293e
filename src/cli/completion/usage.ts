import type { Io, Subcommand } from '../io.js';
import { type OptionSpec, optionOf } from './options.js';

export interface Usage {
  readonly options: readonly OptionSpec[];
  /** Its own verbs, as `list` is of `diag platform`. */
  readonly verbs: readonly string[];
}

/** Read from the command's own `--help`, so that completion cannot fall behind it. */
export async function usageOf(command: Subcommand, verbs: readonly string[], io: Io): Promise<Usage> {
  let help = '';
  const out = (text: string): void => {
    help += text;
  };
  // The parser prints the help and throws, before the command has done anything.
  await command([...verbs, '--help'], { ...io, out, err: () => {} }).catch(() => {});
  const termsUnder = (title: string): string[] => {
    const section = help.split(`\n${title}:\n`)[1]?.split('\n\n', 1)[0] ?? '';
    return section.match(/(?<=^ {2})\S+(?: \S+)*/gm) ?? [];
  };
  return {
    options: termsUnder('Options').map(optionOf),
    verbs: termsUnder('Commands').map((term) => term.split(' ', 1)[0] ?? ''),
  };
}
