import type { Driver } from '../driver.js';
import { discover } from './discovery.js';

export const sonicDriver: Driver = {
  name: 'sonic',
  title: 'SONiC',
  speaks: ['posix'],
  recognise: async (runner) => (await discover(runner)).isSonic,
  open: async (context) => (await import('./device.js')).openDevice(context),
  dumps: async () => (await import('./dump/index.js')).sonicDumps,
};
