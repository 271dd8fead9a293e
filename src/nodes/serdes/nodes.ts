import type { Check } from '../../checks/check.js';
import type { Node } from '../../checks/node.js';
import type { LaneSide } from '../../readings/layout.js';
import { laneNumbers, lanesOn, type PortLane } from '../../readings/subjects.js';
import { each } from '../../tree/node.js';
import { unlessEmpty } from '../device/plain-node.js';
import { PortNode } from '../device/port-node.js';
import { LANE_CHECKS } from './checks.js';
import { LANE_CMDS, portDsc } from './cmds.js';
import type { LanePlace } from './receiver.js';

const SIDES: Readonly<Record<LaneSide, { role: string; title: string; ofOne: string; ofAll: string }>> = {
  iphy: {
    role: 'iphy_lane',
    title: 'ASIC lane',
    ofOne: 'One SerDes lane of the ASIC.',
    ofAll: "The port's lanes on the ASIC.",
  },
  xphy_sys: {
    role: 'sys_lane',
    title: 'system lane',
    ofOne: 'One lane of a gearbox, facing the ASIC.',
    ofAll: "The port's lanes on the side of the gearbox that faces the ASIC.",
  },
  xphy_line: {
    role: 'line_lane',
    title: 'line lane',
    ofOne: 'One lane of a gearbox, facing the module.',
    ofAll: "The port's lanes on the side of the gearbox that faces the module.",
  },
};

class LaneNode extends PortNode implements LanePlace {
  constructor(
    private readonly phy: PortNode,
    readonly lane: PortLane,
  ) {
    super(phy, 'lane', `${lane.index}`, phy.port);
  }

  override get role(): string {
    return SIDES[this.lane.side].role;
  }

  get description(): string {
    return SIDES[this.lane.side].ofOne;
  }

  get title(): string {
    const { port, side, index } = this.lane;
    return `${SIDES[side].title} ${laneNumbers(port, side)[index]}`;
  }

  override get part(): string {
    return this.phy.part;
  }

  protected override ownChecks(): readonly Check<this>[] {
    return LANE_CHECKS[this.lane.side];
  }

  protected override ownCmds() {
    return LANE_CMDS[this.lane.side];
  }
}

/** The lanes that one port uses on one side of one chip. */
export class PhyNode extends PortNode {
  constructor(
    link: PortNode,
    private readonly side: LaneSide,
  ) {
    super(link, side, undefined, link.port);
  }

  get description(): string {
    return SIDES[this.side].ofAll;
  }

  override get part(): string {
    return (this.side === 'iphy' ? this.paths.asicPort : this.paths.gearbox) ?? this.path;
  }

  protected override defineChildren() {
    const lanes = lanesOn(this.port, this.side);
    return unlessEmpty(
      each(
        'lane',
        lanes,
        ({ index }) => index,
        (lane): Node => new LaneNode(this, lane),
      ),
    );
  }

  protected override ownCmds() {
    return this.side === 'iphy' ? [portDsc] : [];
  }
}
