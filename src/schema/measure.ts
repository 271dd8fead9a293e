import type { Field } from './fields.js';

export interface Measure {
  /** `rx_power`, `temperature`, `snr`. */
  readonly name: string;
  readonly value: number;
  readonly unit: string;
  /** A module's lane, counted from 1 as its specification does. */
  readonly lane?: number;
  readonly limits?: {
    readonly highAlarm?: number;
    readonly highWarning?: number;
    readonly lowWarning?: number;
    readonly lowAlarm?: number;
  };
}

/** A number as a report carries it. Its name and unit come from the field's declaration. */
export function measure(field: Field<number>, value: number, limits?: Measure['limits'], lane?: number): Measure {
  const { series: name = '', unit = '' } = field;
  return lane === undefined ? { name, value, unit, limits } : { name, value, unit, lane, limits };
}
