import { valueIn } from '../../base/reading.js';
import type { Runner } from '../../transport/runner.js';
import { parseOutput } from '../parse-output.js';

export interface Clock {
  readonly nowMs: number;
  /** How far local time is ahead of UTC. */
  readonly zoneMs: number;
}

function parseClock(stdout: string): Clock {
  const [, seconds, sign, hours, minutes] = /^(\d{1,12}) ([+-])(\d\d)(\d\d)\n$/.exec(stdout) ?? [];
  if (!seconds) throw new Error('expected the time and the zone');
  return {
    nowMs: Number(seconds) * 1000,
    zoneMs: Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) * 60_000,
  };
}

/** The host's own clock, by which its daemons date their readings. A dump does not have it. */
export function readClock(runner: Runner): Promise<Clock | undefined> {
  return runner.once('clock', async () =>
    valueIn(parseOutput(await runner.read({ id: 'linux.clock', argv: ['date', '+%s %z'] }), parseClock)),
  );
}
