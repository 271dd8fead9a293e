import { setTimeout as sleep } from 'node:timers/promises';
import { type Reading, valueIn } from '../../base/reading.js';
import type { Status } from '../../checks/status.js';
import type { Prbs, PrbsLane, PrbsPoint, PrbsRole } from '../../readings/device.js';
import type { Port } from '../../readings/layout.js';
import type { CmdContext } from '../../tree/member.js';
import { lanesText, ratioText } from '../device/words.js';

export interface SegmentTest {
  readonly prbs: Prbs;
  readonly port: Port;
  readonly from: PrbsPoint;
  readonly to: PrbsPoint;
  readonly dwellMs: number;
  /** How often the daemon reads the checker. Between two polls its statistics stand still. */
  readonly pollMs: number;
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
/** How many polls a checker is given to lock in. */
const POLLS_TO_LOCK = 3;
/** Two polls, each of which may come a little late. */
const POLLS_TO_COUNT = 2.25;

class Stopped extends Error {}

async function dwell(ms: number, signal: AbortSignal): Promise<void> {
  await sleep(ms, undefined, { signal }).catch(() => {});
}

function judge(lanes: readonly PrbsLane[], berLimit: number): Omit<SegmentResult, 'leftOn'> {
  const named = (some: readonly PrbsLane[]): string => lanesText(some.map(({ lane }) => lane));
  if (lanes.length === 0) return { status: 'UNKNOWN', summary: 'the checker reported no lanes' };
  const unlocked = lanes.filter(({ locked }) => !locked);
  if (unlocked.length > 0)
    return { status: 'FAIL', summary: `the pattern does not arrive on ${named(unlocked)}`, lanes };
  const lost = lanes.filter(({ lockChanges }) => lockChanges);
  if (lost.length > 0) return { status: 'FAIL', summary: `the lock was lost during the test on ${named(lost)}`, lanes };
  if (lanes.some(({ ber }) => ber === undefined))
    return { status: 'UNKNOWN', summary: 'locked, with no error ratio', lanes };
  const worst = `bit error ratio ${ratioText(Math.max(...lanes.map(({ ber = 0 }) => ber)))}`;
  const noisy = lanes.filter(({ ber = 0 }) => ber > berLimit);
  if (noisy.length === 0) return { status: 'OK', summary: `locked, ${worst}`, lanes };
  return { status: 'FAIL', summary: `${worst} on ${named(noisy)}, above ${ratioText(berLimit)}`, lanes };
}

/** Gives what is still on after `tries` attempts to turn each off. */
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
    if (!off) leftOn.push(`the ${role} at ${point}`);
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
    // The poll that first finds the lock drops its errors, and counts as a change of lock. It must come before the clear.
    for (let waited = 0; !dryRun && waited < POLLS_TO_LOCK; waited += 0.25) {
      await dwell(test.pollMs / 4, signal);
      const lanes = await prbs.stats(port, to);
      if (signal.aborted || valueIn(lanes)?.every(({ locked }) => locked)) break;
    }
    if (signal.aborted) throw new Stopped('interrupted');
    must(await prbs.clear(port, to));
    await dwell(dryRun ? 0 : Math.max(test.dwellMs, POLLS_TO_COUNT * test.pollMs), signal);
    outcome = judge(must(await prbs.stats(port, to)) ?? [], test.berLimit);
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    outcome = { status: 'UNKNOWN', summary: error.message };
  } finally {
    leftOn = await restore(test, changed, dryRun ? 1 : RESTORE_TRIES);
  }
  // A dry run sends nothing, so nothing is on.
  return { ...outcome, leftOn: dryRun ? [] : leftOn };
}
