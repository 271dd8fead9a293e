import { existsSync } from 'node:fs';
import { simulatedModel } from '../host/connect.js';
import { factsOf } from '../host/facts.js';
import { openHost } from '../host/open.js';
import type { OpenOptions } from '../host/options.js';
import { diffOf, type Side } from '../report/diff.js';
import { diffText } from '../report/diff-text.js';
import { jsonText } from '../report/json.js';
import { paintFor } from '../report/paint.js';
import { type HostFlags, openOptionsOf, withHostFlags } from './flags.js';
import type { Subcommand } from './io.js';
import { newParser } from './parser.js';

/** A word that names a file, or that could be no host's name, is a file. */
function hostOf(word: string): string {
  if (word === 'local' || word.startsWith('file:') || simulatedModel(word) !== undefined) return word;
  return existsSync(word) || /\/|\.(snap|gz|tgz|tar|json)$/.test(word) ? `file:${word}` : word;
}

async function sideOf(name: string, options: OpenOptions): Promise<Side> {
  const settings = simulatedModel(name) === undefined ? { ...options.settings, fault: [] } : options.settings;
  const host = await openHost(name, { ...options, settings });
  try {
    const [report, facts] = await Promise.all([host.check(), factsOf(host.root)]);
    return { report, facts };
  } finally {
    await host.close();
  }
}

export const diff: Subcommand = async (args, io) => {
  const parser = withHostFlags(newParser('diag diff', io))
    .description('Shows what differs between two hosts or snapshots: verdicts, inventory, settings and readings.')
    .argument('<a>', 'a host, or a file')
    .argument('<b>', 'a host, or a file')
    .option('-t, --tree', 'leave nothing folded')
    .option('--json', 'print JSON')
    .addHelpText(
      'after',
      '\nExample:\n  diag diff before.snap rsw001\n\nExit: 0 the same; 1 different; 3 the same, but not all could be read.',
    )
    .parse(args, { from: 'user' });
  const flags = parser.opts<HostFlags & { json?: boolean; tree?: boolean }>();
  const options = await openOptionsOf(flags, io);
  const [first = '', second = ''] = parser.args.map(hostOf);
  const [a, b] = [await sideOf(first, options), await sideOf(second, options)];
  const result = diffOf(a, b);
  io.out(flags.json ? jsonText(result) : diffText(result, await paintFor(io.colour), flags.tree === true));
  if (result.changed) return 1;
  return a.report.unknowns.length + b.report.unknowns.length > 0 ? 3 : 0;
};
