import type { Pending } from '../../checks/pending.js';
import type { LaneSide } from '../../readings/layout.js';
import type { Lane } from '../../readings/port.js';
import { PortNode } from '../port-node.js';
import type { Readings } from '../readings.js';
import { LANE_CHECKS } from './checks.js';
import { LANE_CMDS } from './cmds.js';

const SIDES: Readonly<Record<LaneSide, { role: string; title: string; description: string }>> = {
  iphy: { role: 'iphy_lane', title: 'ASIC lane', description: 'One SerDes lane of the ASIC.' },
  xphy_sys: { role: 'sys_lane', title: 'system lane', description: 'One lane of a gearbox, facing the ASIC.' },
  xphy_line: { role: 'line_lane', title: 'line lane', description: 'One lane of a gearbox, facing the module.' },
};

export class LaneNode extends PortNode {
  private pending: Pending<Lane> | undefined;
  private readFrom: Readings | undefined;

  /** `index` counts the port's lanes; `number` is the chip's own. */
  constructor(
    private readonly phy: PortNode,
    readonly side: LaneSide,
    readonly index: number,
    readonly number: number,
  ) {
    super(phy, 'lane', `${index}`, phy.port);
  }

  override get role(): string {
    return SIDES[this.side].role;
  }

  get description(): string {
    return SIDES[this.side].description;
  }

  get title(): string {
    return `${SIDES[this.side].title} ${this.number}`;
  }

  get lane(): Pending<Lane> {
    const { readings } = this;
    if (this.readFrom !== readings || !this.pending) {
      this.readFrom = readings;
      this.pending = readings.lanes(this.port, this.side, this.index);
    }
    return this.pending;
  }

  override get part(): string {
    return this.phy.part;
  }

  protected override ownChecks() {
    return LANE_CHECKS[this.side];
  }

  protected override ownCmds() {
    return LANE_CMDS[this.side];
  }
}
