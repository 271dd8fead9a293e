/** A `[cmd]` or a `[check]` of a node. */
export interface Member {
  readonly name: string;
  readonly description: string;
  /** The team to ask. Built-in members name their subsystem. */
  readonly owner?: string;
  /** The names of the limits that it judges by, or where they come from. */
  readonly limits?: readonly string[];
}

/** What a command prints: lines of text, or a table. */
export type Block = string | { readonly head: readonly string[]; readonly rows: readonly (readonly string[])[] };

export interface CmdOutput {
  /** What `--json` prints. */
  readonly data: Readonly<Record<string, unknown>>;
  readonly blocks: readonly Block[];
  /** Set when the command tested something or could not read; it decides the exit code. */
  readonly status?: 'OK' | 'WARN' | 'FAIL' | 'UNKNOWN' | 'SKIP';
}

export interface CmdContext {
  readonly force: boolean;
  readonly dryRun: boolean;
  /** Aborted by Ctrl-C. A command that changed something restores it before it returns. */
  readonly signal: AbortSignal;
}

export interface Cmd<N> extends Member {
  /** It changes the device, so it runs only after the user has agreed. */
  readonly disruptive?: boolean;
  run(node: N, context: CmdContext): Promise<CmdOutput>;
}
