import type { Node } from '../../checks/node.js';
import {
  bmcState,
  deviceComplaints,
  fpgaState,
  kernel,
  managementPort,
  otherSensors,
  pimState,
  THE_BMC,
  temperatures,
} from '../../readings/box.js';
import { each } from '../../tree/node.js';
import { type PlainKind, plainChildren, unlessEmpty } from '../device/plain-node.js';
import { AT_SYSTEM, attach, type Subsystem } from '../device/subsystem.js';
import { BMC, bmcReachable, complaints, KERNEL, MANAGEMENT_PORT } from './board.js';
import { PimNode } from './pim.js';
import { SENSOR_CHECKS, TEMPERATURE_WARN } from './sensors.js';

const PLATFORM: PlainKind = {
  kind: 'platform',
  description: 'The hardware around the ASIC.',
  checks: [...SENSOR_CHECKS, complaints],
  factsOf: async ({ layout }) => ({ inventory: { model: layout.model, os: layout.os } }),
  typeOf: (node) => node.layout.model,
  childrenOf: (node) => [
    ...plainChildren(node, MANAGEMENT_PORT, KERNEL, BMC),
    ...unlessEmpty(each('pim', node.layout.pims, String, (number): Node => new PimNode(node, number))),
  ],
};

export const platform: Subsystem = {
  attachments: [attach(AT_SYSTEM, { children: (system) => plainChildren(system, PLATFORM) })],
  readings: [temperatures, otherSensors, deviceComplaints, managementPort, kernel, bmcState, pimState, fpgaState],
  limits: [TEMPERATURE_WARN],
  guardsOf({ pim: number, tree }) {
    const pim = number === undefined ? undefined : tree.wiring.pim(number);
    return [pim, pim?.child('fpga')].filter((guard) => guard !== undefined);
  },
  homeOf: (daemon) => (daemon === THE_BMC ? { path: 'platform.bmc', check: bmcReachable } : undefined),
};
