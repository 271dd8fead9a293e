import * as box from '../../src/readings/box.js';
import { moduleState } from '../../src/readings/module.js';
import * as port from '../../src/readings/port.js';
import { provide } from '../../src/schema/reading.js';

/** Short names for the readings, so that a driver's test reads `device.port(port)`. */
const READINGS = {
  port: port.portState,
  portComplaints: port.portComplaints,
  hardwarePort: port.hardwarePort,
  lane: port.laneState,
  pcs: port.pcs,
  counters: port.portCounters,
  flaps: port.portFlaps,
  lldp: port.lldp,
  gearbox: port.gearboxState,
  gearboxChannel: port.gearboxChannel,
  module: moduleState,
  pim: box.pimState,
  fpga: box.fpgaState,
  psu: box.psuState,
  fan: box.fanState,
  bmc: box.bmcState,
  temperatures: box.temperatures,
  sensors: box.otherSensors,
  complaints: box.deviceComplaints,
  services: box.services,
  runEnvironment: box.runEnvironment,
  swSwitch: box.swSwitch,
  hwSwitch: box.hwSwitch,
  slowPath: box.slowPath,
  dataPath: box.dataPath,
  kernel: box.kernel,
  managementPort: box.managementPort,
  sdk: box.sdk,
};

function methodOf({ of }, { take }) {
  if (of.name === 'lane') return (port, side, index) => take({ port, side, index }, 'first');
  return of.name === 'device' ? (sample = 'first') => take(null, sample) : (key, sample = 'first') => take(key, sample);
}

/** A device with a method for each reading that it provides. */
export function methodsOf(device) {
  const methods = Object.entries(READINGS).flatMap(([name, reading]) => {
    const provider = device.providers.findLast((one) => one.reading === reading);
    return provider ? [[name, methodOf(reading, provider)]] : [];
  });
  return { ...device, ...Object.fromEntries(methods) };
}

/** The other way round. */
export function providersOf(methods) {
  return Object.entries(methods).map(([name, method]) =>
    provide(READINGS[name], (key, sample) => {
      if (name === 'lane') return method(key.port, key.side, key.index);
      return key === null ? method(sample) : method(key, sample);
    }),
  );
}
