import { openCatalog } from '../platform/catalog.js';
import { blocksText } from '../report/blocks.js';
import { jsonText } from '../report/json.js';
import { paintFor } from '../report/paint.js';
import { canHave, FAULTS } from '../sim/faults.js';
import { openSimulator, simulatedModels } from '../sim/open.js';
import type { Subcommand } from './io.js';
import { collect, newParser } from './parser.js';

export const simFaults: Subcommand = async (args, io) => {
  const flags = newParser('diag sim faults', io)
    .description('Lists the faults that -n fault=ID@PORT injects into a simulator.')
    .addHelpText('after', '\nExample:\n  diag sim faults --json')
    .option('--platform <file>', 'add a platform file; repeatable', collect)
    .option('--json', 'print JSON')
    .parse(args, { from: 'user' })
    .opts<{ platform?: string[]; json?: boolean }>();
  const platforms = await openCatalog(flags.platform ?? []);
  const names = simulatedModels(platforms);
  const models = await Promise.all(
    names.map(async (name) => ({ name, ...(await openSimulator(name, { platforms })).box })),
  );
  const faults = FAULTS.map((fault) => ({
    id: fault.id,
    models: models
      .filter(({ layout }) => layout.ports.some((port) => canHave(fault, layout, port)))
      .map(({ name }) => name),
    description: fault.description,
  }));
  const rows = faults.map(({ id, models, description }) => [
    id,
    description,
    models.length === names.length ? 'all' : models.join(' '),
  ]);
  io.out(
    flags.json
      ? jsonText(faults)
      : await blocksText([{ head: ['fault', 'what breaks', 'models'], rows }], await paintFor(io.colour)),
  );
  return 0;
};
