import type { Node } from '../../checks/node.js';
import { sdk } from '../../readings/box.js';
import type { Asic } from '../../readings/layout.js';
import { hardwarePort } from '../../readings/port.js';
import { type ChildGroup, each, single } from '../../tree/node.js';
import type { DeviceNode } from '../device/device-node.js';
import { plainChildren } from '../device/plain-node.js';
import { AT_SYSTEM, attach, type Subsystem } from '../device/subsystem.js';
import { AsicNode } from './nodes.js';
import { SDK } from './sdk.js';

/** Only a box with several numbers them. */
function asicsOf(system: DeviceNode): ChildGroup<Node> {
  const { asics } = system.layout;
  const [only] = asics;
  const make = (chip: Asic, key?: string): Node => new AsicNode(system, chip, key);
  return only && asics.length === 1
    ? single('asic', () => make(only))
    : each('asic', asics, ({ index }) => index, make);
}

export const asic: Subsystem = {
  attachments: [
    attach(AT_SYSTEM, {
      children: (system) => [...(system.layout.root === 'tor' ? plainChildren(system, SDK) : []), asicsOf(system)],
    }),
  ],
  readings: [hardwarePort, sdk],
};
