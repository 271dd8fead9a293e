import type { Command } from 'commander';
import type { Node } from '../../checks/node.js';
import type { Host } from '../../host/host.js';
import type { CheckReport } from '../../report/check-report.js';
import type { Io } from '../io.js';
import { type OutputFlags, withOutputFlags } from '../outputs.js';

export interface VerbFlags extends OutputFlags {
  readonly dryRun?: boolean;
  readonly yes?: boolean;
  readonly force?: boolean;
  readonly watch?: boolean;
  readonly interval?: string;
  readonly count?: string;
}

export function withVerbFlags(parser: Command): Command {
  return withOutputFlags(parser)
    .option('-t, --tree', 'show: the whole subtree. check: leave nothing folded')
    .option('--dry-run', 'print the vendor commands, and run none but discovery')
    .option('--yes', 'agree to a command that disturbs traffic, or to contacting a neighbour')
    .option('--force', 'run such a command even on a link that is up')
    .option('--watch', 'check again and again, and print what changes')
    .option('--interval <time>', 'with --watch: the time between checks (default: 2s)')
    .option('--count <n>', 'with --watch: stop after this many checks');
}

/** One verb, at the nodes that a path named. */
export interface Invocation {
  readonly host: Host;
  readonly nodes: readonly Node[];
  /** The path as typed. */
  readonly path: string;
  readonly args: readonly string[];
  readonly flags: VerbFlags;
  readonly io: Io;
  /** Told of each report, as the browser is. */
  onReport?(report: CheckReport): void;
}

/** Gives the exit code. */
export type Verb = (invocation: Invocation) => Promise<number>;
