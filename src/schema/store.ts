import { messageOf } from '../base/errors.js';
import { type Reading, unreadable } from '../base/reading.js';

/** Which of two samples of a counter is wanted. The store waits between them. */
export type Sample = 'first' | 'second';

export type Waits = Pending[];

/** Sends for a reading, and adds it to `waits` if it has not come yet. */
export type Ask<Place> = (place: Place, store: ReadingStore, waits: Waits) => void;

/** Something that a check can name: a declared reading, or one worked out from others. `Place` says of what. */
export interface Need<Place, T> {
  /** One for each reading that it rests on. Needs that rest on the same one share it. */
  readonly asks: readonly Ask<Place>[];
  /** Gives it, once all that was asked for has come. */
  readonly get: (place: Place, store: ReadingStore) => Reading<T>;
}

export function asksOf<Place>(needs: readonly Need<Place, unknown>[]): Ask<Place>[] {
  return [...new Set(needs.flatMap(({ asks }) => asks))];
}

/** How a driver takes one declared reading. `take` neither writes nor keeps anything. */
export interface Provider {
  readonly reading: { readonly id: string };
  take(key: unknown, sample: Sample): Promise<Reading<unknown>>;
}

const NOT_YET = unreadable('not read');

/** A reading that is on its way. A provider that throws makes it UNKNOWN. */
class Pending {
  reading: Reading<unknown> = NOT_YET;
  readonly arrival: Promise<void>;

  constructor(coming: Promise<Reading<unknown>>) {
    this.arrival = coming.then(
      (reading) => {
        this.reading = reading;
      },
      (error: unknown) => {
        this.reading = unreadable(`could not be read: ${messageOf(error)}`);
      },
    );
  }
}

/** Most come together, so most need no wait of their own. */
export async function allCome(waits: Waits): Promise<void> {
  for (let at = 0; at < waits.length; at++) {
    const pending = waits[at] as Pending;
    if (pending.reading === NOT_YET) await pending.arrival;
  }
}

let slots = 0;

/** Where every store keeps one need's readings. A number, since every check of every node looks it up. */
export const newSlot = (): number => slots++;

/** One host's readings. Each is taken once for each thing, until `forget`. */
export class ReadingStore {
  /** By the reading's id. Of two for one reading, the later wins. */
  providers: ReadonlyMap<string, Provider> = new Map();
  /** By slot, and then by the thing. */
  private taken: Map<unknown, Pending>[] = [];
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
    for (const ask of need.asks) ask(place, this, waits);
    await allCome(waits);
    return need.get(place, this);
  }

  /** Whether it was sent for already. One that is still on its way is added to `waits`. */
  has(slot: number, key: unknown, waits: Waits): boolean {
    const pending = this.taken[slot]?.get(key);
    if (pending?.reading === NOT_YET) waits.push(pending);
    return pending !== undefined;
  }

  add(slot: number, key: unknown, coming: Promise<Reading<unknown>>, waits: Waits): void {
    const pending = new Pending(coming);
    this.taken[slot] ??= new Map();
    this.taken[slot].set(key, pending);
    waits.push(pending);
  }

  /** UNKNOWN, unless it was sent for and has come. */
  get<T>(slot: number, key: unknown): Reading<T> {
    return (this.taken[slot]?.get(key)?.reading ?? NOT_YET) as Reading<T>;
  }

  /** All counters share the one wait. */
  betweenSamples(ms: number): Promise<void> {
    this.interval ??= this.pause(ms);
    return this.interval;
  }

  forget(): void {
    this.taken = [];
    this.interval = undefined;
  }
}
