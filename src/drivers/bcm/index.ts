import { basename } from 'node:path';
import { notOffered, type Reading } from '../../base/reading.js';
import type { Platform } from '../../platform/platform.js';
import { gearboxRegisters } from '../../platform/registers.js';
import type { Gearbox, LaneSide, Layout, Port } from '../../readings/layout.js';
import {
  type GearboxChannel,
  type GearboxState,
  gearboxChannel,
  gearboxState,
  type HardwarePort,
  hardwarePort,
  type Lane,
  laneState,
} from '../../readings/port.js';
import { provide } from '../../schema/reading.js';
import type { Provider } from '../../schema/store.js';
import type { DriverContext } from '../driver.js';
import { AsicReader } from './asic.js';
import { GearboxReader } from './gearbox.js';
import { remoteShell, switchShell } from './shell.js';

export interface AsicReadings {
  hardwarePort(port: Port): Promise<Reading<HardwarePort>>;
  lane(port: Port, side: LaneSide, index: number): Promise<Reading<Lane>>;
}

export interface ShellReadings extends AsicReadings {
  gearbox?(gearbox: Gearbox): Promise<Reading<GearboxState>>;
  gearboxChannel?(port: Port): Promise<Reading<GearboxChannel>>;
}

const ON_SWITCH = 'bcmcmd';

/** What a platform with `shell: broadcom` reads through the shell. It needs nothing of the network OS. */
export function bcmReadings(context: DriverContext, platform: Platform, layout: Layout): ShellReadings {
  const wrapper = context.setting('bcm_shell') ?? 'bcm_shell';
  const shell = basename(wrapper) === ON_SWITCH ? switchShell(wrapper) : remoteShell(wrapper, context.host);
  const asic = new AsicReader(context, shell, layout.ports, 'platform');
  const gearboxes =
    platform.registers && new GearboxReader(context, shell, gearboxRegisters(platform.registers), layout);
  return {
    hardwarePort: (port) => asic.hardwarePort(port),
    lane: (port, side, index) => {
      if (side === 'iphy') return asic.lane(port, index);
      return gearboxes?.lane(port, side, index) ?? Promise.resolve(notOffered('the platform has no register map'));
    },
    ...(gearboxes && {
      gearbox: (gearbox) => gearboxes.gearbox(gearbox),
      gearboxChannel: (port) => gearboxes.channel(port),
    }),
  };
}

export function bcmProviders(shell: ShellReadings): Provider[] {
  return [
    provide(hardwarePort, shell.hardwarePort),
    provide(laneState, ({ port, side, index }) => shell.lane(port, side, index)),
    ...(shell.gearbox ? [provide(gearboxState, shell.gearbox)] : []),
    ...(shell.gearboxChannel ? [provide(gearboxChannel, shell.gearboxChannel)] : []),
  ];
}

/** `ps` and `dsc` through SONiC's `bcmcmd`, on one ASIC. `dsc` takes a second round trip, after the ports' names. */
export function bcmcmdReadings(context: DriverContext, layout: Layout): AsicReadings {
  const asic = new AsicReader(context, switchShell(ON_SWITCH), layout.ports, 'sonic');
  return {
    hardwarePort: (port) => asic.hardwarePort(port),
    lane: async (port, side, index) =>
      side === 'iphy' ? asic.lane(port, index) : notOffered(`${ON_SWITCH} does not read gearboxes`),
  };
}
