import type { Node } from '../../checks/node.js';
import { pcs, portCounters, portFlaps } from '../../readings/port.js';
import { single } from '../../tree/node.js';
import { PortNode } from '../device/port-node.js';
import { AT_INTF, AT_LINK, attach, type Subsystem } from '../device/subsystem.js';
import { BER_FAIL, BER_WARN, ber } from './ber.js';
import { ERRORS_FAIL, errors } from './errors.js';
import { FLAPS_FAIL, flaps } from './flaps.js';
import { status, xphyMap } from './map.js';
import { negotiated } from './negotiation.js';
import { alignment, psUp, remoteFault, training } from './state-checks.js';
import { inSync } from './sync.js';

class LinkNode extends PortNode {
  get description(): string {
    return "The physical path of a port, from the ASIC's lanes to the module.";
  }

  override get type(): string | undefined {
    return this.port.sdkName;
  }
}

const cmds = () => [xphyMap, status];

export const link: Subsystem = {
  attachments: [
    attach(AT_INTF, {
      cmds,
      children: (intf) => [single<Node>('link', () => new LinkNode(intf, 'link', undefined, intf.port))],
    }),
    attach(AT_LINK, { cmds, checks: [psUp, inSync, negotiated, alignment, remoteFault, training, ber, errors, flaps] }),
  ],
  readings: [pcs, portCounters, portFlaps],
  limits: [BER_FAIL, BER_WARN, FLAPS_FAIL, ERRORS_FAIL],
};
