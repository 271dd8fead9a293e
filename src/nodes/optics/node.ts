import type { Check } from '../../checks/check.js';
import type { Node } from '../../checks/node.js';
import type { PartIdentity } from '../../checks/report.js';
import type { Cage, Port } from '../../readings/layout.js';
import { moduleState } from '../../readings/module.js';
import type { Cmd } from '../../tree/member.js';
import { DeviceNode, type Facts } from '../device/device-node.js';
import { PortNode } from '../device/port-node.js';
import { unreadOutput } from '../device/unread-output.js';
import { type CagePlace, MODULE_CHECKS } from './checks.js';
import { showModule } from './show.js';

const show: Cmd<ModuleNode> = {
  name: 'show',
  description: "The module's identity, monitors, flags and limits.",
  owner: 'optics',
  async run(node) {
    const reading = await node.read(moduleState);
    return reading.status === 'READ' ? showModule(node.path, reading.value) : unreadOutput(node.path, reading);
  },
};

export class ModuleNode extends DeviceNode implements CagePlace {
  readonly ports: readonly Port[];
  private readonly names: readonly string[];

  constructor(
    parent: DeviceNode,
    readonly cage: Cage,
  ) {
    super(parent, 'qsfp', `${cage.number}`);
    const { wiring } = this.tree;
    this.ports = wiring.portsOn(cage);
    const [only, other] = this.ports;
    this.names = only && !other ? wiring.namesOf(only) : this.ports.map(({ name }) => name);
  }

  get description(): string {
    return 'A cage and the module or cable in it, whatever its form factor.';
  }

  isCabled(port: Port): boolean {
    return this.tree.wiring.partsOf(port).cabling.neighbour !== undefined;
  }

  override get type(): string | undefined {
    return this.known(moduleState)?.formFactor;
  }

  override async morph(): Promise<void> {
    await this.read(moduleState);
  }

  override identity(): PartIdentity | undefined {
    const { vendor, partNumber, serial, firmware } = this.known(moduleState) ?? {};
    return (vendor ?? partNumber) === undefined ? undefined : { vendor, partNumber, serial, firmware };
  }

  override async facts(): Promise<Facts> {
    await this.morph();
    return { inventory: { present: this.known(moduleState)?.present, ...this.identity() } };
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

  override suspects(ports: readonly string[] = []): readonly Node[] {
    return ports.flatMap((name) => this.tree.wiring.intfNamed(name) ?? []);
  }

  protected override ownChecks(): readonly Check<this>[] {
    return MODULE_CHECKS;
  }

  protected override ownCmds() {
    return [show];
  }
}

/** The module as one port sees it. The checks are the module's own, and run once. */
export class LinkModuleNode extends PortNode {
  constructor(
    link: PortNode,
    private readonly module: Node,
  ) {
    super(link, 'qsfp', undefined, link.port);
  }

  override get role(): string {
    return 'link_qsfp';
  }

  get description(): string {
    return "The port's module. It stands for the one under platform.";
  }

  override get holder(): Node {
    return this.module;
  }

  override get type(): string | undefined {
    return this.module.type;
  }

  override async morph(): Promise<void> {
    await this.module.morph?.();
  }

  override includes(): readonly Node[] {
    return [this.module];
  }
}
