import { DiagError } from '../base/errors.js';
import type { Driver, DriverContext } from '../drivers/driver.js';
import { BUILT_IN_DRIVERS } from '../drivers/registry.js';
import type { Device } from '../readings/device.js';
import type { Command } from '../transport/command.js';
import type { Ran, Runner } from '../transport/runner.js';

/** A runner that also keeps what one driver asked. */
function watched(runner: Runner, asked: Promise<Ran>[]): Runner {
  const read = (command: Command): Promise<Ran> => {
    const ran = runner.read(command);
    asked.push(ran);
    return ran;
  };
  return Object.assign(Object.create(runner), { read });
}

/** Finds the network OS in one round trip, and then the device's structure. The first driver to say yes wins. */
export async function discover(name: string, context: DriverContext, added: readonly Driver[]): Promise<Device> {
  const { runner } = context;
  const asked = [...added, ...BUILT_IN_DRIVERS].map((driver) => {
    const commands: Promise<Ran>[] = [];
    return { driver, commands, answer: driver.recognise(watched(runner, commands)) };
  });
  await Promise.allSettled(asked.map(({ answer }) => answer));
  if (runner.log.unreachable) throw runner.log.unreachable;
  for (const { driver, commands, answer } of asked) {
    if (await answer) return driver.open(context);
    // A switch whose own test went unanswered would pass for a healthy server.
    const lost = (await Promise.all(commands)).find(({ problem }) => problem && problem.kind !== 'not_recorded');
    if (lost) throw new DiagError(`${name}: cannot tell what it runs: ${lost.line}: ${lost.problem?.message}`, 3);
  }
  throw new DiagError(`${name}: it does not answer as FBOSS, SONiC or Linux does; -v shows what was asked`, 3);
}
