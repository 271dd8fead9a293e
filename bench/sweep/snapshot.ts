import { join } from 'node:path';
import { openHost } from '../../src/host/open.js';
import { openCatalog } from '../../src/platform/catalog.js';
import { readSnapshot } from '../../src/transport/snapshot-file.js';
import { median, runDiag, scratch, target } from './measure.js';

const RUNS = 60;

/** The least that any tool must do: read the file, parse each JSON output, and cut other text into fields. */
function readAndParse(file: string): unknown[] {
  return readSnapshot(file).outputs.map(({ stdout }) => {
    try {
      if (/^\s*[[{]/.test(stdout)) return JSON.parse(stdout);
    } catch {
      // It only began like JSON.
    }
    return stdout.split('\n').map((line) => line.trim().split(/\s+/));
  });
}

export async function snapshot(): Promise<void> {
  console.log('judging a snapshot, against reading and parsing its raw output');
  const platforms = await openCatalog([]);
  for (const host of ['sim', 'sim:minipack', 'sim:sonic']) {
    const file = join(scratch, 'switch.snap');
    await runDiag(['snapshot', host, '-o', file]);
    const [parsing, judging]: [number[], number[]] = [[], []];
    let checks = 0;
    for (let round = 0; round < RUNS; round++) {
      const start = performance.now();
      readAndParse(file);
      const middle = performance.now();
      const opened = await openHost(`file:${file}`, { platforms });
      checks = (await opened.check('', { brief: true })).counts.OK;
      await opened.close();
      parsing.push(middle - start);
      judging.push(performance.now() - middle);
    }
    const [parse, judge] = [median(parsing), median(judging)];
    target(`${host}, ${checks} checks: ${judge.toFixed(1)} ms against ${parse.toFixed(1)} ms`, judge / parse, 5);
  }
}
