import { InputError } from '../../base/errors.js';
import { clip, oneLine } from '../../base/text.js';
import type { Node } from '../../checks/node.js';
import { exitCodeOf, type Status, worse } from '../../checks/status.js';
import { blocksText } from '../../report/blocks.js';
import { jsonText } from '../../report/json.js';
import { paintFor } from '../../report/paint.js';
import type { Cmd, CmdOutput } from '../../tree/member.js';
import { agrees } from '../io.js';
import type { Invocation } from './verb.js';

export const EXIT_INTERRUPTED = 130;

async function confirm(name: string, { nodes, host, flags, io }: Invocation): Promise<void> {
  if (flags.yes || flags.dryRun) return;
  const what = oneLine(
    `${name} disturbs traffic on ${clip(nodes.map(({ path }) => path).join(', '), 200)} of ${host.name}`,
  );
  if (!io.interactive) throw new InputError(`${what}; add --yes to run it, or --dry-run to see its commands`);
  if (!(await agrees(io, `${what}. Run it?`))) throw new InputError(`${name} was not run`);
}

/** Runs a `[cmd]` that every one of the nodes has. */
export async function runCmd(name: string, invocation: Invocation): Promise<number> {
  const { host, nodes, args, flags, io } = invocation;
  if (args.length > 0) throw new InputError(`${name} takes no arguments, and was given "${clip(args.join(' '), 60)}"`);
  const runs = nodes.map(({ holder }) => ({
    node: holder,
    cmd: holder.cmds.find((cmd) => cmd.name === name) as Cmd<Node>,
  }));
  const context = { force: flags.force === true, dryRun: flags.dryRun === true, signal: new AbortController().signal };
  let outputs: CmdOutput[] = [];
  let interrupted = false;
  if (runs.some(({ cmd }) => cmd.disruptive)) {
    await confirm(name, invocation);
    await io.interruptible(async (signal) => {
      for (const { node, cmd } of runs) {
        // Whether a link is up must be read now, and not taken from before the question was asked.
        await host.refresh();
        if (!signal.aborted) outputs.push(await cmd.run(node, { ...context, signal }));
      }
      interrupted = signal.aborted;
    });
    await host.refresh();
  } else {
    outputs = await Promise.all(runs.map(({ node, cmd }) => cmd.run(node, context)));
  }
  if (flags.dryRun) return 0;

  const data = outputs.map((output) => ({ ...(output.status && { status: output.status }), ...output.data }));
  if (flags.json) {
    io.out(
      jsonText({ schema: 1, host: host.name, model: host.model, ...(runs.length === 1 ? data[0] : { nodes: data }) }),
    );
  } else {
    const paint = await paintFor(io.colour);
    for (const [index, { blocks }] of outputs.entries()) {
      if (runs.length > 1) io.out(`${index > 0 ? '\n' : ''}${paint.bold(oneLine(runs[index]?.node.path ?? ''))}\n`);
      io.out(await blocksText(blocks, paint));
    }
  }
  const status = outputs.reduce<Status>((worst, output) => worse(worst, output.status ?? 'OK'), 'SKIP');
  // A command that this platform does not offer has shown nothing to be good.
  return interrupted ? EXIT_INTERRUPTED : exitCodeOf(status === 'SKIP' ? 'UNKNOWN' : status, flags.strict);
}
