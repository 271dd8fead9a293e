import type { Layout, Port } from '../readings/layout.js';
import { moduleLanesOf } from './signals.js';
import type { SimModule, SimPort, SimSwitch } from './state.js';

/** Something that breaks on a simulated switch. It changes the state, and never a verdict. */
export interface Fault {
  readonly id: string;
  readonly description: string;
  /** The kind of part that it breaks. */
  readonly part: 'qsfp' | 'xphy' | 'asic_port' | 'intf' | 'pim' | 'fpga' | 'psu' | 'fan' | 'process' | 'hwSwitch';
  /** The network OSes whose tools would show it; all, if absent. */
  readonly seenOn?: readonly string[];
  /** `unit` is the name of the power supply or fan. */
  apply(port: SimPort, box: SimSwitch, unit: string): void;
}

const SWITCHES = ['fboss', 'sonic'];

function onModule(id: string, description: string, apply: (module: SimModule, port: SimPort) => void): Fault {
  return { id, description, part: 'qsfp', apply: (port) => port.module && apply(port.module, port) };
}

function setLanes(flags: boolean[], port: SimPort): void {
  for (const lane of moduleLanesOf(port)) flags[lane] = true;
}

function change(
  part: Fault['part'],
  id: string,
  description: string,
  to: Partial<SimPort>,
  more: Partial<Fault> = {},
): Fault {
  return { id, description, part, apply: (port) => Object.assign(port, to), ...more };
}

/** A speed with another rate on each lane, so that no breakout of it fits either. */
function otherSpeed(laneMbps: number, lanes: number): number {
  return lanes * (laneMbps === 10_000 ? 25_000 : 10_000);
}

function pimOf(port: SimPort, box: SimSwitch) {
  return box.pims.get(port.wiring.module?.cage.pim ?? port.wiring.xphy?.gearbox.pim ?? -1) ?? {};
}

const fboss = { seenOn: ['fboss'] };
const switches = { seenOn: SWITCHES };

