import type { Node, Usage } from '../checks/node.js';
import type { Pending } from '../checks/pending.js';
import type { Port } from '../readings/layout.js';
import type { PortState } from '../readings/port.js';
import { DeviceNode } from './device-node.js';
import type { IntfNode } from './intf.js';

/** A node that carries exactly one port: its interface, its lanes, its channel through a gearbox. */
export abstract class PortNode extends DeviceNode {
  private readonly names: readonly string[];
  private knownIntf: IntfNode | undefined;

  constructor(
    parent: DeviceNode,
    kind: string,
    key: string | undefined,
    readonly port: Port,
  ) {
    super(parent, kind, key);
    this.names = parent instanceof PortNode ? parent.names : this.system.namesOf(port);
  }

  get intf(): IntfNode {
    this.knownIntf ??= this.system.intfOf(this.port);
    return this.knownIntf;
  }

  get state(): Pending<PortState> {
    return this.readings.port(this.port);
  }

  override get serves(): readonly string[] {
    return this.names;
  }

  override get subjects(): readonly string[] {
    return this.names;
  }

  override usage(): Usage {
    return this.intf.usage();
  }

  override suspects(): readonly Node[] {
    return [this.intf];
  }
}
