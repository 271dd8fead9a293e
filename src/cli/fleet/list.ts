import { oneLine } from '../../base/text.js';
import type { FleetHost } from '../../fleet/fleet.js';
import { jsonText } from '../../report/json.js';
import type { Io } from '../io.js';

/** `--list`: the names, or as JSON all that was read about each host. */
export function listHosts(hosts: readonly FleetHost[], { json }: { readonly json?: boolean }, io: Io): number {
  if (!json) {
    io.out(hosts.map(({ name }) => `${oneLine(name)}\n`).join(''));
    return 0;
  }
  io.out('{"schema":1,"hosts":[\n');
  hosts.forEach(({ name, target, address, dataCenter, rack, role, groups = [], settings = {} }, at) => {
    const host = { name, address: address ?? target, dataCenter, rack, role, groups, settings };
    io.out(`${jsonText(host, 0).trimEnd()}${at < hosts.length - 1 ? ',' : ''}\n`);
  });
  io.out(']}\n');
  return 0;
}