export const FAULTS: readonly Fault[] = [
  onModule('qsfp.absent', 'The module has been pulled.', (module) => Object.assign(module, { present: false })),
  change('qsfp', 'qsfp.los', 'The fibre into the module is cut.', { fibreLossDb: Infinity }),
  onModule('qsfp.lane_dark', 'One strand of the fibre is broken.', (_, port) => {
    port.darkLane = moduleLanesOf(port).at(-1);
  }),
  change('qsfp', 'qsfp.rx_low', 'A dirty connector lets too little light through.', { fibreLossDb: 17 }),
  change('qsfp', 'qsfp.rx_high', 'A long-reach module at the far end overloads the receiver.', { fibreLossDb: -5.8 }),
  onModule('qsfp.tx_disabled', "The port's lasers are switched off.", (module, port) =>
    setLanes(module.txDisabled, port),
  ),
  onModule('qsfp.tx_fault', "The port's lasers have failed.", (module, port) => setLanes(module.txFault, port)),
  onModule('qsfp.low_power', 'The module is held in low-power mode.', (module) =>
    Object.assign(module, { lowPower: true }),
  ),
  onModule('qsfp.overheat', 'The module is so hot that it shuts its lanes down.', (module) => {
    module.temperatureC = 84;
  }),
  onModule('qsfp.voltage', "The module's supply has sagged.", (module) => Object.assign(module, { voltageV: 2.85 })),
  {
    ...onModule('qsfp.bad_checksum', "The module's memory is corrupt.", (module) =>
      Object.assign(module, { badChecksum: true }),
    ),
    seenOn: ['fboss', 'linux'],
  },
  onModule('qsfp.i2c_stuck', "The module's bus is stuck.", (module) => Object.assign(module, { i2cStuck: true })),
  onModule('qsfp.wrong_type', "The module cannot run the port's speed.", (module) => {
    const speedMbps = otherSpeed(module.speedMbps / module.lanesPerPort, 4);
    Object.assign(module, { speedMbps, lanesPerPort: 4, partNumber: `SIM-${speedMbps / 1000}G-4L` });
  }),
  onModule('qsfp.datapath', "A CMIS module's data path never gets past initialising.", (module, port) => {
    module.spec = 'CMIS';
    setLanes(module.dataPathStuck, port);
  }),

  {
    id: 'xphy.dead',
    description: 'The gearbox has died.',
    part: 'xphy',
    ...fboss,
    apply: (port) => Object.assign(port.gearbox ?? {}, { dead: true }),
  },
  {
    id: 'xphy.config',
    description: "The port's gearbox channel is set up for another speed.",
    part: 'xphy',
    ...fboss,
    apply: (port) => Object.assign(port, { gearboxSpeedMbps: port.speedMbps === 40_000 ? 100_000 : 40_000 }),
  },
  change('xphy', 'xphy.line_pll', "The PLL of the port's line lanes has lost lock.", { linePllUnlocked: true }, fboss),
  change('xphy', 'xphy.sys_snr', "The ASIC's signal reaches the gearbox too noisy.", { sysSnrDb: 12.5 }, fboss),
  change('xphy', 'xphy.polarity', "A line lane's polarity is set against the wiring.", { polarityWrong: true }, fboss),

  change('asic_port', 'iphy.no_signal', 'The board traces into the ASIC are open.', { iphyOpen: true }, switches),
  change(
    'asic_port',
    'iphy.pll',
    "The PLL of the port's ASIC lanes has lost lock.",
    { iphyPllUnlocked: true },
    switches,
  ),

  change('intf', 'port.admin_down', 'A port that should be up has been shut down.', { adminUp: false }, switches),
  {
    id: 'port.fec_mismatch',
    description: "The port's FEC is not the far end's.",
    part: 'intf',
    apply: (port) => Object.assign(port, { fec: port.fec === 'none' ? 'fc' : 'none' }),
  },
  {
    id: 'port.speed_mismatch',
    description: 'The far end runs at another speed.',
    part: 'intf',
    apply(port) {
      const lanes = moduleLanesOf(port).length || 1;
      port.far.speedMbps = otherSpeed(port.speedMbps / lanes, lanes);
    },
  },
  {
    id: 'port.remote_fault',
    description: 'The fibre out of the port is cut, so the far end signals a fault.',
    part: 'intf',
    apply: (port) => Object.assign(port.far, { deaf: true }),
  },
  change('intf', 'port.flapping', 'The link goes down and up every few seconds.', { flapsPerMinute: 12 }, switches),
  change('intf', 'port.high_ber', 'The link makes more errors than FEC can correct.', { lineBer: 8e-4 }, switches),
  {
    id: 'port.miscabled',
    description: 'The cable goes to another neighbour than the configuration expects.',
    part: 'intf',
    ...switches,
    apply: (port) => Object.assign(port.far, { host: `not-${port.far.host}` }),
  },

  {
    id: 'pim.absent',
    description: "The port's PIM has been pulled.",
    part: 'pim',
    apply: (port, box) => Object.assign(pimOf(port, box), { present: false }),
  },
  {
    id: 'pim.fpga',
    description: "The FPGA of the port's PIM has hung, so nothing on the PIM can be read.",
    part: 'fpga',
    apply: (port, box) => Object.assign(pimOf(port, box), { fpgaAlive: false }),
  },
  {
    id: 'psu.failed',
    description: 'A power supply has failed.',
    part: 'psu',
    apply: (_, box, unit) => Object.assign(box.psus.get(unit) ?? {}, { failed: true }),
  },
  {
    id: 'fan.failed',
    description: 'A fan has stopped.',
    part: 'fan',
    apply: (_, box, unit) => Object.assign(box.fans.get(unit) ?? {}, { failed: true }),
  },
  {
    id: 'agent.down',
    description: 'The forwarding agent has died.',
    part: 'process',
    ...switches,
    apply: (_, box) => Object.assign(box, { agentRunning: false }),
  },
  change(
    'hwSwitch',
    'agent.out_of_sync',
    'The ASIC has a port disabled that the agent has enabled.',
    { hardwareDisabled: true },
    switches,
  ),
];

/** Faults of these parts are given with no port. */
export function isOfWholeBox({ part }: Fault): boolean {
  return ['psu', 'fan', 'process', 'hwSwitch'].includes(part);
}

/** Whether this port of this model has the part, and tools that would show the fault. */
export function canHave(fault: Fault, layout: Layout, port: Port): boolean {
  if (fault.seenOn && !fault.seenOn.includes(layout.os)) return false;
  const pim = port.module?.cage.pim ?? port.xphy?.gearbox.pim;
  const parts: Partial<Record<Fault['part'], unknown>> = {
    qsfp: port.module,
    xphy: port.xphy,
    asic_port: port.asicPort,
    pim,
    fpga: pim,
    psu: layout.psus[0],
    fan: layout.fans[0],
  };
  return !(fault.part in parts) || parts[fault.part] !== undefined;
}
