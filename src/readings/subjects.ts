import { getOrMake } from '../base/collections.js';
import type { Subject } from '../schema/reading.js';
import type { Cage, Gearbox, LaneSide, Port } from './layout.js';

// The things that readings are of. A node offers each as a property of that name.

export const OF_PORT: Subject<{ readonly port: Port }, Port> = {
  name: 'port',
  keyOf: ({ port }) => port,
  describe: ({ name }) => ({ port: name }),
};

export const OF_CAGE: Subject<{ readonly cage: Cage | undefined }, Cage> = {
  name: 'cage',
  keyOf: ({ cage }) => cage,
  describe: ({ number }) => ({ cage: number }),
};

export const OF_GEARBOX: Subject<{ readonly gearbox: Gearbox | undefined }, Gearbox> = {
  name: 'gearbox',
  keyOf: ({ gearbox }) => gearbox,
  describe: ({ number }) => ({ gearbox: number }),
};

export const OF_PIM: Subject<{ readonly pim: number | undefined }, number> = {
  name: 'PIM',
  keyOf: ({ pim }) => pim,
  describe: (pim) => ({ pim }),
};

/** By the device's own name for it. */
export const OF_PSU: Subject<{ readonly psu: string | undefined }, string> = {
  name: 'power supply',
  keyOf: ({ psu }) => psu,
  describe: (name) => ({ name }),
};

export const OF_FAN: Subject<{ readonly fan: string | undefined }, string> = {
  name: 'fan',
  keyOf: ({ fan }) => fan,
  describe: (name) => ({ name }),
};

export interface PortLane {
  readonly port: Port;
  readonly side: LaneSide;
  /** Counts the port's own lanes on that side, from 0. */
  readonly index: number;
}

export const OF_LANE: Subject<{ readonly lane: PortLane | undefined }, PortLane> = {
  name: 'lane',
  keyOf: ({ lane }) => lane,
  describe: ({ port, side, index }) => ({ port: port.name, side, lane: index }),
};

export function laneNumbers({ iphy, xphy }: Port, side: LaneSide): readonly number[] {
  return (side === 'iphy' ? iphy.lanes : side === 'xphy_sys' ? xphy?.sysLanes : xphy?.lineLanes) ?? [];
}

const knownLanes = new WeakMap<Port, { [Side in LaneSide]?: readonly PortLane[] }>();

/** The same objects each time, since readings are kept by them. */
export function lanesOn(port: Port, side: LaneSide): readonly PortLane[] {
  const sides = getOrMake(knownLanes, port, () => ({}));
  sides[side] ??= laneNumbers(port, side).map((_, index) => ({ port, side, index }));
  return sides[side];
}
