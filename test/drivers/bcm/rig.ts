import { bcmReadings } from '../../../src/drivers/bcm/index.js';
import { openCatalog } from '../../../src/platform/catalog.js';
import { bcmPersonality } from '../../../src/sim/bcm/index.js';
import { healthySwitch } from '../../../src/sim/build.js';
import { Simulator } from '../../../src/sim/simulator.js';
import { Runner } from '../../../src/transport/runner.js';

export const catalog = await openCatalog([]);
export const modelA = await catalog.get('modelA');

/** The shell's readings over a simulated switch. `tamper` changes each output on its way back. */
export function rig({ platform = modelA, everything = false, wrapper = undefined, tamper = (output) => output } = {}) {
  const layout = platform.layout();
  const box = healthySwitch('sim', layout);
  const simulator = new Simulator(box, [bcmPersonality(platform)]);
  const runner = new Runner({ run: async (commands) => (await simulator.run(commands)).map(tamper) });
  const context = { host: 'sim', runner, platforms: catalog, setting: () => wrapper, everything };
  const port = (name) => layout.ports.find((each) => each.name === name);
  return { box, layout, port, context, log: runner.log, shell: bcmReadings(context, platform, layout) };
}

export const lanesOf = (port) => ({
  iphy: port.iphy.lanes,
  xphy_sys: port.xphy.sysLanes,
  xphy_line: port.xphy.lineLanes,
});

export function readPort(shell, port) {
  const lanes = Object.entries(lanesOf(port)).flatMap(([side, all]) => all.map((_, at) => shell.lane(port, side, at)));
  return Promise.all([
    shell.hardwarePort(port),
    shell.gearbox(port.xphy.gearbox),
    shell.gearboxChannel(port),
    ...lanes,
  ]);
}
