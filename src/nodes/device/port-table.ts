import { valueIn } from '../../base/reading.js';
import type { Port } from '../../readings/layout.js';
import { portState } from '../../readings/port.js';
import { publishedPort } from '../../readings/published.js';
import type { Cmd } from '../../tree/member.js';
import type { DeviceNode } from './device-node.js';
import { linkWord } from './link-state.js';
import { unreadOutput } from './unread-output.js';
import { cell, fecText, speedText } from './words.js';

/** The `status` command of a node that stands for many ports. */
export function portTable<N extends DeviceNode>(portsOf: (node: N) => readonly Port[]): Cmd<N> {
  return {
    name: 'status',
    description: "Each port's state, speed and FEC, as the network OS has them.",
    owner: 'link',
    async run(node) {
      const readings = await Promise.all(portsOf(node).map((port) => node.tree.readings.read(portState, { port })));
      const unread = readings.filter((reading) => reading.status !== 'READ');
      if (unread[0] && unread.length === readings.length) return unreadOutput(node.path, unread[0]);
      const ports = portsOf(node).map(({ name }, at) => {
        const state = readings[at] && valueIn(readings[at]);
        return { name, link: linkWord(state), ...(state && publishedPort(state)) };
      });
      const rows = ports.map(({ name, link, speedMbps, fec, description }) =>
        [name, link, speedMbps && speedText(speedMbps), fec && fecText(fec), description || undefined].map(cell),
      );
      return {
        data: { path: node.path, ports },
        blocks: [{ head: ['port', 'link', 'speed', 'FEC', 'description'], rows }],
        ...(unread.length > 0 && { status: 'UNKNOWN' }),
      };
    },
  };
}
