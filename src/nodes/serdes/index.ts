import type { Node } from '../../checks/node.js';
import type { LaneSide } from '../../readings/layout.js';
import { laneState } from '../../readings/port.js';
import { type ChildGroup, single } from '../../tree/node.js';
import type { PortNode } from '../device/port-node.js';
import { AT_LINK, attach, type Mount, type Subsystem } from '../device/subsystem.js';
import { LANE_LIMITS } from './checks.js';
import { PhyNode } from './nodes.js';

export const AT_XPHY_SYS: Mount<PortNode> = { role: 'xphy_sys' };

function sidesOf(link: PortNode): ChildGroup<Node>[] {
  const sides: LaneSide[] = [];
  if (link.port.asicPort) sides.push('iphy');
  if (link.port.xphy) sides.push('xphy_sys', 'xphy_line');
  return sides.map((side) => single(side, () => new PhyNode(link, side)));
}

export const serdes: Subsystem = {
  attachments: [attach(AT_LINK, { children: sidesOf })],
  readings: [laneState],
  limits: LANE_LIMITS,
};
