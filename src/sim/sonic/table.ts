import type { SimPort, SimSwitch } from '../state.js';

export type Fields = Record<string, string>;

/** Offers a key. Its fields are made only if the key is asked for; `undefined` means that it does not exist now. */
type Offer = (key: string, fields: () => Fields | undefined) => void;

/** The keys that start with `prefix`. */
export interface Table {
  readonly prefix: string;
  list(box: SimSwitch, offer: Offer): void;
}

/** A table with a row for each port, keyed by its name unless `keyOf` says otherwise. */
export function portTable(
  prefix: string,
  fields: (port: SimPort, box: SimSwitch) => Fields | undefined,
  keyOf: (port: SimPort) => string = (port) => port.wiring.name,
): Table {
  return {
    prefix,
    list: (box, offer) => {
      for (const port of box.ports.values()) offer(prefix + keyOf(port), () => fields(port, box));
    },
  };
}

export function oneRow(key: string, fields: (box: SimSwitch) => Fields | undefined): Table {
  return { prefix: key, list: (box, offer) => offer(key, () => fields(box)) };
}

export function pythonBool(value: boolean | undefined): string {
  return value ? 'True' : 'False';
}

/** `Sat Jan 18 00:08:42 2025`. */
export function calendarTime(ms: number): string {
  const [weekday = '', day, month, year, clock] = new Date(ms).toUTCString().split(' ');
  return `${weekday.slice(0, 3)} ${month} ${day} ${clock} ${year}`;
}
