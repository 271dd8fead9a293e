import type { Node } from '../../checks/node.js';
import type { Cage, Gearbox, Port } from '../../readings/layout.js';
import type { Cabling } from './cabling.js';
import { DeviceNode } from './device-node.js';
import type { PortPaths, PortPlace } from './place.js';
import { type PortParts, pimOf } from './wiring.js';

/** A node that carries exactly one port: its interface, its lanes, its channel through a gearbox. */
export abstract class PortNode extends DeviceNode implements PortPlace {
  private readonly names: readonly string[];

  constructor(
    parent: DeviceNode,
    kind: string,
    key: string | undefined,
    readonly port: Port,
  ) {
    super(parent, kind, key);
    this.names = this.tree.wiring.namesOf(port);
  }

  get cage(): Cage | undefined {
    return this.port.module?.cage;
  }

  get gearbox(): Gearbox | undefined {
    return this.port.xphy?.gearbox;
  }

  override get pim(): number | undefined {
    return pimOf(this.port);
  }

  get parts(): PortParts {
    return this.tree.wiring.partsOf(this.port);
  }

  get paths(): PortPaths {
    return this.parts.paths;
  }

  get cabling(): Cabling {
    return this.parts.cabling;
  }

  override get serves(): readonly string[] {
    return this.names;
  }

  override get subjects(): readonly string[] {
    return this.names;
  }

  override get canBeIdle(): boolean {
    return true;
  }

  override suspects(): readonly Node[] {
    return [this.parts.intf];
  }
}
