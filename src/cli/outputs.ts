import type { Command } from 'commander';
import { exitCodeOf } from '../checks/status.js';
import type { CheckReport } from '../report/check-report.js';
import { jsonText } from '../report/json.js';
import { paintFor } from '../report/paint.js';
import type { SweepEntry, SweepHeader } from '../report/sweep.js';
import { terminalReport } from '../report/terminal.js';
import type { Io } from './io.js';
import { collect } from './parser.js';

export interface OutputFlags {
  readonly json?: boolean;
  readonly strict?: boolean;
  readonly tree?: boolean;
  readonly format?: string[];
  readonly output?: string[];
  readonly baseline?: string;
  readonly waivers?: string[];
}

export function withOutputFlags(parser: Command): Command {
  const formats = 'table, json, ndjson, junit, tap, csv, markdown, prometheus, nagios or html';
  return parser
    .option('--json', 'print JSON')
    .option('--format <name>', `the report's format: ${formats}; repeatable`, collect)
    .option(
      '-o, --output <file>',
      'write the report to a file, whose extension may tell the format; repeatable',
      collect,
    )
    .option('--strict', 'exit 1 on WARN too')
    .option('--baseline <file>', 'fail only on what this earlier JSON result did not have')
    .option('--waivers <file>', 'accept the failures that this YAML file lists; repeatable', collect);
}

export interface SweepOutputs {
  /** Each host once, as soon as it is known. */
  add(entry: SweepEntry): void;
  /** Completes every output and gives the exit code. `stopped` says why hosts were left unchecked. */
  finish(end: { readonly stopped?: string }): Promise<number>;
  /** Drops the files and keeps the old ones. Does nothing after `finish`. */
  abandon(): void;
}

/** Call it before any host is contacted: it refuses a bad format, file, baseline or waiver. */
export async function openSweepOutputs(flags: OutputFlags, io: Io, header: SweepHeader): Promise<SweepOutputs> {
  return (await import('./outputs/open.js')).openOutputs(flags, io, header, false);
}

/** A plain check loads none of the formats. */
const isPlain = (flags: OutputFlags): boolean =>
  (flags.format ?? flags.output ?? flags.baseline ?? flags.waivers) === undefined;

/** Whether the only output is the terminal's, with its healthy branches folded. */
export const isFolded = (flags: OutputFlags): boolean => isPlain(flags) && !flags.json && !flags.tree;

/** Refuses now what `printReport` would refuse after the host has been read. */
export async function checkOutputs(flags: OutputFlags, io: Io): Promise<void> {
  if (!isPlain(flags)) await (await import('./outputs/open.js')).rehearse(flags, io);
}

/** Prints one host's report as the flags ask, and gives the exit code. */
export async function printReport(report: CheckReport, flags: OutputFlags, io: Io): Promise<number> {
  if (isPlain(flags)) {
    io.out(flags.json ? jsonText(report) : terminalReport(report, await paintFor(io.colour), flags.tree));
    return exitCodeOf(report.status, flags.strict);
  }
  const outputs = await (await import('./outputs/open.js')).openOutputs(flags, io, { path: report.path }, true);
  outputs.add(report);
  return outputs.finish({});
}
