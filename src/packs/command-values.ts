import { messageOf } from '../base/errors.js';
import { type Reading, read, unreadable } from '../base/reading.js';
import type { Node } from '../checks/node.js';
import type { ExtensionContext } from '../host/options.js';
import { fetched } from '../schema/needs.js';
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

  async function look(context: ExtensionContext, node: Node): Promise<Reading<Seen>> {
    const subject = new Subject(context, node);
    let command: ReturnType<typeof commandFor>;
    try {
      command = commandFor(subject);
    } catch (error) {
      return unreadable(messageOf(error));
    }
    const ran = await context.runner.read(command);
    const values = valuesIn(ran, subject);
    if (values.status !== 'READ') return values;
    const said = source.value === 'exit_code' ? (ran.stderr.trim() || ran.stdout.trim()).split('\n', 1)[0] : undefined;
    const shown = (value: PackValue): PackValue => shownValue(value, ran, subject);
    return read({ values: values.value, shown, said }, values.evidence);
  }

  return { needOn: (context) => fetched((node: Node) => look(context, node)) };
}
