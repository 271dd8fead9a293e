import {
  bmcState,
  dataPath,
  fanState,
  fpgaState,
  hwSwitch,
  otherSensors,
  pimState,
  psuState,
  sdk,
  services,
  slowPath,
  swSwitch,
  temperatures,
} from '../../readings/box.js';
import type { Device } from '../../readings/device.js';
import type { Layout } from '../../readings/layout.js';
import { moduleState } from '../../readings/module.js';
import {
  gearboxChannel,
  gearboxState,
  hardwarePort,
  laneState,
  lldp,
  pcs,
  portComplaints,
  portCounters,
  portFlaps,
  portState,
} from '../../readings/port.js';
import { provide } from '../../schema/reading.js';
import type { Provider, Sample } from '../../schema/store.js';
import type { Runner } from '../../transport/runner.js';
import { bcmProviders, bcmReadings } from '../bcm/index.js';
import type { DriverContext } from '../driver.js';
import { hostReadings } from '../linux/host.js';
import { hostProviders } from '../linux/host-providers.js';
import { readHwSwitch, readSdk, readSwSwitch, SERVICES } from './agent.js';
import { readBmc, readFpga, readPim } from './bmc.js';
import { chassisReadings } from './chassis.js';
import { readCounters, readDataPath, readSlowPath } from './counters.js';
import type { Source } from './fboss2.js';
import { readModule } from './module.js';
import { readGearbox, readGearboxChannel, readHardwarePort, readLane, readPcs } from './phy.js';
import { readFlaps, readLldp, readPort, readPortComplaints } from './port.js';
import { fbossPrbs } from './prbs.js';
import { listsUnits, readLayout } from './structure.js';

function agentProviders({ runner, everything }: DriverContext, layout: Layout): Provider[] {
  const source: Source = { runner, everything };
  const runnerFor = (sample: Sample): Runner => (sample === 'second' ? runner.forSecondSample() : runner);
  const host = hostReadings(runner, { services: SERVICES, managementInterface: 'eth0' });
  return [
    ...hostProviders(host),
    provide(services, host.services),
    provide(portState, (port) => readPort(source, port)),
    provide(hardwarePort, (port) => readHardwarePort(source, port)),
    provide(laneState, ({ port, side, index }) => readLane(source, port, side, index)),
    provide(pcs, (port) => readPcs(source, port)),
    provide(portCounters, (port, sample) => readCounters({ runner: runnerFor(sample), everything }, port)),
    provide(portFlaps, (port) => readFlaps(source, port)),
    provide(lldp, (port) => readLldp(source, port)),
    provide(portComplaints, (port) => readPortComplaints(source, port)),
    provide(moduleState, (cage) => readModule(source, cage)),
    provide(gearboxState, (gearbox) => readGearbox(source, layout, gearbox)),
    provide(gearboxChannel, (port) => readGearboxChannel(source, port)),
    provide(pimState, (number) => readPim(runner, number)),
    provide(fpgaState, (pim) => readFpga(runner, pim)),
    provide(bmcState, () => readBmc(runner)),
    provide(sdk, () => readSdk(runner)),
    provide(swSwitch, () => readSwSwitch(runner)),
    provide(hwSwitch, () => readHwSwitch(runner)),
    provide(slowPath, (_, sample) => readSlowPath(runnerFor(sample))),
    provide(dataPath, (_, sample) => readDataPath(runnerFor(sample))),
  ];
}

export async function openDevice(context: DriverContext, product: string | undefined): Promise<Device> {
  const platform = product ? await context.platforms.recognise('fboss', product) : undefined;
  const layout = await readLayout(context.runner, platform, product || 'unknown');
  const chassis = chassisReadings(context.runner, layout, product ?? '', listsUnits(platform));
  const providers = [
    ...agentProviders(context, layout),
    provide(psuState, chassis.psu),
    provide(fanState, chassis.fan),
    provide(temperatures, chassis.temperatures),
    provide(otherSensors, chassis.sensors),
    ...(platform?.shell === 'broadcom' ? bcmProviders(bcmReadings(context, platform, layout)) : []),
  ];
  return { layout, providers, prbs: fbossPrbs(context.runner) };
}
