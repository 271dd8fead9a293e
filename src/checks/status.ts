export type Status = 'OK' | 'WARN' | 'FAIL' | 'UNKNOWN' | 'SKIP';

/** From worst to least. */
export const STATUSES: readonly Status[] = ['FAIL', 'UNKNOWN', 'WARN', 'OK', 'SKIP'];

export const SEVERITY: Readonly<Record<Status, number>> = { SKIP: 0, OK: 1, WARN: 2, UNKNOWN: 3, FAIL: 4 };

export function worse(a: Status, b: Status): Status {
  return a !== b && SEVERITY[b] > SEVERITY[a] ? b : a;
}

export function isProblem(status: Status): boolean {
  return status !== 'OK' && status !== 'SKIP';
}

export function exitCodeOf(status: Status, strict = false): number {
  if (status === 'UNKNOWN') return 3;
  return status === 'FAIL' || (strict && status === 'WARN') ? 1 : 0;
}
