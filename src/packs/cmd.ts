import { InputError } from '../base/errors.js';
import { clip } from '../base/text.js';
import type { Node } from '../checks/node.js';
import type { ExtensionContext } from '../host/options.js';
import { linkState } from '../nodes/device/link-state.js';
import { PortNode } from '../nodes/device/port-node.js';
import { unreadOutput } from '../nodes/device/unread-output.js';
import type { Cmd } from '../tree/member.js';
import { rootOf } from '../tree/resolve.js';
import { compileCommand, failureIn } from './command.js';
import { Subject } from './placeholders.js';
import type { Scope } from './scope.js';
import type { PackCommand } from './types.js';
import { compileValue, shownValue } from './value.js';

/** As for any command that disturbs traffic: a link that is up, or may be, is left alone. */
async function refuseLiveLinks(name: string, node: Node): Promise<void> {
  const intfs = (node.serves ?? [])
    .map((port) => rootOf(node).child('intf', port))
    .filter((intf) => intf instanceof PortNode);
  const states = await Promise.all(intfs.map((intf) => intf.read(linkState)));
  const live = intfs.filter((_, at) => states[at]?.status !== 'READ' || states[at].value);
  if (live.length === 0) return;
  const ports = clip(live.map(({ port }) => port.name).join(', '), 200);
  throw new InputError(
    `${name} would disturb ${ports}, where the link is up or cannot be read; --force runs it anyway`,
  );
}

/** Checks a pack's command, and gives what makes it for one host. */
export async function compileCmd(command: PackCommand, scope: Scope): Promise<(host: ExtensionContext) => Cmd<Node>> {
  const { name, writes, owner, exits } = command;
  const commandFor = compileCommand(command, scope);
  const valuesIn = (command.value ?? command.parse) === undefined ? undefined : await compileValue(command, scope);
  const description = command.description || `A command from ${scope.place.where}.`;

  return (context) => ({
    name,
    description,
    owner,
    disruptive: writes,
    async run(node, { force, dryRun, signal }) {
      const { path } = node;
      const { runner } = context;
      const subject = new Subject(context, node);
      const built = commandFor(subject);
      if (writes && !force && !dryRun) await refuseLiveLinks(name, node);
      if (signal.aborted)
        return unreadOutput(path, { status: 'UNKNOWN', reason: 'not run: interrupted', evidence: [] });
      const ran = await (writes ? runner.write(built) : runner.read(built));
      const values = valuesIn?.(ran, subject) ?? failureIn(ran, exits);
      if (!values) return { data: { path, command: ran.line, output: ran.stdout }, blocks: [ran.stdout.trimEnd()] };
      if (values.status !== 'READ') return unreadOutput(path, values);
      const shown = values.value.map((value) => shownValue(value, ran, subject));
      return { data: { path, command: ran.line, values: shown }, blocks: shown.map(String) };
    },
  });
}
