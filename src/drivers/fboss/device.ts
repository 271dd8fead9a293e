import type { Device, Sample } from '../../readings/device.js';
import type { Layout } from '../../readings/layout.js';
import type { Runner } from '../../transport/runner.js';
import { bcmReadings } from '../bcm/index.js';
import type { DriverContext } from '../driver.js';
import { hostReadings } from '../linux/host.js';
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

function fbossReadings({ runner, everything }: DriverContext, layout: Layout): Device {
  const source: Source = { runner, everything };
  const runnerFor = (sample: Sample): Runner => (sample === 'second' ? runner.forSecondSample() : runner);
  return {
    layout,
    ...hostReadings(runner, { services: SERVICES, managementInterface: 'eth0' }),
    port: (port) => readPort(source, port),
    hardwarePort: (port) => readHardwarePort(source, port),
    lane: (port, side, index) => readLane(source, port, side, index),
    pcs: (port) => readPcs(source, port),
    counters: (port, sample) => readCounters({ runner: runnerFor(sample), everything }, port),
    flaps: (port) => readFlaps(source, port),
    lldp: (port) => readLldp(source, port),
    portComplaints: (port) => readPortComplaints(source, port),
    module: (cage) => readModule(source, cage),
    gearbox: (gearbox) => readGearbox(source, layout, gearbox),
    gearboxChannel: (port) => readGearboxChannel(source, port),
    pim: (number) => readPim(runner, number),
    fpga: (pim) => readFpga(runner, pim),
    bmc: () => readBmc(runner),
    sdk: () => readSdk(runner),
    swSwitch: () => readSwSwitch(runner),
    hwSwitch: () => readHwSwitch(runner),
    slowPath: (sample) => readSlowPath(runnerFor(sample)),
    dataPath: (sample) => readDataPath(runnerFor(sample)),
    prbs: fbossPrbs(runner),
  };
}

export async function openDevice(context: DriverContext, product: string | undefined): Promise<Device> {
  const platform = product ? await context.platforms.recognise('fboss', product) : undefined;
  const layout = await readLayout(context.runner, platform, product || 'unknown');
  const readings = {
    ...fbossReadings(context, layout),
    ...chassisReadings(context.runner, layout, product ?? '', listsUnits(platform)),
  };
  return platform?.shell === 'broadcom' ? { ...readings, ...bcmReadings(context, platform, layout) } : readings;
}
