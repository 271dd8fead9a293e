import { messageOf } from '../base/errors.js';
import { type Reading, unreadable } from '../base/reading.js';

const NOT_YET = unreadable('not read');

/** A reading that has been asked for. The walk waits for all at once, and then judges without waiting. */
export class Pending<T> {
  reading: Reading<T> = NOT_YET;
  value: T | undefined = undefined;
  settled = false;
  /** The last wait that took it in, so that none takes it twice. */
  awaitedBy: Waiting | undefined = undefined;
  readonly done: Promise<Reading<T>>;

  constructor(answer: Reading<T> | Promise<Reading<T>>) {
    this.done = Promise.resolve(answer).then(
      (reading) => this.settle(reading),
      (error: unknown) => this.settle(unreadable(`could not be read: ${messageOf(error)}`)),
    );
  }

  private settle(reading: Reading<T>): Reading<T> {
    this.reading = reading;
    this.value = reading.status === 'READ' ? reading.value : undefined;
    this.settled = true;
    return reading;
  }
}

/** Waits for many readings, most of which come together. */
export class Waiting {
  private readonly readings: Pending<unknown>[] = [];

  addAll(readings: readonly Pending<unknown>[]): void {
    for (let index = 0; index < readings.length; index++) {
      const pending = readings[index] as Pending<unknown>;
      if (pending.awaitedBy === this) continue;
      pending.awaitedBy = this;
      this.readings.push(pending);
    }
  }

  async done(): Promise<void> {
    for (const pending of this.readings) if (!pending.settled) await pending.done;
  }
}
