import { setTimeout as sleep } from 'node:timers/promises';
import { parseDuration } from '../../base/duration.js';
import { InputError } from '../../base/errors.js';
import { oneLine } from '../../base/text.js';
import { exitCodeOf, type Status, worse } from '../../checks/status.js';
import { type Change, changesBetween } from '../../report/changes.js';
import type { CheckReport } from '../../report/check-report.js';
import { jsonText } from '../../report/json.js';
import { type Paint, paintFor } from '../../report/paint.js';
import { terminalReport } from '../../report/terminal.js';
import type { Verb } from './verb.js';

function changeLine({ path, check, from, to, summary }: Change, paint: Paint): string {
  return `${oneLine(`${path} ${check}`)}: ${from ?? 'absent'} -> ${to ? paint.status(to) : 'absent'}: ${oneLine(summary)}`;
}

/** Checks until Ctrl-C or `--count`. The exit code is that of the worst check, so a flap in between is not lost. */
export const watch: Verb = async ({ host, nodes, path, flags, io, onReport }) => {
  const intervalMs = parseDuration(flags.interval ?? '2s', '--interval');
  const count = flags.count === undefined ? Infinity : Number(flags.count);
  if (!(count >= 1)) throw new InputError(`--count "${flags.count}": it must be a number, 1 or more`);
  if (flags.format || flags.output)
    throw new InputError('--watch prints to the terminal, or one JSON line for each change with --json');
  const paint = await paintFor(io.colour);
  let worst: Status | undefined;
  let last: CheckReport | undefined;
  host.watchFlaps(true);
  await io.interruptible(async (signal) => {
    signal.addEventListener('abort', () => host.interrupt());
    for (let round = 1; ; round++) {
      const report = await host.checkNodes(nodes, path);
      if (signal.aborted) return;
      const at = new Date().toISOString();
      const changes = last ? changesBetween(last, report) : [];
      const { status, rootCauses, notExamined } = report;
      if (flags.json && (!last || changes.length > 0)) {
        io.out(
          jsonText({ schema: 1, at, host: host.name, path: report.path, status, changes, rootCauses, notExamined }, 0),
        );
      } else if (!last) {
        io.out(`${terminalReport(report, paint, flags.tree)}\nWatching; Ctrl-C stops.\n`);
      } else if (changes.length > 0) {
        const causes = rootCauses.map((cause) => oneLine(`cause: ${cause.path}: ${cause.summary}`));
        const own = changes.filter(({ symptom }) => !symptom);
        const lines = [
          ...(own.length > 0 ? own : changes).slice(0, 20).map((change) => changeLine(change, paint)),
          ...causes,
        ];
        io.out(`${at} ${paint.status(status)}\n${lines.map((line) => `  ${line}\n`).join('')}`);
      }
      onReport?.(report);
      worst = worse(worst ?? 'SKIP', status);
      last = report;
      if (round >= count) return;
      await sleep(intervalMs, undefined, { signal }).catch(() => {});
      if (signal.aborted) return;
      host.runner.log.commands = [];
      await host.refresh();
    }
  });
  host.watchFlaps(false);
  return exitCodeOf(worst ?? 'UNKNOWN', flags.strict);
};
