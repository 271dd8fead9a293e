import { read, valueIn } from '../../base/reading.js';
import type { Idleness } from '../../checks/node.js';
import { moduleState } from '../../readings/module.js';
import { lldp, portState } from '../../readings/port.js';
import { attempted, derivedFrom } from '../../schema/needs.js';
import type { PortPlace } from './place.js';

/** Why a port is not in use, if it is not. */
export const idleness = derivedFrom<PortPlace>()(
  { state: attempted(portState), heard: attempted(lldp), module: attempted(moduleState) },
  ({ state, heard, module }, place) => {
    const expect = place.setting('expect');
    const now = valueIn(state);
    if (expect === 'down') return read<Idleness>({ reason: 'it is expected to be down' });
    if (now?.adminUp === false) return read<Idleness>({ reason: 'the port is shut down' });
    if (!now || now.linkUp || expect === 'up') return read(undefined);
    const empty = now.unused || (valueIn(module)?.present === false && !now.noModule);
    const neighbour = place.cabling.neighbour ?? now.expectedNeighbour ?? valueIn(heard)?.neighbour;
    const unused = empty && !(now.description || now.lag || now.inUse || neighbour);
    return read(
      unused ? { reason: 'the port is empty, and nothing expects it to be up', unlessNamed: true } : undefined,
    );
  },
);
