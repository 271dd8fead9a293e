import { messageOf } from '../base/errors.js';
import { type Reading, unreadable } from '../base/reading.js';

const NOT_YET = unreadable('not read');

/** A reading that has been asked for. The walk waits for all at once, and then judges without waiting. */
export class Pending<T> {
  reading: Reading<T> = NOT_YET;
  readonly done: Promise<Reading<T>>;

  constructor(answer: Reading<T> | Promise<Reading<T>>) {
    this.done = Promise.resolve(answer).then(
      (reading) => (this.reading = reading),
      (error: unknown) => (this.reading = unreadable(`could not be read: ${messageOf(error)}`)),
    );
  }

  get value(): T | undefined {
    return this.reading.status === 'READ' ? this.reading.value : undefined;
  }
}
