import type { Walk } from '../checks/walk.js';
import { linkWord } from '../nodes/device/link-state.js';
import { IntfNode } from '../nodes/intf/node.js';
import { hopsOf } from '../nodes/link/map.js';
import { hardwarePort, portState } from '../readings/port.js';
import type { PortResult } from '../report/check-report.js';

/** The interfaces that a walk checked as a whole. */
export function portResults({ walked, statusOf }: Walk, brief: boolean): PortResult[] {
  return walked
    .filter((node) => node instanceof IntfNode)
    .map((intf) => ({
      name: intf.port.name,
      path: intf.path,
      status: statusOf(intf) ?? 'UNKNOWN',
      link: linkWord(intf.known(portState), intf.known(hardwarePort)),
      pim: intf.port.module?.cage.pim,
      cage: intf.port.module?.cage.number,
      hops: brief ? undefined : hopsOf(intf, statusOf),
    }));
}
