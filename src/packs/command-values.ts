import { messageOf } from '../base/errors.js';
import { type Reading, read, unreadable } from '../base/reading.js';
import type { Node } from '../checks/node.js';
import type { ExtensionContext } from '../host/options.js';
import { derived, fetched } from '../schema/needs.js';
import type { Need } from '../schema/store.js';
import type { Command } from '../transport/command.js';
import { firstLineOf } from '../transport/output.js';
import type { Ran } from '../transport/runner.js';
import { compileCommand } from './command.js';
import { Subject } from './placeholders.js';
import type { Scope } from './scope.js';
import type { Seen, ValueSource } from './seen.js';
import type { PackCommand, PackSource, PackValue } from './types.js';
import { compileValue, shownValue } from './value.js';

/** Values from the output of the pack's own command. */
export async function commandValues(
  source: PackSource & Pick<PackCommand, 'run'>,
  scope: Scope,
  listing: boolean,
): Promise<ValueSource> {
  const commandFor = compileCommand(source, scope);
  const valuesIn = await compileValue(source, scope, listing);

  function seenIn(ran: Ran, subject: Subject): Reading<Seen> {
    const values = valuesIn(ran, subject);
    if (values.status !== 'READ') return values;
    const said = source.value === 'exit_code' ? firstLineOf(ran) : undefined;
    const shown = (value: PackValue): PackValue => shownValue(value, ran, subject);
    return read({ values: values.value, shown, said }, values.evidence);
  }

  function needOn(context: ExtensionContext): Need<Node, Seen> {
    function commandAt(node: Node): Reading<Command> {
      try {
        return read(commandFor(new Subject(context, node)));
      } catch (error) {
        return unreadable(messageOf(error));
      }
    }
    const output = fetched(commandAt, async (command) => read(await context.runner.read(command)));
    return derived(output, (ran, node) =>
      ran.status === 'READ' ? seenIn(ran.value, new Subject(context, node)) : ran,
    );
  }

  return { needOn };
}
