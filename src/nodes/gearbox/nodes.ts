import type { Check } from '../../checks/check.js';
import type { Node } from '../../checks/node.js';
import type { PartIdentity } from '../../checks/report.js';
import type { Gearbox, Port } from '../../readings/layout.js';
import { gearboxState } from '../../readings/port.js';
import { DeviceNode, type Facts } from '../device/device-node.js';
import { PortNode } from '../device/port-node.js';
import { CHANNEL_CHECKS, responding } from './checks.js';

const CHANNEL = "One port's channel through a gearbox.";

class ChannelNode extends PortNode {
  override get role(): string {
    return 'channel';
  }

  get description(): string {
    return CHANNEL;
  }

  override get part(): string {
    return this.parent?.path ?? this.path;
  }

  override includes(): readonly Node[] {
    return ['xphy_sys', 'xphy_line'].flatMap((side) => this.tree.wiring.inLink(this.port, side) ?? []);
  }

  protected override ownChecks(): readonly Check<this>[] {
    return CHANNEL_CHECKS;
  }
}

/** A channel that no port uses in the running configuration. */
class IdleChannelNode extends DeviceNode {
  override get role(): string {
    return 'idle_channel';
  }

  get description(): string {
    return `${CHANNEL} No port uses this one now.`;
  }
}

export class GearboxNode extends DeviceNode {
  private readonly ports: readonly Port[];
  private readonly names: readonly string[];

  constructor(
    parent: DeviceNode,
    readonly gearbox: Gearbox,
  ) {
    super(parent, 'xphy', `${gearbox.number}`);
    this.ports = this.tree.wiring.portsOn(gearbox);
    this.names = this.ports.map(({ name }) => name);
  }

  get description(): string {
    return 'A gearbox: an external PHY between the ASIC and the modules.';
  }

  override get serves(): readonly string[] {
    return this.names;
  }

  override identity(): PartIdentity | undefined {
    const firmware = this.known(gearboxState)?.firmware;
    return firmware === undefined ? undefined : { firmware };
  }

  override async facts(): Promise<Facts> {
    await this.read(gearboxState);
    return { inventory: { ...this.identity() } };
  }

  protected override defineChildren() {
    const keys = Array.from({ length: this.tree.wiring.channelsPerGearbox }, (_, channel) => `${channel}`);
    const make = (key: string): Node => {
      const port = this.ports.find(({ xphy }) => xphy?.channel === Number(key));
      return port ? new ChannelNode(this, 'lane', key, port) : new IdleChannelNode(this, 'lane', key);
    };
    return keys.length > 0 ? [{ kind: 'lane', keys, make }] : [];
  }

  protected override ownDependencies(): readonly string[] {
    const last = this.tree.wiring.channelsPerGearbox - 1;
    return last < 0 ? [] : [`all lane[0-${last}] = OK`];
  }

  protected override ownChecks(): readonly Check<this>[] {
    return [responding];
  }
}
