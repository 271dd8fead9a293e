import { AT_INTF, AT_LINK, attach, type Subsystem } from '../device/subsystem.js';
import { PRBS_BER_FAIL, prbsCmds } from './cmds.js';

export const prbs: Subsystem = {
  attachments: [attach(AT_INTF, { cmds: prbsCmds }), attach(AT_LINK, { cmds: prbsCmds })],
  limits: [PRBS_BER_FAIL],
};
