import type { PortResult } from '../checks/report.js';
import type { Walk } from '../checks/walk.js';
import { IntfNode } from '../nodes/intf.js';
import { hopsOf } from '../nodes/link/map.js';

/** The interfaces that a walk checked as a whole. */
export function portResults({ walked, statusOf }: Walk, brief: boolean): PortResult[] {
  return walked
    .filter((node) => node instanceof IntfNode)
    .map((intf) => ({
      name: intf.port.name,
      path: intf.path,
      status: statusOf(intf) ?? 'UNKNOWN',
      link: intf.linkWord,
      pim: intf.port.module?.cage.pim,
      cage: intf.port.module?.cage.number,
      hops: brief ? undefined : hopsOf(intf, statusOf),
    }));
}
