import { fail, ok, unexamined } from '../../checks/verdict.js';
import { type HardwarePort, hardwarePort, type PortState, portState } from '../../readings/port.js';
import { AGENT, ASIC_PORT, MANAGEMENT } from '../device/capabilities.js';
import { portCheck } from '../device/place.js';
import { speedText } from '../device/words.js';

export const SYNC_ACTION = 'Shut the port and enable it again. If the two still differ, restart the agent.';

/** How the ASIC differs from what the agent believes it has programmed. */
export function disagreement(os: PortState, asic: HardwarePort): string | undefined {
  if (asic.enabled !== undefined && os.adminUp !== asic.enabled) {
    return `the agent has it ${os.adminUp ? 'enabled' : 'shut down'}, the ASIC ${asic.enabled ? 'enabled' : 'disabled'}`;
  }
  if (!os.adminUp) return undefined;
  if (asic.loopback) return `the ASIC has it in loopback (${asic.loopback})`;
  if (os.speedMbps && asic.speedMbps && os.speedMbps !== asic.speedMbps && !os.autoneg) {
    return `the agent has it at ${speedText(os.speedMbps)}, the ASIC at ${speedText(asic.speedMbps)}`;
  }
  return undefined;
}

export const inSync = portCheck({
  id: 'link.in_sync',
  description: 'The ASIC has the port as the agent believes it has.',
  action: SYNC_ACTION,
  owner: 'agent',
  requires: [MANAGEMENT, AGENT],
  takesAway: [ASIC_PORT],
  needs: { asic: hardwarePort, os: portState },
  judge({ asic, os }, { port, paths }) {
    const differs = disagreement(os, asic);
    if (!differs && asic.enabled === undefined)
      return unexamined('the ASIC does not say whether it has the port enabled');
    return differs ? fail(`${port.name}: ${differs}`, { part: paths.hwSwitch }) : ok('they agree');
  },
});
