import { InputError } from '../base/errors.js';
import { refuseIfInput } from '../base/inputs.js';
import { clip, oneLine, plural } from '../base/text.js';
import { noteFilesOf } from '../host/files-read.js';
import { packRoots } from '../host/options.js';
import { takeSnapshot } from '../host/snapshot.js';
import { jsonText } from '../report/json.js';
import { writeSnapshot } from '../transport/snapshot-file.js';
import { type HostFlags, openOptionsOf, withHostFlags } from './flags.js';
import type { Subcommand } from './io.js';
import { newParser } from './parser.js';
import { DEVICE_ROOTS } from './target.js';

export const snapshot: Subcommand = async (args, io) => {
  const parser = withHostFlags(newParser('diag snapshot', io))
    .description('Records the output of every read-only command in one file, which file:FILE replays.')
    .argument('[host]')
    .argument('[root]', "a pack's root, to record in place of the device")
    .requiredOption('-o, --output <file>', 'the file to write')
    .option('--json', 'print JSON')
    .addHelpText('after', '\nExample:\n  diag snapshot sim:demo -o before.snap && diag file:before.snap check')
    .parse(args, { from: 'user' });
  const flags = parser.opts<HostFlags & { output: string; json?: boolean }>();
  const options = await openOptionsOf(flags, io);
  const words = [...parser.args];
  const setHost = options.settings.host?.at(-1);
  const roots = [...DEVICE_ROOTS, ...packRoots(options)];
  const firstAsRoot = (): string | undefined => words[0]?.replace(/:$/, '');
  // Not `tor` or `server`, which have always been hosts in this place.
  const startsWithRoot = setHost !== undefined && packRoots(options).includes(firstAsRoot()?.toLowerCase() ?? '');
  const host = startsWithRoot ? setHost : (words.shift() ?? setHost);
  const root = firstAsRoot();
  if (root !== undefined && !roots.includes(root.toLowerCase())) {
    throw new InputError(`there is no root "${clip(root, 40)}"; it is one of ${roots.join(', ')}`);
  }
  if (host === undefined) throw new InputError('no host was given, as in: diag snapshot HOST -o FILE');
  await noteFilesOf(host, options.settings);
  refuseIfInput(flags.output);
  const taken = await takeSnapshot(host, { ...options, root });
  refuseIfInput(flags.output);
  writeSnapshot(flags.output, taken.snapshot);
  const { outputs, takenAt } = taken.snapshot;
  const { status, model, unknowns } = taken.report;
  const unread = unknowns.length > 0 ? ` Not all could be read: ${unknowns[0]?.summary}` : '';
  const said = flags.json
    ? jsonText({ schema: 1, file: flags.output, host, model, takenAt, commands: outputs.length, status })
    : `${oneLine(`Recorded ${plural(outputs.length, 'command')} of ${host} (${model}, ${status}) in ${flags.output}.${unread}`)}\n`;
  if (flags.output === '-') io.err(said);
  else io.out(said);
  return 0;
};
