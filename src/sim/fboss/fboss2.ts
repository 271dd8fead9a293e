import type { Platform } from '../../platform/platform.js';
import { failed, type Printed } from '../personality.js';
import type { SimPort, SimSwitch } from '../state.js';
import { agentRefuses, answer, thriftError, usageError } from './answers.js';
import { phyTable } from './phy.js';
import { prbsCommand } from './prbs.js';
import {
  aggregatePortTable,
  cpuPortTable,
  errorTable,
  flapTable,
  hwAgentTable,
  interfaceTable,
  lldpTable,
  portTable,
} from './tables.js';

type Table = (box: SimSwitch, ports: readonly SimPort[], platform: Platform) => string;

const TABLES: Readonly<Record<string, Table>> = {
  'show port': portTable,
  'show interface': interfaceTable,
  'show interface errors': errorTable,
  'show interface flaps': flapTable,
  'show lldp': lldpTable,
  'show aggregate-port': aggregatePortTable,
  'show hw-agent': hwAgentTable,
  'show cpuport': cpuPortTable,
};

const INTERFACE_COMMANDS = ['errors', 'flaps', 'phy', 'prbs'];

/** `fboss2 --fmt json VERB OBJECT [PORT...] [COMMAND ...]`. */
export function fboss2(args: readonly string[], box: SimSwitch, platform: Platform): Printed {
  const format = args.indexOf('--fmt');
  if (format < 0 || args[format + 1] !== 'json') return failed('the simulated fboss2 prints only with --fmt json');
  const [verb = '', object, ...rest] = args.toSpliced(format, 2);
  const at = rest.findIndex((word) => INTERFACE_COMMANDS.includes(word));
  const [names, [command, ...words]] = at < 0 ? [rest, []] : [rest.slice(0, at), rest.slice(at)];
  const ports = names.length > 0 ? names.flatMap((name) => box.ports.get(name) ?? []) : [...box.ports.values()];
  const line = [verb, object, command].join(' ').trim();

  if (object === 'interface' && (command === 'prbs' || line === 'show interface phy')) {
    const stranger = names.find((name) => !box.ports.has(name));
    if (stranger) return thriftError(`No PlatformPortEntry found for portName: ${stranger}`);
    if (command === 'prbs') {
      return ports[0] && names.length === 1 ? prbsCommand(box, verb, ports[0], words) : usageError(names);
    }
    return { ...answer(phyTable(box, ports)), stderr: box.agentRunning ? '' : 'Cannot connect to wedge_agent\n' };
  }
  const table = Object.hasOwn(TABLES, line) ? TABLES[line] : undefined;
  if (!table) return usageError(args);
  return box.agentRunning ? answer(table(box, ports, platform)) : agentRefuses();
}
