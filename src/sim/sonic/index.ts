import { linuxHostPersonality } from '../linux/index.js';
import type { Personality } from '../personality.js';
import { sonicDbDump } from './db-dump.js';
import { sfputil } from './sfputil.js';

export { sonicLayout } from './layout.js';

const host = linuxHostPersonality({
  agentUnits: ['swss', 'syncd'],
  otherUnits: ['database', 'pmon'],
  managementInterface: 'eth0',
});

/** A whole SONiC switch, the Linux underneath it included. */
export const sonicPersonality: Personality = {
  programs: { ...host.programs, 'sonic-db-dump': sonicDbDump, sfputil },
  files: { ...host.files, '/etc/sonic/sonic_version.yml': () => "---\nbuild_version: '202505.sim'\nasic_type: sim\n" },
};
