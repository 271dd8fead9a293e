import { DiagError } from '../base/errors.js';
import type { CheckReport } from '../report/check-report.js';
import type { Recorder } from '../transport/recorder.js';
import type { Snapshot } from '../transport/snapshot.js';
import { factsOf } from './facts.js';
import { openHost } from './open.js';
import { type OpenOptions, packSettings } from './options.js';
import { isKept } from './snapshot-settings.js';

/** Reads everything that a check or a read-only command could want, and keeps the raw output. */
export async function takeSnapshot(
  name: string,
  options: OpenOptions,
): Promise<{ snapshot: Snapshot; report: CheckReport }> {
  const host = await openHost(name, { ...options, record: true });
  try {
    const [report] = await Promise.all([host.check('', { brief: true }), factsOf(host.root)]);
    const lost = host.runner.log.unreachable;
    if (lost) throw new DiagError(`${lost.message}; no snapshot was written`, lost.exitCode);
    // A shipped platform is kept too: the commands follow its wiring, which a later release may correct.
    const platform = await host.platforms.get(host.model);
    const about = {
      host: host.connection.toolName,
      settings: Object.fromEntries([...host.settings].filter(([key]) => isKept(key, packSettings(options)))),
      platformFiles: platform && platform.os === host.layout?.os ? [platform.text] : [],
    };
    return { snapshot: (host.connection.transport as Recorder).snapshot(about, host.secrets), report };
  } finally {
    await host.close();
  }
}
