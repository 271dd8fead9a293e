import { read, valueIn } from '../../base/reading.js';
import { type Check, checksOn } from '../../checks/check.js';
import type { Node } from '../../checks/node.js';
import { fail, ok, skip } from '../../checks/verdict.js';
import { fpgaState, pimState } from '../../readings/box.js';
import type { Port } from '../../readings/layout.js';
import { portState } from '../../readings/port.js';
import { attempted, derivedFrom, forEach } from '../../schema/needs.js';
import { single } from '../../tree/node.js';
import { CARD, MANAGEMENT } from '../device/capabilities.js';
import { DeviceNode } from '../device/device-node.js';
import { judgeUnit } from '../device/unit.js';
import { pimOf } from '../device/wiring.js';

const owner = 'platform';

interface PimPlace {
  readonly pim: number | undefined;
  readonly ports: readonly Port[];
}

/** The first port's evidence stands for all. */
const portStates = derivedFrom<PimPlace>()(
  { states: forEach(({ ports }: PimPlace) => ports.map((port) => ({ port })), portState) },
  ({ states }) => read(states, states[0]?.evidence),
);

const present = checksOn<PimPlace>()({
  id: 'pim.present',
  description: 'The PIM is seated, unless all its ports are shut down.',
  action: 'Push the PIM fully home, or fit one. If it is seated and still not seen, replace it.',
  owner,
  takesAway: [CARD],
  needs: { unit: pimState, states: portStates },
  judge({ unit, states }, { ports }) {
    if (unit.present) return unit.healthy === undefined ? ok('seated') : judgeUnit(unit, 'the PIM');
    const enabled = ports.filter((_, at) => (states[at] && valueIn(states[at]))?.adminUp !== false);
    if (enabled.length === 0) return skip('the slot is empty, and none of its ports is enabled');
    return fail('the PIM is missing', { affects: enabled.map(({ name }) => name) });
  },
});

const alive = checksOn<Pick<PimPlace, 'pim'>>()({
  id: 'fpga.alive',
  description: "The PIM's FPGA answers. Its modules and gearboxes are read through it.",
  action: 'Reseat or power-cycle the PIM, which drops its links. If the FPGA stays silent, replace the PIM.',
  owner,
  requires: [CARD],
  takesAway: [MANAGEMENT],
  needs: { fpga: fpgaState, card: attempted(pimState) },
  judge: ({ fpga, card }) =>
    valueIn(card)?.present === false ? skip('the PIM is missing') : judgeUnit(fpga, 'the FPGA'),
});

class FpgaNode extends DeviceNode {
  get description(): string {
    return "The FPGA that carries a PIM's management buses.";
  }

  override get serves(): readonly string[] | undefined {
    return this.parent?.serves;
  }

  protected override ownChecks(): readonly Check<this>[] {
    return [alive];
  }
}

export class PimNode extends DeviceNode {
  readonly ports: readonly Port[];
  private readonly names: readonly string[];

  constructor(
    platform: DeviceNode,
    private readonly number: number,
  ) {
    super(platform, 'pim', `${number}`);
    this.ports = this.layout.ports.filter((port) => pimOf(port) === number);
    this.names = this.ports.map(({ name }) => name);
  }

  get description(): string {
    return 'A port interface module: a card that holds cages and gearboxes.';
  }

  override get pim(): number {
    return this.number;
  }

  override get serves(): readonly string[] {
    return this.names;
  }

  protected override defineChildren() {
    return [single<Node>('fpga', () => new FpgaNode(this, 'fpga'))];
  }

  protected override ownChecks(): readonly Check<this>[] {
    return [present];
  }
}
