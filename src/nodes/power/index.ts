import type { Node } from '../../checks/node.js';
import { fanState, psuState } from '../../readings/box.js';
import { each } from '../../tree/node.js';
import { unlessEmpty } from '../device/plain-node.js';
import { AT_PLATFORM, attach, type Subsystem } from '../device/subsystem.js';
import { FanNode, PsuNode } from './units.js';

const fromOne = (_: string, index: number): number => index + 1;

export const power: Subsystem = {
  attachments: [
    attach(AT_PLATFORM, {
      children: (platform) =>
        [
          each('psu', platform.layout.psus, fromOne, (name, key): Node => new PsuNode(platform, key, name)),
          each('fan', platform.layout.fans, fromOne, (name, key): Node => new FanNode(platform, key, name)),
        ].flatMap(unlessEmpty),
    }),
  ],
  readings: [psuState, fanState],
};
