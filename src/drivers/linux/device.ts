import type { Device } from '../../readings/device.js';
import type { Port } from '../../readings/layout.js';
import type { DriverContext } from '../driver.js';
import { hostReadings } from './host.js';
import { readLayout } from './layout.js';
import { askLldpd, readLldp } from './lldp.js';
import { readModule } from './module.js';
import { type Interface, readCounters, readFlaps, readPcs, readPort } from './port.js';
import { readTemperatures } from './temperatures.js';

export async function openDevice({ runner }: DriverContext): Promise<Device> {
  const [{ layout, physical, managementInterface }] = await Promise.all([readLayout(runner), askLldpd(runner)]);
  const { kernel, runEnvironment, managementPort } = hostReadings(runner, { managementInterface });
  const interfaceOf = ({ name, module }: Port): Interface => ({
    name,
    physical: physical.has(name),
    caged: module !== undefined,
  });
  return {
    layout,
    port: (port) => readPort(runner, interfaceOf(port)),
    pcs: (port) => readPcs(runner, interfaceOf(port)),
    counters: (port, sample) => readCounters(runner, interfaceOf(port), sample),
    flaps: (port) => readFlaps(runner, port.name),
    lldp: (port) => readLldp(runner, port.name),
    module: (cage) =>
      readModule(
        runner,
        layout.ports.flatMap((port) => (port.module?.cage === cage ? port.name : [])),
      ),
    temperatures: () => readTemperatures(runner),
    kernel,
    runEnvironment,
    managementPort,
  };
}
