import type { Command } from '../transport/command.js';
import type { Output } from '../transport/output.js';
import type { Transport } from '../transport/transport.js';
import { failed, type Personality, type Printed, type Program } from './personality.js';
import type { SimSwitch } from './state.js';

/** A simulated switch that answers commands. In process it is its own transport. */
export class Simulator implements Transport {
  /** Every command that it was given, and whether the command changed it. */
  readonly log: { readonly argv: readonly string[]; readonly wrote: boolean }[] = [];
  private readonly programs = new Map<string, Program>();
  private readonly files = new Map<string, (box: SimSwitch) => string>();

  constructor(
    readonly box: SimSwitch,
    personalities: readonly Personality[],
  ) {
    this.programs.set('cat', (paths) => this.cat(paths));
    for (const { programs, files = {} } of personalities) {
      for (const [name, program] of Object.entries(programs)) this.programs.set(name, program);
      for (const [path, content] of Object.entries(files)) this.files.set(path, content);
    }
  }

  answer(argv: readonly string[]): Output {
    const [name = '', ...args] = argv;
    const program = this.programs.get(name.slice(name.lastIndexOf('/') + 1));
    const { wrote = false, ...output } = program?.(args, this.box) ?? failed(`sh: 1: ${name}: not found`, 127);
    this.log.push({ argv, wrote });
    return output;
  }

  async run(commands: readonly Command[]): Promise<Output[]> {
    return commands.map(({ argv }) => this.answer(argv));
  }

  async close(): Promise<void> {}

  private cat(paths: readonly string[]): Printed {
    const stdout = paths.map((path) => this.files.get(path)?.(this.box) ?? '').join('');
    const missing = paths.filter((path) => !this.files.has(path));
    const stderr = missing.map((path) => `cat: ${path}: No such file or directory\n`).join('');
    return { stdout, stderr, code: missing.length > 0 ? 1 : 0 };
  }
}
