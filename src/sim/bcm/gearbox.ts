import { remembering } from '../../base/remember.js';
import type { GearboxRegisters } from '../../platform/registers.js';
import { type PortSignals, pimReachable } from '../signals.js';
import type { SimGearbox, SimPort, SimSwitch } from '../state.js';

const FIRMWARE = { firmware_major: 2, firmware_minor: 3 };
const PEAK = 12;
const VGA = 20;

const asWords = (bytes: Uint8Array): string =>
  Buffer.from(bytes)
    .toString('hex')
    .replace(/.{4}/g, (word) => ` ${word}`);

export interface GearboxDump {
  readonly box: SimSwitch;
  readonly gearbox: SimGearbox;
  readonly system: boolean;
  readonly lanes: readonly number[];
  readonly ports: readonly SimPort[];
  signalsOf(port: SimPort): PortSignals;
}

/** Prints a gearbox's registers through the platform's maps. */
export function gearboxPrinter(maps: GearboxRegisters): (dump: GearboxDump) => string {
  const chip = asWords(maps.chip.encode(FIRMWARE));
  const [noChip, noLane] = [maps.chip, maps.lane].map(({ byteLength }) => ' ffff'.repeat(byteLength / 2));
  const unusedLane = asWords(maps.lane.encode({}));
  const laneWords = remembering((key) => {
    const [flags = '', snr, speed] = key.split(' ');
    const [signal_detect, cdr_lock, pll_lock, link_up, rx_swap, tx_swap] = [...flags].map((flag) => flag === '1');
    const state = { signal_detect, cdr_lock, pll_lock, link_up, rx_swap, tx_swap, configured: true, changed: false };
    const levels = { snr_db: Number(snr), peak: PEAK, vga: VGA, port_speed_gbps: Math.round(Number(speed) / 1000) };
    return asWords(maps.lane.encode({ ...state, ...levels }));
  });

  function wordsOf({ system, ports, signalsOf }: GearboxDump, lane: number): string {
    for (const port of ports) {
      const { xphy } = port.wiring;
      const index = (system ? xphy?.sysLanes : xphy?.lineLanes)?.indexOf(lane) ?? -1;
      if (index < 0) continue;
      const signals = signalsOf(port);
      const { signal, cdrLock, pllLock, snrDb } = system ? signals.sys : signals.line;
      const up = system ? cdrLock : signals.lineAligned;
      const wired = system ? undefined : xphy?.linePolarity?.[index];
      const rx = (wired?.rx ?? false) !== (!system && index === 0 && port.polarityWrong);
      const flags = `${+signal}${+cdrLock}${+pllLock}${+up}${+rx}${+(wired?.tx ?? false)}`;
      return laneWords(`${flags} ${snrDb} ${port.gearboxSpeedMbps}`);
    }
    return unusedLane;
  }

  return (dump) => {
    const { box, gearbox, system, lanes } = dump;
    // With nothing to drive it, the management bus reads as all ones.
    const answers = !gearbox.dead && pimReachable(box, gearbox.wiring.pim);
    let text = `phy_id=0x${gearbox.wiring.id.toString(16)} if_side=${+system}\n  chip   ${answers ? chip : noChip}\n`;
    for (const lane of lanes)
      text += `  lane ${lane < 10 ? ' ' : ''}${lane}${answers ? wordsOf(dump, lane) : noLane}\n`;
    return text;
  };
}
