import type { Driver } from '../driver.js';

/** Any Linux host: a server, or a switch whose ports the kernel drives. It serves when no network OS is found. */
export const linuxDriver: Driver = {
  name: 'linux',
  title: 'Linux',
  speaks: ['posix'],

  async recognise(runner) {
    const ran = await runner.read({ id: 'linux.os-type', argv: ['cat', '/proc/sys/kernel/ostype'] });
    return ran.code === 0 && ran.stdout.trim() === 'Linux';
  },

  open: async (context) => (await import('./device.js')).openDevice(context),
};
