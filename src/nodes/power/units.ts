import { type Check, checksOn } from '../../checks/check.js';
import { fanState, psuState } from '../../readings/box.js';
import { COOLING } from '../device/capabilities.js';
import { DeviceNode, type Facts } from '../device/device-node.js';
import { judgeUnit, unitFacts } from '../device/unit.js';

const owner = 'platform';

const givesPower = checksOn<{ readonly psu: string }>()({
  id: 'psu.power',
  description: 'The power supply is there, and gives power.',
  action: 'Check its power cord and feed. If they are live, replace the supply.',
  owner,
  needs: { unit: psuState },
  judge: ({ unit }, { psu }) => judgeUnit(unit, psu),
});

const spinning = checksOn<{ readonly fan: string }>()({
  id: 'fan.spinning',
  description: 'The fan is there, and turns as it should.',
  action: 'Reseat the fan tray. If it does not recover, replace it.',
  owner,
  takesAway: [COOLING],
  needs: { unit: fanState },
  judge: ({ unit }, { fan }) => judgeUnit(unit, fan),
});

export class PsuNode extends DeviceNode {
  /** `psu` is the device's own name for it. */
  constructor(
    platform: DeviceNode,
    key: string,
    readonly psu: string,
  ) {
    super(platform, 'psu', key);
  }

  get description(): string {
    return 'A power supply.';
  }

  override async facts(): Promise<Facts> {
    return unitFacts(await this.read(psuState));
  }

  protected override ownChecks(): readonly Check<this>[] {
    return [givesPower];
  }
}

export class FanNode extends DeviceNode {
  constructor(
    platform: DeviceNode,
    key: string,
    readonly fan: string,
  ) {
    super(platform, 'fan', key);
  }

  get description(): string {
    return 'A fan.';
  }

  override async facts(): Promise<Facts> {
    return unitFacts(await this.read(fanState));
  }

  protected override ownChecks(): readonly Check<this>[] {
    return [spinning];
  }
}
