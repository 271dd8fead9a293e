/**
 * Why a request has no trustworthy output. `not_carried` is a kind of request that the transport or the host does not
 * take. `not_recorded` is a snapshot or dump that never had the answer, and `damaged` one that should have it.
 */
export const PROBLEM_KINDS = [
  'timeout',
  'dropped',
  'too_large',
  'not_run',
  'not_carried',
  'not_recorded',
  'damaged',
] as const;

export type ProblemKind = (typeof PROBLEM_KINDS)[number];

export interface Output {
  readonly stdout: string;
  readonly stderr: string;
  /** The exit status, 127 for a missing program; -1 beside a `problem`. */
  readonly code: number;
  readonly problem?: { readonly kind: ProblemKind; readonly message: string };
  /** When it ran, in epoch milliseconds. A recording supplies it; otherwise the runner does. */
  readonly atMs?: number;
  /** Set on every answer from a support dump, with what is wrong with the dump as a whole. */
  readonly dump?: { readonly damage: readonly string[] };
}

export function problemOutput(kind: ProblemKind, message: string): Output {
  return { stdout: '', stderr: '', code: -1, problem: { kind, message } };
}

/** The first line of what a program said, on stderr if it said anything there. */
export function firstLineOf({ stdout, stderr }: Pick<Output, 'stdout' | 'stderr'>): string {
  return (stderr.trim() || stdout.trim()).split('\n', 1)[0] ?? '';
}
