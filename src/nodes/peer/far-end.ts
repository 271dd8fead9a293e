import type { RootCause } from '../../checks/report.js';
import type { Port } from '../../readings/layout.js';
import type { Module } from '../../readings/module.js';
import type { PortState } from '../../readings/port.js';
import { OF_PORT } from '../../readings/subjects.js';
import type { Field } from '../../schema/fields.js';
import { defineReading } from '../../schema/reading.js';

/** The other end of a link, as its own host reports it. */
export interface FarEnd {
  readonly host: string;
  readonly port: Port;
  /** The path of its interface, in its own tree. */
  readonly path: string;
  readonly state: PortState;
  readonly module?: Module;
  /** Its own root causes that take something from this end, and a cable that it finds to be wrong. */
  readonly faults: readonly Pick<RootCause, 'path' | 'summary' | 'action' | 'takesAway'>[];
}

/** The host provides it, and no driver: it takes a second connection. */
export const farEnd = defineReading({
  id: 'port.far_end',
  what: 'the far end',
  of: OF_PORT,
  value: { kind: 'group' } as Field<FarEnd>,
});
