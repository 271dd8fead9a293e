import type { Node } from '../../checks/node.js';
import { gearboxChannel, gearboxState } from '../../readings/port.js';
import type { ChildGroup } from '../../tree/node.js';
import type { DeviceNode } from '../device/device-node.js';
import { partsOn } from '../device/plain-node.js';
import { PortNode } from '../device/port-node.js';
import { AT_LINK, AT_PIM, AT_PLATFORM, attach, type Subsystem } from '../device/subsystem.js';
import { AT_XPHY_SYS } from '../serdes/index.js';
import { SIDE_CHECKS } from './checks.js';
import { GearboxNode } from './nodes.js';

function gearboxesOn(board: DeviceNode): ChildGroup<Node>[] {
  return partsOn(board, 'xphy', board.layout.gearboxes, (chip) => new GearboxNode(board, chip));
}

export const gearbox: Subsystem = {
  attachments: [
    attach(AT_PLATFORM, { children: gearboxesOn }),
    attach(AT_PIM, { children: gearboxesOn }),
    attach(AT_XPHY_SYS, { checks: SIDE_CHECKS }),
  ],
  readings: [gearboxState, gearboxChannel],
  guardsOf(node) {
    const chip = node instanceof PortNode && node.role === AT_LINK.role && node.parts.gearbox;
    return chip ? [chip] : [];
  },
};
