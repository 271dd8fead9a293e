import { notApplicable } from '../../base/reading.js';
import { deviceComplaints, otherSensors, temperatures } from '../../readings/box.js';
import type { Device } from '../../readings/device.js';
import type { Port } from '../../readings/layout.js';
import { moduleState } from '../../readings/module.js';
import { lldp, pcs, portComplaints, portCounters, portFlaps, portState } from '../../readings/port.js';
import { provide } from '../../schema/reading.js';
import type { DriverContext } from '../driver.js';
import { hostReadings } from './host.js';
import { hostProviders } from './host-providers.js';
import { askForLog, readComplaints, readPortComplaints } from './kernel-log.js';
import { readLayout } from './layout.js';
import { askLldpd, readLldp } from './lldp.js';
import { readModule } from './module.js';
import { type Interface, readCounters, readFlaps, readPcs, readPort } from './port.js';
import { readSensors } from './sensors.js';

export async function openDevice({ runner, setting }: DriverContext): Promise<Device> {
  const extraPorts = (setting('extra_ports') ?? '')
    .split(/[\n,]/)
    .map((name) => name.trim())
    .filter(Boolean);
  const [{ layout, physical, managementInterface }] = await Promise.all([
    readLayout(runner, extraPorts),
    askLldpd(runner),
    askForLog(runner),
  ]);
  const interfaceOf = ({ name, module }: Port): Interface => ({
    name,
    physical: physical.has(name),
    caged: module !== undefined,
  });
  const providers = [
    provide(portState, (port) => readPort(runner, interfaceOf(port))),
    provide(pcs, (port) => readPcs(runner, interfaceOf(port))),
    provide(portCounters, (port, sample) => readCounters(runner, interfaceOf(port), sample)),
    provide(portFlaps, (port) => readFlaps(runner, interfaceOf(port))),
    provide(portComplaints, async ({ name }) =>
      physical.has(name)
        ? readPortComplaints(runner, name)
        : notApplicable('a virtual interface has no driver to complain'),
    ),
    provide(lldp, (port) => readLldp(runner, port.name)),
    provide(moduleState, (cage) =>
      readModule(
        runner,
        layout.ports.flatMap((port) => (port.module?.cage === cage ? port.name : [])),
      ),
    ),
    provide(temperatures, () => readSensors(runner, true)),
    provide(otherSensors, () => readSensors(runner, false)),
    provide(deviceComplaints, () => readComplaints(runner)),
    ...hostProviders(hostReadings(runner, { managementInterface })),
  ];
  return { layout, providers };
}
