import { InputError } from '../../base/errors.js';
import { clip } from '../../base/text.js';
import { isFolded, printReport } from '../outputs.js';
import type { Verb } from './verb.js';

export const check: Verb = async (invocation) => {
  const { host, args, flags, io } = invocation;
  const [below, extra] = args;
  if (extra !== undefined) throw new InputError(`check takes one path, and was also given "${clip(extra, 60)}"`);
  const nodes =
    below === undefined
      ? invocation.nodes
      : [...new Set(invocation.nodes.flatMap((node) => host.resolve(below, node)))];
  const path = [invocation.path, below].filter(Boolean).join('.');
  if (flags.watch && !flags.dryRun) return (await import('./watch.js')).watch({ ...invocation, nodes, path });
  const report = await host.checkNodes(nodes, path, { folded: isFolded(flags) });
  if (flags.dryRun) return 0;
  invocation.onReport?.(report);
  return printReport(report, flags, io);
};
