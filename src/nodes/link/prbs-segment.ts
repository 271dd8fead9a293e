import type { Reading } from '../../base/reading.js';
import type { Status } from '../../checks/status.js';
import type { Prbs, PrbsLane, PrbsPoint, PrbsRole } from '../../readings/device.js';
import type { Port } from '../../readings/layout.js';
import type { CmdContext } from '../../tree/member.js';
import { lanesText, ratioText } from '../words.js';

export interface SegmentTest {
  readonly prbs: Prbs;
  readonly port: Port;
  readonly from: PrbsPoint;
  readonly to: PrbsPoint;
  readonly dwellMs: number;
  readonly berLimit: number;
}

export interface SegmentResult {
  readonly status: Status;
  readonly summary: string;
  readonly lanes?: readonly PrbsLane[];
  /** What was turned on and could not be turned off again. */
  readonly leftOn: readonly string[];
}

const RESTORE_TRIES = 3;

class Stopped extends Error {}

function dwell(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, signal.aborted ? 0 : ms);
    signal.addEventListener('abort', end);
  });
}

function judge(lanes: readonly PrbsLane[], berLimit: number): Omit<SegmentResult, 'leftOn'> {
  const named = (some: readonly PrbsLane[]): string => lanesText(some.map(({ lane }) => lane));
  if (lanes.length === 0) return { status: 'UNKNOWN', summary: 'the checker reported no lanes' };
  const unlocked = lanes.filter(({ locked }) => !locked);
  if (unlocked.length > 0)
    return { status: 'FAIL', summary: `the pattern does not arrive on ${named(unlocked)}`, lanes };
  if (lanes.some(({ ber }) => ber === undefined))
    return { status: 'UNKNOWN', summary: 'locked, with no error ratio', lanes };
  const worst = `bit error ratio ${ratioText(Math.max(...lanes.map(({ ber = 0 }) => ber)))}`;
  const noisy = lanes.filter(({ ber = 0 }) => ber > berLimit);
  if (noisy.length === 0) return { status: 'OK', summary: `locked, ${worst}`, lanes };
  return { status: 'FAIL', summary: `${worst} on ${named(noisy)}, above ${ratioText(berLimit)}`, lanes };
}

async function restore(
  { prbs, port }: SegmentTest,
  changed: [PrbsPoint, PrbsRole][],
  tries: number,
): Promise<string[]> {
  const leftOn: string[] = [];
  for (const [point, role] of changed.toReversed()) {
    let off = false;
    for (let attempt = 0; attempt < tries && !off; attempt++) {
      off = (await prbs.set(port, point, role, false)).status === 'READ';
    }
    if (!off && tries > 1) leftOn.push(`the ${role} at ${point}`);
  }
  return leftOn;
}

/** Sends a pattern across one segment. Whatever happens, it turns off what it turned on, and nothing else. */
export async function testSegment(test: SegmentTest, { signal, dryRun }: CmdContext): Promise<SegmentResult> {
  const { prbs, port, from, to } = test;
  const must = <T>(reading: Reading<T>): T | undefined => {
    if (signal.aborted) throw new Stopped('interrupted');
    if (reading.status === 'READ') return reading.value;
    if (!dryRun) throw new Stopped(reading.reason);
    return undefined;
  };
  const changed: [PrbsPoint, PrbsRole][] = [];
  let outcome: Omit<SegmentResult, 'leftOn'>;
  let leftOn: string[];
  try {
    const ends = [
      [from, 'generator'],
      [to, 'checker'],
    ] as const;
    const before = (await Promise.all(ends.map(([point]) => prbs.state(port, point)))).map(must);
    // Some chips have one switch for both roles, so a test that is already running could not be put back as it was.
    const busy = ends.find((_, index) => before[index]?.generator || before[index]?.checker);
    if (busy) throw new Stopped(`PRBS is already on at ${busy[0]}, and was left alone; turn it off first`);
    for (const [point, role] of ends) {
      // Noted first: a command that fails may still have taken effect.
      changed.push([point, role]);
      must(await prbs.set(port, point, role, true));
    }
    // Errors made while the checker locks are not the segment's.
    await dwell(dryRun ? 0 : test.dwellMs / 4, signal);
    must(await prbs.clear(port, to));
    await dwell(dryRun ? 0 : test.dwellMs, signal);
    outcome = judge(must(await prbs.stats(port, to)) ?? [], test.berLimit);
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    outcome = { status: 'UNKNOWN', summary: error.message };
  } finally {
    leftOn = await restore(test, changed, dryRun ? 1 : RESTORE_TRIES);
  }
  return { ...outcome, leftOn };
}
