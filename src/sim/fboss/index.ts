import type { Platform } from '../../platform/platform.js';
import { linuxHostPersonality } from '../linux/host.js';
import type { Personality } from '../personality.js';
import { curl } from './bmc.js';
import { fboss2 } from './fboss2.js';
import { wedgeQsfpUtil } from './qsfp-util.js';

/** FBOSS's tools and files, and the Linux underneath them. */
export function fbossPersonality(platform: Platform): Personality {
  const host = linuxHostPersonality({
    agentUnits: ['wedge_agent'],
    otherUnits: ['qsfp_service'],
    managementInterface: 'eth0',
  });
  return {
    programs: {
      ...host.programs,
      fboss2: (args, box) => fboss2(args, box, platform),
      wedge_qsfp_util: wedgeQsfpUtil,
      curl,
    },
    files: {
      ...host.files,
      '/var/facebook/fboss/fruid.json': () =>
        `${JSON.stringify({ Information: { 'Product Name': platform.productName }, Actions: [], Resources: [] })}\n`,
      '/var/facebook/logs/fboss/wedge_agent_boot_history.log': () =>
        '[ 2024 January 15 09:30:00 ]: Start of a COLD_BOOT, SDK version: sdk-6.5.26, Agent version: sim\n',
    },
  };
}
