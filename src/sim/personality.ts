import type { Output } from '../transport/output.js';
import type { SimSwitch } from './state.js';

/** What a simulated program printed. `wrote` is set when it changed the switch. */
export interface Printed extends Output {
  readonly wrote?: boolean;
}

/** Answers one program's arguments with the text that the real one prints. */
export type Program = (args: readonly string[], box: SimSwitch) => Printed;

/** The programs and files of one tool family. A simulated switch is a few of these over one state. */
export interface Personality {
  readonly programs: Readonly<Record<string, Program>>;
  /** By absolute path, for `cat` and its like. */
  readonly files?: Readonly<Record<string, (box: SimSwitch) => string>>;
}

export function printed(stdout: string): Printed {
  return { stdout, stderr: '', code: 0 };
}

export function failed(stderr: string, code = 1, stdout = ''): Printed {
  return { stdout, stderr: `${stderr}\n`, code };
}
