import type { Command } from 'commander';
import { parseDuration } from '../../base/duration.js';
import { InputError } from '../../base/errors.js';
import { clip } from '../../base/text.js';
import type { Task } from '../../fleet/checker.js';

export const SIM_FLEET = 'sim:fleet';

const DEFAULT_CONCURRENCY = 32;
const MOST_CONCURRENCY = 10_000;

/** How the hosts of a fleet are checked. */
export interface PaceFlags {
  readonly concurrency?: string;
  readonly deadline?: string;
  readonly retries?: string;
  readonly maxLoginFailures?: string;
}

export function withPaceFlags(parser: Command): Command {
  return parser
    .option('--concurrency <n>', `in a fleet: hosts at once (default: ${DEFAULT_CONCURRENCY})`)
    .option('--deadline <time>', 'in a fleet: the most that one host may take (default: 5m)')
    .option('--retries <n>', 'in a fleet: further tries to connect to a host (default: 1)')
    .option('--max-login-failures <n>', 'in a fleet: stop after this many in a row; 0 never stops (default: 3)');
}

function wholeNumber(text: string, flag: string, least: number, most: number): number {
  if (/^\d+$/.test(text.trim()) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new InputError(`${flag} "${clip(text, 40)}": it must be a whole number from ${least} to ${most}`);
}

export function concurrencyOf({ concurrency }: PaceFlags, usual = DEFAULT_CONCURRENCY): number {
  return wholeNumber(concurrency ?? `${usual}`, '--concurrency', 1, MOST_CONCURRENCY);
}

export function taskOf(path: string, { deadline = '5m', retries = '1', maxLoginFailures = '3' }: PaceFlags): Task {
  return {
    path,
    deadlineMs: parseDuration(deadline, '--deadline'),
    retries: wholeNumber(retries, '--retries', 0, 100),
    loginFailures: wholeNumber(maxLoginFailures, '--max-login-failures', 0, 1_000_000),
  };
}

/** What the command for one host takes, to reach into a fleet. */
export interface FleetFlags extends PaceFlags {
  readonly inventory?: string;
}

export function withFleetFlags(parser: Command): Command {
  return withPaceFlags(parser.option('--inventory <file>', "the fleet, or the host's address, settings and cabling"));
}

export type FleetName = 'fleet' | typeof SIM_FLEET;

/** The fleet that stands where a host would. A host that is called `fleet` is given as `-n host=fleet`. */
export function fleetIn([first = '']: readonly string[], setHost: string | undefined): FleetName | undefined {
  if ((setHost ?? first).toLowerCase() === SIM_FLEET) return SIM_FLEET;
  return setHost === undefined && /^fleet(:|$)/i.test(first) ? 'fleet' : undefined;
}

/** Whether the command line is about a fleet, or a host of one. */
export function concernsFleet(fleet: FleetName | undefined, flags: FleetFlags): boolean {
  if (!fleet && (flags.concurrency ?? flags.deadline ?? flags.retries ?? flags.maxLoginFailures) !== undefined) {
    throw new InputError('--concurrency, --deadline, --retries and --max-login-failures go with a fleet or a sweep');
  }
  return (fleet ?? flags.inventory) !== undefined;
}
