import { defineCheck, fail, ok, skip } from '../../checks/check.js';
import type { Node } from '../../checks/node.js';
import type { Port } from '../../readings/layout.js';
import { type ChildGroup, each, single } from '../../tree/node.js';
import { DeviceNode } from '../device-node.js';
import { GearboxNode } from '../gearbox.js';
import { ModuleNode } from '../module/node.js';
import { judgeUnit } from './units.js';

const owner = 'platform';

/** The cages and gearboxes on one PIM, or on the main board. */
export function partsOn(parent: DeviceNode, pim: number | undefined): ChildGroup<Node>[] {
  const here = <Part extends { pim?: number }>(parts: readonly Part[]): Part[] =>
    parts.filter((part) => part.pim === pim);
  const numberOf = ({ number }: { number: number }): number => number;
  const groups: ChildGroup<Node>[] = [
    each('qsfp', here(parent.layout.cages), numberOf, (cage): Node => new ModuleNode(parent, cage)),
    each('xphy', here(parent.layout.gearboxes), numberOf, (gearbox): Node => new GearboxNode(parent, gearbox)),
  ];
  return groups.filter(({ keys }) => keys?.length);
}

const present = defineCheck({
  id: 'pim.present',
  description: 'The PIM is seated, unless all its ports are shut down.',
  action: 'Push the PIM fully home, or fit one. If it is seated and still not seen, replace it.',
  owner,
  needs: (node: PimNode) => node.readings.of('the state of a PIM', node.number, (device) => device.pim?.(node.number)),
  uses: (node) => node.ports.map((port) => node.readings.port(port)),
  judge(unit, node) {
    if (unit.present) return unit.healthy === undefined ? ok('seated') : judgeUnit(unit, 'the PIM');
    const enabled = node.ports.filter((port) => node.readings.port(port).value?.adminUp !== false);
    if (enabled.length === 0) return skip('the slot is empty, and none of its ports is enabled');
    return fail('the PIM is missing', { affects: enabled.map(({ name }) => name) });
  },
});

const alive = defineCheck({
  id: 'fpga.alive',
  description: "The PIM's FPGA answers. Its modules and gearboxes are read through it.",
  action: 'Reseat or power-cycle the PIM, which drops its links. If the FPGA stays silent, replace the PIM.',
  owner,
  explainedBy: ['pim.present'],
  needs: ({ readings, pim }: FpgaNode) =>
    readings.of("a PIM's FPGA", pim.number, (device) => device.fpga?.(pim.number)),
  uses: ({ pim }) => [present.needs(pim)],
  judge: (unit, { pim }) =>
    present.needs(pim).value?.present === false ? skip('the PIM is missing') : judgeUnit(unit, 'the FPGA'),
});

class FpgaNode extends DeviceNode {
  constructor(readonly pim: PimNode) {
    super(pim, 'fpga');
  }

  get description(): string {
    return "The FPGA that carries a PIM's management buses.";
  }

  override get serves(): readonly string[] {
    return this.pim.serves;
  }

  protected override ownChecks() {
    return [alive];
  }
}

export class PimNode extends DeviceNode {
  readonly ports: readonly Port[];
  private readonly names: readonly string[];

  constructor(
    platform: DeviceNode,
    readonly number: number,
  ) {
    super(platform, 'pim', `${number}`);
    this.ports = this.layout.ports.filter((port) => pimOf(port) === number);
    this.names = this.ports.map(({ name }) => name);
  }

  get description(): string {
    return 'A port interface module: a card that holds cages and gearboxes.';
  }

  override get serves(): readonly string[] {
    return this.names;
  }

  protected override defineChildren() {
    return [single<Node>('fpga', () => new FpgaNode(this)), ...partsOn(this, this.number)];
  }

  protected override ownChecks() {
    return [present];
  }
}

export function pimOf(port: Port): number | undefined {
  return port.module?.cage.pim ?? port.xphy?.gearbox.pim;
}
