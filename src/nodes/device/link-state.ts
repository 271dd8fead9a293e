import { type Reading, read, unreadable, valueIn } from '../../base/reading.js';
import type { Port } from '../../readings/layout.js';
import { type HardwarePort, hardwarePort, type PortState, portState } from '../../readings/port.js';
import { attempted, derivedFrom } from '../../schema/needs.js';

/** Up only if every view that has a state says so. */
function isUp(os: PortState | undefined, asic: HardwarePort | undefined): boolean | undefined {
  return os?.linkUp === false || asic?.linkUp === false ? false : (os?.linkUp ?? asic?.linkUp);
}

/** Whether the link is up. A link whose state nobody reports is UNKNOWN. */
export const linkState = derivedFrom<{ readonly port: Port }>()(
  { os: attempted(portState), asic: attempted(hardwarePort) },
  ({ os, asic }): Reading<boolean> => {
    const up = isUp(valueIn(os), valueIn(asic));
    const evidence = asic.status === 'READ' ? [...os.evidence, ...asic.evidence] : os.evidence;
    if (up !== undefined) return read(up, evidence);
    if (os.status === 'READ') return unreadable('the OS reports no link state for this port', evidence);
    return { ...os, status: 'UNKNOWN' };
  },
);

export function linkWord(os: PortState | undefined, asic?: HardwarePort): 'up' | 'down' | 'shut' | 'unknown' {
  if (os?.adminUp === false) return 'shut';
  const up = isUp(os, asic);
  return up === undefined ? 'unknown' : up ? 'up' : 'down';
}
