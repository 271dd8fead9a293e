import { messageOf } from '../base/errors.js';
import { type Reading, unreadable } from '../base/reading.js';

/** Which of two samples of a counter is wanted. The store waits between them. */
export type Sample = 'first' | 'second';

/** A reading that has been asked for. It can be looked at once all that the asking added to `Waits` has come. */
export interface Answer<T> {
  readonly reading: Reading<T>;
}

export type Waits = Pending<unknown>[];

/** Something that a check can name: a declared reading, or one worked out from others. `Place` says of what. */
export interface Need<Place, T> {
  readonly ask: (place: Place, store: ReadingStore, waits: Waits) => Answer<T>;
}

/** How a driver takes one declared reading. `take` neither writes nor keeps anything. */
export interface Provider {
  readonly reading: { readonly id: string };
  take(key: unknown, sample: Sample): Promise<Reading<unknown>>;
}

const NOT_YET = unreadable('not read');

/** An answer that is on its way. A provider that throws makes it UNKNOWN. */
export class Pending<T> implements Answer<T> {
  reading: Reading<T> = NOT_YET;
  readonly arrival: Promise<void>;

  constructor(coming: Promise<Reading<T>>) {
    this.arrival = coming.then(
      (reading) => {
        this.reading = reading;
      },
      (error: unknown) => {
        this.reading = unreadable(`could not be read: ${messageOf(error)}`);
      },
    );
  }

  awaitedIn(waits: Waits): this {
    if (this.reading === NOT_YET) waits.push(this);
    return this;
  }
}

/** Most come together, so most need no wait of their own. */
export async function allCome(waits: Waits): Promise<void> {
  for (const pending of waits) if (pending.reading === NOT_YET) await pending.arrival;
}

/** One host's readings. Each is taken once for each thing, until `forget`. */
export class ReadingStore {
  /** By the reading's id. Of two for one reading, the later wins. */
  providers: ReadonlyMap<string, Provider> = new Map();
  private answers = new Map<object, Map<unknown, Pending<unknown>>>();
  private interval: Promise<void> | undefined;

  /** `pause` waits between two samples of a counter. */
  constructor(
    providers: readonly Provider[] = [],
    private readonly pause: (ms: number) => Promise<void> = async () => {},
  ) {
    this.provide(providers);
  }

  /** They take the place of all that it had. */
  provide(providers: readonly Provider[]): void {
    this.providers = new Map(providers.map((provider) => [provider.reading.id, provider]));
  }

  async read<Place, T>(need: Need<Place, T>, place: NoInfer<Place>): Promise<Reading<T>> {
    const waits: Waits = [];
    const answer = need.ask(place, this, waits);
    await allCome(waits);
    return answer.reading;
  }

  /** What was asked already, if it was. */
  find<T>(need: Need<never, T>, key: unknown): Pending<T> | undefined {
    return this.answers.get(need)?.get(key) as Pending<T> | undefined;
  }

  add<T>(need: Need<never, T>, key: unknown, coming: Promise<Reading<T>>): Pending<T> {
    const pending = new Pending(coming);
    const ofNeed = this.answers.get(need);
    if (ofNeed) ofNeed.set(key, pending);
    else this.answers.set(need, new Map([[key, pending]]));
    return pending;
  }

  /** All counters share the one wait. */
  betweenSamples(ms: number): Promise<void> {
    this.interval ??= this.pause(ms);
    return this.interval;
  }

  forget(): void {
    this.answers = new Map();
    this.interval = undefined;
  }
}
