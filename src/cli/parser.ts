import { Command } from 'commander';
import type { Io } from './io.js';

/** A commander parser that prints through `io` and throws instead of exiting. `main` reports what it throws. */
export function newParser(name: string, io: Io): Command {
  return new Command(name).exitOverride().configureOutput({
    writeOut: (text) => io.out(text),
    writeErr: (text) => io.err(text),
    outputError: () => {},
  });
}

/** For an option that may be repeated. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}
