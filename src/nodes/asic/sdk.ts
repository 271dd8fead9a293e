import { valueIn } from '../../base/reading.js';
import { sdk } from '../../readings/box.js';
import type { Cmd } from '../../tree/member.js';
import type { DeviceNode } from '../device/device-node.js';
import type { PlainKind } from '../device/plain-node.js';
import { unreadOutput } from '../device/unread-output.js';

const version: Cmd<DeviceNode> = {
  name: 'version',
  description: "The version of the ASIC vendor's SDK.",
  owner: 'asic',
  async run(node) {
    const { path } = node;
    const reading = await node.read(sdk);
    return reading.status === 'READ'
      ? { data: { path, ...reading.value }, blocks: [reading.value.version] }
      : unreadOutput(path, reading);
  },
};

export const SDK: PlainKind = {
  kind: 'sdk',
  description: "The ASIC vendor's SDK.",
  cmds: [version],
  factsOf: async (node) => ({ inventory: { version: valueIn(await node.read(sdk))?.version } }),
};
