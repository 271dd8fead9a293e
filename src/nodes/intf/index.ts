import type { Node } from '../../checks/node.js';
import { lldp, portComplaints, portState } from '../../readings/port.js';
import { each } from '../../tree/node.js';
import { AT_SYSTEM, attach, type Subsystem } from '../device/subsystem.js';
import { IntfNode } from './node.js';

export const intf: Subsystem = {
  attachments: [
    attach(AT_SYSTEM, {
      children: (system) => [
        each(
          'intf',
          system.layout.ports,
          ({ name }) => name,
          (port): Node => new IntfNode(system, port),
        ),
      ],
    }),
  ],
  readings: [portState, portComplaints, lldp],
};
