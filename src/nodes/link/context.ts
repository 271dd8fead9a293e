import type { LaneSide } from '../../readings/layout.js';
import { moduleState } from '../../readings/module.js';
import { laneState, portState } from '../../readings/port.js';
import { lanesOn } from '../../readings/subjects.js';
import { elsewhere, type Inputs } from '../../schema/needs.js';
import type { PortPlace } from '../device/place.js';
import { type ModuleUse, useOf } from '../optics/rule.js';

// The readings that advice on a link draws on, beside the one that is judged.

export const PORT_CONTEXT = { state: portState, module: moduleState };
export type PortContext = Inputs<object, typeof PORT_CONTEXT>;

/** One lane shows what the platform reports for all on that side. */
export const firstLane = (side: LaneSide) =>
  elsewhere(({ port }: PortPlace) => ({ lane: lanesOn(port, side)[0] }), laneState);

export const LINK_CONTEXT = { ...PORT_CONTEXT, asicLane: firstLane('iphy'), lineLane: firstLane('xphy_line') };
export type LinkContext = Inputs<object, typeof LINK_CONTEXT>;

export function moduleUseOf({ module, state }: PortContext, { port }: PortPlace): ModuleUse | undefined {
  return module?.present ? useOf(module, port, state) : undefined;
}
