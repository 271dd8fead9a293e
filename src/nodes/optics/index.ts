import type { Node } from '../../checks/node.js';
import { moduleState } from '../../readings/module.js';
import { type ChildGroup, single } from '../../tree/node.js';
import type { DeviceNode } from '../device/device-node.js';
import { partsOn } from '../device/plain-node.js';
import type { PortNode } from '../device/port-node.js';
import { AT_LINK, AT_PIM, AT_PLATFORM, attach, type Subsystem } from '../device/subsystem.js';
import { LinkModuleNode, ModuleNode } from './node.js';
import { LANE_SPREAD_WARN } from './rule.js';

function cagesOn(board: DeviceNode): ChildGroup<Node>[] {
  return partsOn(board, 'qsfp', board.layout.cages, (cage) => new ModuleNode(board, cage));
}

function moduleOf(link: PortNode): ChildGroup<Node>[] {
  const { module } = link.parts;
  return module ? [single('qsfp', () => new LinkModuleNode(link, module))] : [];
}

export const optics: Subsystem = {
  attachments: [
    attach(AT_PLATFORM, { children: cagesOn }),
    attach(AT_PIM, { children: cagesOn }),
    attach(AT_LINK, { children: moduleOf }),
  ],
  readings: [moduleState],
  limits: [LANE_SPREAD_WARN],
};
