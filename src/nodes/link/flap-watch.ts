import { read, valueIn } from '../../base/reading.js';
import type { Port } from '../../readings/layout.js';
import { type Flaps, portFlaps, portState } from '../../readings/port.js';
import { provide } from '../../schema/reading.js';
import { type Provider, ReadingStore } from '../../schema/store.js';

const RECENT_MS = 10 * 60_000;

interface Seen {
  total?: number;
  linkUp?: boolean;
  lastUpMs?: number;
  lastDownMs?: number;
  changes: { readonly atMs: number; readonly count: number }[];
}

/** Counts a link's changes of state from one round of a watch to the next. Each round may find it up. */
export class FlapWatch {
  private readonly seen = new Map<Port, Seen>();

  /** `flaps` with what has been seen since the watch began. Without a counter, only the states seen can count. */
  observe(port: Port, flaps: Flaps, linkUp: boolean | undefined, atMs: number): Flaps {
    const before = this.seen.get(port);
    const seen = before ?? { changes: [] };
    // A counter that was cleared counts from zero again.
    const grown = seen.total === undefined || flaps.total === undefined ? 0 : flaps.total - seen.total;
    const turned = seen.linkUp !== undefined && linkUp !== undefined && seen.linkUp !== linkUp;
    const count = Math.max(grown, Number(turned));
    if (count > 0) seen.changes.push({ atMs, count });
    if (count > (linkUp ? 0 : 1)) seen.lastUpMs = atMs;
    if (count > (linkUp ? 1 : 0)) seen.lastDownMs = atMs;
    seen.changes = seen.changes.filter((change) => atMs - change.atMs <= RECENT_MS);
    seen.total = flaps.total ?? seen.total;
    seen.linkUp = linkUp ?? seen.linkUp;
    this.seen.set(port, seen);
    const watched = seen.changes.reduce((sum, change) => sum + change.count, 0);
    if (watched === 0) return flaps;
    const { lastUpMs = seen.lastUpMs, lastDownMs = seen.lastDownMs } = flaps;
    return { total: flaps.total, last10Min: Math.max(flaps.last10Min ?? 0, watched), lastUpMs, lastDownMs };
  }
}

/** Takes the place of the driver's own provider of flaps, among `providers`, while a watch runs. */
export function watchedFlaps(providers: readonly Provider[], readings: ReadingStore): Provider {
  const watch = new FlapWatch();
  return provide(portFlaps, async (port) => {
    const [reported, state] = await Promise.all([
      new ReadingStore(providers).read(portFlaps, { port }),
      readings.read(portState, { port }),
    ]);
    if (reported.status === 'UNKNOWN') return reported;
    return read(watch.observe(port, valueIn(reported) ?? {}, valueIn(state)?.linkUp, Date.now()), reported.evidence);
  });
}
