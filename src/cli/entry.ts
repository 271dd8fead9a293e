import { main } from './main.js';
import { processIo } from './process-io.js';
import { reportError } from './report-error.js';

/** Runs the CLI as this process. */
export async function start(argv: readonly string[]): Promise<void> {
  const io = processIo();
  // Should the work ever stall and let the process end, that must not read as success.
  process.exitCode = 3;
  process.on('uncaughtException', (error) => process.exit(reportError(error, io)));
  process.exitCode = await main(argv, io);
}
