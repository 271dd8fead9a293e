import { valueIn } from '../../base/reading.js';
import { defineCheck, fail, ok } from '../../checks/check.js';
import type { Node } from '../../checks/node.js';
import type { Asic, Port } from '../../readings/layout.js';
import type { Cmd } from '../../tree/member.js';
import { each, single } from '../../tree/node.js';
import { DeviceNode } from '../device-node.js';
import { linkState, psUp } from '../link/state-checks.js';
import { PortNode } from '../port-node.js';
import { portTable } from '../port-table.js';
import { unreadOutput } from '../unread-output.js';
import type { PlainKind } from './plain-node.js';

const linkUp = defineCheck({
  id: 'port.link_up',
  description: "The ASIC's port has a link.",
  action: psUp.action,
  owner: 'asic',
  symptom: true,
  explainedBy: [psUp.id, ...(psUp.explainedBy ?? [])],
  needs: linkState,
  judge: (up) => (up ? ok('up') : fail('the port is down')),
});

class AsicPortNode extends PortNode {
  get description(): string {
    return 'A port of the ASIC, with its lanes.';
  }

  override get type(): string | undefined {
    return this.port.sdkName;
  }

  override includes(): readonly Node[] {
    const lanes = this.intf.link.child('iphy');
    return lanes ? [lanes] : [];
  }

  protected override ownChecks() {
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

const readSdk = ({ readings }: DeviceNode) => readings.of("the SDK's version", null, (device) => device.sdk?.()).done;

const version: Cmd<DeviceNode> = {
  name: 'version',
  description: "The version of the ASIC vendor's SDK.",
  owner: 'asic',
  async run(node) {
    const { path } = node;
    const sdk = await readSdk(node);
    return sdk.status === 'READ'
      ? { data: { path, ...sdk.value }, blocks: [sdk.value.version] }
      : unreadOutput(path, sdk);
  },
};

export const SDK: PlainKind = {
  kind: 'sdk',
  description: "The ASIC vendor's SDK.",
  cmds: [version],
  factsOf: async (node) => ({ inventory: { version: valueIn(await readSdk(node))?.version } }),
};
