import { notOffered, read } from '../../base/reading.js';
import {
  bmcState,
  dataPath,
  deviceComplaints,
  fanState,
  hwSwitch,
  otherSensors,
  psuState,
  sdk,
  services,
  slowPath,
  swSwitch,
  temperatures,
} from '../../readings/box.js';
import type { Device } from '../../readings/device.js';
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
import type { Provider } from '../../schema/store.js';
import type { DriverContext } from '../driver.js';
import { hostReadings } from '../linux/host.js';
import { hostProviders } from '../linux/host-providers.js';
import { readHwSwitch, readSwSwitch } from './agent.js';
import { readBmc } from './bmc.js';
import { readFan, readPsu } from './chassis.js';
import { readCounters, readDataPath, readSlowPath } from './counters.js';
import { readFlaps } from './flaps.js';
import { readGearbox, readGearboxChannel } from './gearbox.js';
import { readHardwarePort } from './hardware-port.js';
import { readComplaints } from './health.js';
import { readModule } from './module.js';
import { readLane, readPcs } from './phy.js';
import { readLldp, readPort, readPortComplaints } from './port.js';
import { readRails, readTemperatures } from './sensors.js';
import { readServices } from './services.js';
import { readStructure, type SonicSwitch } from './structure.js';

function providersOf(box: SonicSwitch): Provider[] {
  const { release, asicVendor } = box.discovery;
  return [
    ...hostProviders(hostReadings(box.runner, { managementInterface: 'eth0' })),
    provide(portState, (port) => readPort(box, port)),
    provide(hardwarePort, (port) => readHardwarePort(box, port)),
    provide(laneState, ({ port, side, index }) => readLane(box, port, side, index)),
    provide(pcs, (port) => readPcs(box, port)),
    provide(portCounters, (port, sample) => readCounters(box, port, sample)),
    provide(portFlaps, (port) => readFlaps(box, port)),
    provide(lldp, (port) => readLldp(box, port)),
    provide(portComplaints, (port) => readPortComplaints(box, port)),
    provide(moduleState, (cage) => readModule(box, cage)),
    provide(gearboxState, (gearbox) => readGearbox(box, gearbox)),
    provide(gearboxChannel, (port) => readGearboxChannel(box, port)),
    provide(psuState, (name) => readPsu(box, name)),
    provide(fanState, (name) => readFan(box, name)),
    provide(bmcState, () => readBmc(box)),
    provide(temperatures, () => readTemperatures(box)),
    provide(otherSensors, () => readRails(box)),
    provide(deviceComplaints, () => readComplaints(box)),
    // The vendor's SDK is built into the image, so the image's version names it.
    provide(sdk, async () =>
      release
        ? read({ version: `${asicVendor ?? 'the'} SAI of SONiC ${release.version}` }, release.evidence)
        : notOffered("SONiC's version file is not here"),
    ),
    provide(services, () => readServices(box)),
    provide(swSwitch, () => readSwSwitch(box)),
    provide(hwSwitch, () => readHwSwitch(box)),
    provide(slowPath, (_, sample) => readSlowPath(box, sample)),
    provide(dataPath, (_, sample) => readDataPath(box, sample)),
  ];
}

export async function openDevice(context: DriverContext): Promise<Device> {
  const box = await readStructure(context);
  return { layout: box.layout, providers: providersOf(box) };
}
