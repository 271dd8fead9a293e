import { basename } from 'node:path';
import { notOffered } from '../../base/reading.js';
import type { Platform } from '../../platform/platform.js';
import { gearboxRegisters } from '../../platform/registers.js';
import type { Device } from '../../readings/device.js';
import type { Layout } from '../../readings/layout.js';
import type { DriverContext } from '../driver.js';
import { AsicReader } from './asic.js';
import { GearboxReader } from './gearbox.js';
import { remoteShell, switchShell } from './shell.js';

export type AsicReadings = Required<Pick<Device, 'hardwarePort' | 'lane'>>;
export type ShellReadings = AsicReadings & Pick<Device, 'gearbox' | 'gearboxChannel'>;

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

/** `ps` and `dsc` through SONiC's `bcmcmd`, on one ASIC. `dsc` takes a second round trip, after the ports' names. */
export function bcmcmdReadings(context: DriverContext, layout: Layout): AsicReadings {
  const asic = new AsicReader(context, switchShell(ON_SWITCH), layout.ports, 'sonic');
  return {
    hardwarePort: (port) => asic.hardwarePort(port),
    lane: async (port, side, index) =>
      side === 'iphy' ? asic.lane(port, index) : notOffered(`${ON_SWITCH} does not read gearboxes`),
  };
}
