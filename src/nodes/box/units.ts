import type { Reading } from '../../base/reading.js';
import {
  type Check,
  type CheckDefinition,
  defineCheck,
  fail,
  ok,
  unknown,
  type Verdict,
  warn,
} from '../../checks/check.js';
import type { Unit } from '../../readings/box.js';
import type { Device } from '../../readings/device.js';
import type { DeviceNode } from '../device-node.js';
import type { PlainKind } from './plain-node.js';

export function judgeUnit({ present, healthy, warning, detail }: Unit, name: string): Verdict {
  const seen = detail ? `: ${detail}` : '';
  if (!present) return fail(`${name} is missing${seen}`);
  if (healthy === false) return fail(`${name} has failed${seen}`);
  if (warning) return warn(`${name}: ${warning}`);
  return healthy ? ok(`${name} is good${seen}`) : unknown(`${name} is there, and its health is not reported${seen}`);
}

interface UnitCheck extends Pick<CheckDefinition<never, never>, 'id' | 'description' | 'action'> {
  nameOf(node: DeviceNode): string;
  ask(device: Device, name: string): Promise<Reading<Unit>> | undefined;
}

function unitCheck({ nameOf, ask, ...words }: UnitCheck): Check<DeviceNode, Unit> {
  return defineCheck({
    ...words,
    owner: 'platform',
    explainedBy: ['process.running'],
    needs: (node: DeviceNode) =>
      node.readings.of(`the state of a ${node.kind}`, node, (device) => ask(device, nameOf(node))),
    judge: (unit, node) => judgeUnit(unit, nameOf(node)),
  });
}

export const PSU: PlainKind = {
  kind: 'psu',
  description: 'A power supply.',
  checks: [
    unitCheck({
      id: 'psu.power',
      description: 'The power supply is there, and gives power.',
      action: 'Check its power cord and feed. If they are live, replace the supply.',
      nameOf: (node) => node.layout.psus[Number(node.key) - 1] ?? node.name,
      ask: (device, name) => device.psu?.(name),
    }),
  ],
};

export const FAN: PlainKind = {
  kind: 'fan',
  description: 'A fan.',
  checks: [
    unitCheck({
      id: 'fan.spinning',
      description: 'The fan is there, and turns as it should.',
      action: 'Reseat the fan tray. If it does not recover, replace it.',
      nameOf: (node) => node.layout.fans[Number(node.key) - 1] ?? node.name,
      ask: (device, name) => device.fan?.(name),
    }),
  ],
};

export const BMC: PlainKind = {
  kind: 'bmc',
  description: 'The board management controller.',
  checks: [
    unitCheck({
      id: 'bmc.reachable',
      description: 'The BMC answers.',
      action: 'Reset the BMC from its console. Traffic does not depend on it; cooling may.',
      nameOf: () => 'the BMC',
      ask: (device) => device.bmc?.(),
    }),
  ],
};
