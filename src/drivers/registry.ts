import type { Driver } from './driver.js';
import { fbossDriver } from './fboss/index.js';
import { linuxDriver } from './linux/index.js';
import { sonicDriver } from './sonic/index.js';

/** The most specific first: every switch here is also a Linux host. */
export const BUILT_IN_DRIVERS: readonly Driver[] = [fbossDriver, sonicDriver, linuxDriver];
