import { addTo } from '../../base/collections.js';
import type { Node } from '../../checks/node.js';
import type { Cage, Gearbox, Layout, Port } from '../../readings/layout.js';
import { Cabling } from './cabling.js';
import type { PortPaths } from './place.js';

/** The nodes that carry one port. */
export interface PortParts {
  readonly intf: Node;
  readonly asicPort?: Node;
  readonly gearbox?: Node;
  readonly module?: Node;
  readonly paths: PortPaths;
  readonly cabling: Cabling;
}

export function pimOf(port: Port): number | undefined {
  return port.module?.cage.pim ?? port.xphy?.gearbox.pim;
}

/** Finds the nodes that a layout ties together. It knows them only by their place in the tree. */
export class Wiring {
  readonly channelsPerGearbox: number = 0;
  private readonly portsOfPart = new Map<Cage | Gearbox, Port[]>();
  private readonly portNames = new Map<Port, readonly string[]>();
  private readonly parts = new Map<Port, PortParts>();

  constructor(
    layout: Layout,
    private readonly root: () => Node,
  ) {
    for (const port of layout.ports) {
      this.portNames.set(port, [port.name]);
      this.channelsPerGearbox = Math.max(this.channelsPerGearbox, (port.xphy?.channel ?? -1) + 1);
      for (const part of [port.module?.cage, port.xphy?.gearbox]) if (part) addTo(this.portsOfPart, part, port);
    }
  }

  portsOn(part: Cage | Gearbox): readonly Port[] {
    return this.portsOfPart.get(part) ?? [];
  }

  /** One list for each port, shared by all its nodes, so that the walk can compare them by identity. */
  namesOf(port: Port): readonly string[] {
    return this.portNames.get(port) ?? [port.name];
  }

  intfNamed(name: string): Node | undefined {
    return this.root().child('intf', name);
  }

  /** A child of the port's link: one side's lanes, or its module. */
  inLink(port: Port, kind: string): Node | undefined {
    return this.partsOf(port).intf.child('link')?.child(kind);
  }

  pim(number: number): Node | undefined {
    return this.root().child('platform')?.child('pim', number);
  }

  partsOf(port: Port): PortParts {
    let parts = this.parts.get(port);
    if (!parts) {
      parts = this.findParts(port);
      this.parts.set(port, parts);
    }
    return parts;
  }

  private findParts(port: Port): PortParts {
    const root = this.root();
    const onBoard = ({ pim, number }: Cage | Gearbox, kind: string): Node | undefined =>
      (pim === undefined ? root.child('platform') : this.pim(pim))?.child(kind, number);
    const intf = this.intfNamed(port.name) as Node;
    const asic = port.asicPort && (root.child('asic') ?? root.child('asic', port.asicPort.asic));
    const asicPort = asic?.child('ports')?.child('port', port.asicPort?.number);
    const gearbox = port.xphy && onBoard(port.xphy.gearbox, 'xphy');
    const module = port.module && onBoard(port.module.cage, 'qsfp');
    const paths = {
      intf: intf.path,
      asicPort: asicPort?.path,
      gearbox: gearbox?.path,
      module: module?.path,
      hwSwitch: `${root.path}.agent.hwSwitch`,
    };
    return { intf, asicPort, gearbox, module, paths, cabling: new Cabling(port, (key) => intf.setting(key)) };
  }
}
