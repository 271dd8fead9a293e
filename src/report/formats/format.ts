import type { Paint } from '../paint.js';
import type { Summary } from '../summary.js';
import type { MarkedEntry, SweepHeader } from '../sweep.js';
import type { Spool } from './spool.js';

export interface Run extends SweepHeader {
  /** `check` on one host, whose one entry is a full report. */
  readonly single: boolean;
  readonly strict: boolean;
  /** Leave nothing folded. */
  readonly whole: boolean;
  readonly paint: Paint;
  /** A place for text that must wait for the totals. */
  spool(): Spool;
}

export interface Writer {
  add(entry: MarkedEntry): void;
  finish(summary: Summary): void;
}

export type Write = (text: string) => void;

/** Starts one report. A writer keeps no entry once `add` returns. */
export type Format = (write: Write, run: Run) => Writer;
