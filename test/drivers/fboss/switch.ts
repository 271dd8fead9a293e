import { fbossDriver } from '../../../src/drivers/fboss/index.js';
import { openCatalog } from '../../../src/platform/catalog.js';
import { bcmPersonality } from '../../../src/sim/bcm/index.js';
import { healthySwitch } from '../../../src/sim/build.js';
import { fbossPersonality } from '../../../src/sim/fboss/index.js';
import { Simulator } from '../../../src/sim/simulator.js';
import { Runner } from '../../../src/transport/runner.js';
import { methodsOf } from '../../support/device-methods.js';

export const platforms = await openCatalog([]);

/**
 * The driver on a simulated switch. `change` alters the switch first; `tamper(line, output)` may replace an answer;
 * `profiles` is the running configuration.
 */
export async function openSwitch(model, { change, tamper, profiles, everything = false } = {}) {
  const platform = await platforms.get(model);
  const box = healthySwitch('sim', platform.layout(profiles && new Map(Object.entries(profiles))));
  change?.(box);
  const simulator = new Simulator(box, [fbossPersonality(platform), bcmPersonality(platform)]);
  const answer = ({ argv }) => {
    const output = simulator.answer(argv);
    return tamper?.(argv.join(' '), output) ?? output;
  };
  const runner = new Runner({ run: async (commands) => commands.map(answer), close: async () => {} });
  await fbossDriver.recognise(runner);
  const device = methodsOf(
    await fbossDriver.open({ host: 'sim', runner, platforms, setting: () => undefined, everything }),
  );
  const port = (name) => device.layout.ports.find((each) => each.name === name);
  return { box, simulator, runner, log: runner.log, device, port };
}

/** A `tamper` that answers the commands that include `words`. */
export const answering =
  (words, stdout, rest = {}) =>
  (line) =>
    line.includes(words) ? { stdout, stderr: '', code: 0, ...rest } : undefined;

export const hostAnswer = (model) => JSON.stringify({ localhost: model });

export function linkReadings(device, port) {
  const lanes = (side, numbers = []) => numbers.map((_, index) => device.lane(port, side, index));
  return [
    ...['port', 'hardwarePort', 'pcs', 'flaps', 'lldp'].map((method) => device[method](port)),
    device.counters(port, 'first'),
    device.module(port.module.cage),
    ...lanes('iphy', port.iphy.lanes),
    ...lanes('xphy_sys', port.xphy?.sysLanes),
    ...lanes('xphy_line', port.xphy?.lineLanes),
    ...(port.xphy ? [device.gearbox(port.xphy.gearbox), device.gearboxChannel(port)] : []),
  ];
}

export function boxReadings(device) {
  const { pims, psus, fans } = device.layout;
  const whole = ['bmc', 'temperatures', 'sdk', 'services', 'swSwitch', 'hwSwitch', 'kernel', 'managementPort'];
  return [
    ...whole.map((method) => device[method]()),
    device.slowPath('first'),
    device.dataPath('first'),
    ...pims.flatMap((pim) => [device.pim(pim), device.fpga(pim)]),
    ...psus.map((name) => device.psu(name)),
    ...fans.map((name) => device.fan(name)),
  ];
}

export const allReadings = (device) =>
  Promise.all([...device.layout.ports.flatMap((port) => linkReadings(device, port)), ...boxReadings(device)]);
