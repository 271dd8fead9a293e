export interface Terminal {
  readonly input: NodeJS.ReadableStream;
  readonly output: NodeJS.WritableStream & { readonly columns?: number };
}

/** Everything that the CLI touches outside itself, so that tests can run it in process. */
export interface Io {
  out(text: string): void;
  err(text: string): void;
  /** Standard output is a terminal, and colour is wanted. */
  readonly colour: boolean;
  /** A person can answer questions. */
  readonly interactive: boolean;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** Asks on the terminal. `secret` hides what is typed. */
  ask(question: string, secret?: boolean): Promise<string>;
  /** While `work` runs, Ctrl-C (and SIGTERM or SIGHUP) aborts its signal instead of ending the process. */
  interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T>;
  /** The terminal, if there is one. Every later question goes to `ask`, since two readers would both get each key. */
  takeTerminal?(ask: Io['ask']): Terminal | undefined;
  /** All of standard input, as text. */
  readScript?(): string;
}

/** A subcommand such as `diag decode`: it gets the arguments after its name and returns the exit code. */
export type Subcommand = (args: string[], io: Io) => Promise<number>;

/** Asks a question whose answer is no, unless the user says yes. */
export async function agrees(io: Io, question: string): Promise<boolean> {
  return /^y(es)?$/i.test((await io.ask(`${question} [y/N] `)).trim());
}
