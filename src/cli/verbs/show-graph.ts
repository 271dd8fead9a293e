import { InputError } from '../../base/errors.js';
import { clip } from '../../base/text.js';
import { dependencyGraph, GRAPH_FORMATS } from '../../report/graph.js';
import type { Verb } from './verb.js';

/** `show deps --format mermaid|dot`. */
export const showGraph: Verb = async ({ nodes, flags, io }) => {
  const asked = flags.format?.join(',') ?? '';
  const draw = GRAPH_FORMATS.get(asked.trim().toLowerCase());
  if (!draw) {
    throw new InputError(`--format "${clip(asked, 40)}": show deps is drawn as mermaid or dot`);
  }
  if (flags.json) throw new InputError('show deps takes --format or --json, and not both');
  const text = draw(dependencyGraph(nodes, flags.tree === true));
  if (!flags.dryRun) io.out(text);
  return 0;
};
