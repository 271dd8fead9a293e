import type { Node } from '../../checks/node.js';
import { dataPath, hwSwitch, runEnvironment, services, slowPath, swSwitch } from '../../readings/box.js';
import { rootOf } from '../../tree/resolve.js';
import { type PlainKind, plainChildren } from '../device/plain-node.js';
import { AT_SYSTEM, attach, type Subsystem } from '../device/subsystem.js';
import { HALVES } from './halves.js';
import { DROPS_WARN, PACKET_PATHS } from './packet-paths.js';
import { PROCESS, running } from './process.js';
import { RUN_ENV_LIMITS } from './run-env.js';

const AGENT_NODE: PlainKind = {
  kind: 'agent',
  description: 'The software that runs the device.',
  childrenOf: (node) =>
    plainChildren(node, PROCESS, ...(node.layout.root === 'tor' ? [...HALVES, ...PACKET_PATHS] : [])),
};

export const agent: Subsystem = {
  attachments: [attach(AT_SYSTEM, { children: (system) => plainChildren(system, AGENT_NODE) })],
  readings: [services, runEnvironment, swSwitch, hwSwitch, slowPath, dataPath],
  limits: [...RUN_ENV_LIMITS, DROPS_WARN],
  guardsOf(node) {
    const isReadThroughIt = node.serves !== undefined || node.parent?.kind === 'agent' || node.kind === 'ports';
    const process = isReadThroughIt ? rootOf<Node>(node).child('agent')?.child('process') : undefined;
    return process ? [process] : [];
  },
  homeOf: () => ({ path: 'agent.process', check: running }),
};
