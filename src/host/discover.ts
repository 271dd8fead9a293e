import { DiagError } from '../base/errors.js';
import type { Driver, DriverContext } from '../drivers/driver.js';
import { BUILT_IN_DRIVERS } from '../drivers/registry.js';
import type { Device } from '../readings/device.js';
import { KIND_NAMES, type Request } from '../transport/kinds.js';
import type { ProblemKind } from '../transport/output.js';
import type { Ran, Runner } from '../transport/runner.js';
import { KindRefusedError } from '../transport/transport.js';

/** These say that the host is of another sort, where any other problem leaves that open. */
const MEANS_NO: readonly ProblemKind[] = ['not_recorded', 'not_carried'];

/** A runner that also keeps what one driver asked. */
function watched(runner: Runner, asked: Promise<Ran>[]): Runner {
  const read = (request: Request): Promise<Ran> => {
    const ran = runner.read(request);
    asked.push(ran);
    return ran;
  };
  return Object.assign(Object.create(runner), { read });
}

/** Asks all the drivers in one round trip. The first to say yes wins. */
async function recognise(name: string, runner: Runner, drivers: readonly Driver[]): Promise<Driver | undefined> {
  const asked = drivers.map((driver) => {
    const requests: Promise<Ran>[] = [];
    return { driver, requests, answer: driver.recognise(watched(runner, requests)) };
  });
  await Promise.allSettled(asked.map(({ answer }) => answer));
  if (runner.log.unreachable) throw runner.log.unreachable;
  for (const { driver, requests, answer } of asked) {
    if (await answer) return driver;
    // A switch whose own test went unanswered would pass for a healthy server.
    const lost = (await Promise.all(requests)).find(({ problem }) => problem && !MEANS_NO.includes(problem.kind));
    if (lost) throw new DiagError(`${name}: cannot tell what it runs: ${lost.line}: ${lost.problem?.message}`, 3);
  }
  return undefined;
}

/**
 * Finds the network OS, and then the device's structure. One kind of request is tried at a time, so a host that is
 * known by the first costs one round trip, and never sees a request of another kind.
 */
export async function discover(name: string, context: DriverContext, added: readonly Driver[]): Promise<Device> {
  let refusal: KindRefusedError | undefined;
  for (const kind of KIND_NAMES) {
    const drivers = [...added, ...BUILT_IN_DRIVERS].filter(({ speaks = ['posix'] }) => speaks[0] === kind);
    try {
      const driver = await recognise(name, context.runner, drivers);
      if (driver) return driver.open(context);
    } catch (error) {
      if (!(error instanceof KindRefusedError)) throw error;
      refusal ??= error;
    }
  }
  const titles = BUILT_IN_DRIVERS.map((driver) => driver.title ?? driver.name);
  const known = `${titles.slice(0, -1).join(', ')} or ${titles.at(-1)}`;
  throw refusal ?? new DiagError(`${name}: it does not answer as ${known} does; -v shows what was asked`, 3);
}
