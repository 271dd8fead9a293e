import { valueIn } from '../../base/reading.js';
import type { Check } from '../../checks/check.js';
import { wiredDependency } from '../../checks/dependency.js';
import type { BoundDependency, Node } from '../../checks/node.js';
import type { Port } from '../../readings/layout.js';
import { neighbourText } from '../../readings/neighbour.js';
import { lldp, portState } from '../../readings/port.js';
import type { DeviceNode, Facts } from '../device/device-node.js';
import { PortNode } from '../device/port-node.js';
import { INTF_CHECKS } from './checks.js';

const LINK_SHORTCUTS: Readonly<Record<string, string>> = { xphy: 'xphy_sys' };

export class IntfNode extends PortNode {
  private wired: readonly BoundDependency[] | undefined;

  constructor(system: DeviceNode, port: Port) {
    super(system, 'intf', port.name, port);
  }

  get description(): string {
    return 'A port as the network OS names it. It depends on the parts that the wiring gives it.';
  }

  override get foldsFromAbove(): boolean {
    return true;
  }

  override async facts(): Promise<Facts> {
    const [state, neighbours] = await Promise.all([this.read(portState), this.read(lldp)]);
    const { adminUp, speedMbps, fec, autoneg, mtu, description, lag } = valueIn(state) ?? {};
    const heard = valueIn(neighbours)?.neighbour;
    return {
      inventory: { neighbour: heard && neighbourText(heard) },
      settings: { enabled: adminUp, speedMbps, fec, autoneg, mtu, description, lag: lag?.name },
    };
  }

  override shortcut(name: string): Node | undefined {
    const [, kind = ''] = /^(xphy|iphy|xphy_sys|xphy_line|qsfp)$/i.exec(name) ?? [];
    return this.tree.wiring.inLink(this.port, LINK_SHORTCUTS[kind.toLowerCase()] ?? kind.toLowerCase());
  }

  override wiredDependencies(): readonly BoundDependency[] {
    const { asicPort, gearbox, module } = this.parts;
    this.wired ??= [asicPort, gearbox, module]
      .filter((part) => part !== undefined)
      .map((part) => ({
        dependency: wiredDependency(`.${part.path.slice(part.path.indexOf('.')).replace('.ports.', '.')}`),
        targets: [part],
      }));
    return this.wired;
  }

  protected override ownChecks(): readonly Check<this>[] {
    return INTF_CHECKS;
  }
}
