import type { CheckReport } from '../checks/report.js';
import { exitCodeOf } from '../checks/status.js';
import { jsonText } from '../report/json.js';
import { paintFor } from '../report/paint.js';
import { terminalReport } from '../report/terminal.js';
import type { Io } from './io.js';

export interface OutputFlags {
  readonly json?: boolean;
  readonly strict?: boolean;
  readonly tree?: boolean;
  readonly format?: string[];
  readonly output?: string[];
}

/** Prints one host's report as the flags ask, and gives the exit code. */
export async function printReport(report: CheckReport, flags: OutputFlags, io: Io): Promise<number> {
  io.out(flags.json ? jsonText(report) : terminalReport(report, await paintFor(io.colour), flags.tree));
  return exitCodeOf(report.status, flags.strict);
}
