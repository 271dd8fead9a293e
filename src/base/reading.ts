/** Where a reading came from. */
export interface Evidence {
  /** The vendor command, quoted so that it can be pasted. */
  readonly command: string;
  /** The part of its output that the reading was taken from. Lazy, since only a few are ever shown. */
  readonly text?: () => string;
}

/** UNKNOWN: should be readable and was not. SKIP: does not apply, or is not offered here. */
export interface Unread {
  readonly status: 'UNKNOWN' | 'SKIP';
  readonly reason: string;
  readonly evidence: readonly Evidence[];
}

export interface Read<T> {
  readonly status: 'READ';
  readonly value: T;
  readonly evidence: readonly Evidence[];
}

export type Reading<T> = Read<T> | Unread;

export function read<T>(value: T, evidence: readonly Evidence[] = []): Read<T> {
  return { status: 'READ', value, evidence };
}

export function unreadable(reason: string, evidence: readonly Evidence[] = []): Unread {
  return { status: 'UNKNOWN', reason, evidence };
}

export function notOffered(reason: string, evidence: readonly Evidence[] = []): Unread {
  return { status: 'SKIP', reason, evidence };
}

export function valueIn<T>(reading: Reading<T>): T | undefined {
  return reading.status === 'READ' ? reading.value : undefined;
}
