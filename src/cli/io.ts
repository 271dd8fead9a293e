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
}

/** A subcommand such as `diag decode`: it gets the arguments after its name and returns the exit code. */
export type Subcommand = (args: string[], io: Io) => Promise<number>;
