import type { Check } from '../../checks/check.js';
import type { Node } from '../../checks/node.js';
import { fail, ok } from '../../checks/verdict.js';
import type { Asic, Port } from '../../readings/layout.js';
import { each, single } from '../../tree/node.js';
import { LINK } from '../device/capabilities.js';
import { DeviceNode } from '../device/device-node.js';
import { linkState } from '../device/link-state.js';
import { portCheck } from '../device/place.js';
import { PortNode } from '../device/port-node.js';
import { portTable } from '../device/port-table.js';
import { psUp } from '../link/state-checks.js';

const linkUp = portCheck({
  id: 'port.link_up',
  description: "The ASIC's port has a link.",
  action: psUp.action,
  owner: 'asic',
  symptom: true,
  requires: [LINK],
  needs: { up: linkState },
  judge: ({ up }) => (up ? ok('up') : fail('the port is down')),
});

class AsicPortNode extends PortNode {
  get description(): string {
    return 'A port of the ASIC, with its lanes.';
  }

  override get type(): string | undefined {
    return this.port.sdkName;
  }

  override includes(): readonly Node[] {
    const lanes = this.tree.wiring.inLink(this.port, 'iphy');
    return lanes ? [lanes] : [];
  }

  protected override ownChecks(): readonly Check<this>[] {
    return [linkUp];
  }
}

class PortsNode extends DeviceNode {
  constructor(
    asic: DeviceNode,
    readonly ports: readonly Port[],
  ) {
    super(asic, 'ports');
  }

  get description(): string {
    return "The ASIC's ports.";
  }

  override get foldsFromAbove(): boolean {
    return true;
  }

  protected override defineChildren() {
    const numberOf = (port: Port): number => port.asicPort?.number ?? 0;
    return [each('port', this.ports, numberOf, (port, key): Node => new AsicPortNode(this, 'port', key, port))];
  }

  protected override ownCmds() {
    return [portTable((node: PortsNode) => node.ports)];
  }
}

export class AsicNode extends DeviceNode {
  constructor(
    system: DeviceNode,
    private readonly asic: Asic,
    key?: string,
  ) {
    super(system, 'asic', key);
  }

  get description(): string {
    return 'The switching chip.';
  }

  override get type(): string | undefined {
    return this.asic.type;
  }

  override shortcut(name: string): Node | undefined {
    const number = /^port\[?(\d+)\]?$/i.exec(name)?.[1];
    return number === undefined ? undefined : this.child('ports')?.child('port', number);
  }

  protected override defineChildren() {
    const ports = (): Port[] => this.layout.ports.filter(({ asicPort }) => asicPort?.asic === this.asic.index);
    return [single<Node>('ports', () => new PortsNode(this, ports()))];
  }
}
