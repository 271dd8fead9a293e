import { statSync } from 'node:fs';
import { parentPort, Worker, workerData } from 'node:worker_threads';
import { packagePath } from '../../base/package-root.js';
import { type Checker, LocalChecker, type Task } from '../../fleet/checker.js';
import type { FleetHost, Settings } from '../../fleet/fleet.js';
import { serveThread, ThreadedChecker, threadsFor } from '../../fleet/threads.js';
import { type HostFlags, openOptionsOf } from '../flags.js';
import type { Io } from '../io.js';

/** Room for all that one switch allocates, so that little of it is ever copied or promoted. */
const HEAP = { maxYoungGenerationSizeMb: 96, maxOldGenerationSizeMb: 512 };

interface Orders {
  readonly task: Task;
  readonly settings: Settings;
  readonly flags: Pick<HostFlags, 'platform' | 'pack'>;
}

/** Adds threads where they pay. Each is `diag sweep` again, and reads the platform files and packs for itself. */
export function withThreads(
  here: Checker,
  hosts: readonly FleetHost[],
  orders: Orders & { flags: HostFlags },
  io: Io,
): Checker {
  const { task, settings, flags } = orders;
  const { platform = [], pack = [], verbose } = flags;
  const rereadable = [...platform, ...pack].every((file) => statSync(file, { throwIfNoEntry: false })?.isFile());
  const count = verbose || settings.peer || settings.sample || !rereadable ? 0 : threadsFor(hosts);
  if (count === 0) return here;
  const sweepOrders: Orders = { task, settings, flags: { platform, pack } };
  const options = { argv: ['sweep'], env: io.env, resourceLimits: HEAP, workerData: { sweepOrders } };
  const workers = Array.from({ length: count }, () => new Worker(packagePath('bin/diag.js'), options));
  return new ThreadedChecker(workers, here);
}

/** On one of those threads, starts taking hosts. Tells whether this is one. */
export async function workAsThread(io: Io): Promise<boolean> {
  const orders: Orders | undefined = workerData?.sweepOrders;
  if (!orders || !parentPort) return false;
  const options = { ...(await openOptionsOf(orders.flags, io)), settings: orders.settings };
  serveThread(parentPort, new LocalChecker(orders.task, options));
  return true;
}
