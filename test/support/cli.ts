import { main } from '../../src/cli/main.js';
import { memoryIo } from './io.js';

/** Runs the CLI in process. A last argument that is no string is the `Io` to use. */
export async function diag(...args) {
  const io = typeof args.at(-1) === 'object' ? args.pop() : memoryIo();
  const code = await main(args, io);
  return {
    code,
    stdout: io.stdout,
    stderr: io.stderr,
    get json() {
      return JSON.parse(io.stdout);
    },
  };
}
