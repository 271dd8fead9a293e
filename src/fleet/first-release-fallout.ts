import type { RootCause } from '../checks/report.js';

type Fallout = Pick<RootCause, 'takesAway' | 'needs'>;

// A journal or a worker of the first release gives root causes with only a check's short name. These lists are frozen.

const LOST_LINK = ['LOS', 'ps_up', 'remote_fault'];
const INHERITED_OR_HARMLESS = 'LOS rx_power checksum neighbour lag admin_up training flaps ber errors'.split(' ');

/** What a root cause takes from other hosts, and what it lacks from them. */
export function falloutOf({ check, checkId, path, host, candidates, takesAway, needs }: RootCause): Fallout {
  if (checkId !== undefined) return { takesAway, needs };
  const isAgent = path === 'system.agent.process' && check === 'running';
  const isOwn = !candidates && !host && !INHERITED_OR_HARMLESS.includes(check);
  return {
    takesAway: isAgent ? ['light', 'link', 'forwarding'] : isOwn ? ['light', 'link'] : undefined,
    needs: LOST_LINK.includes(check) ? 'link' : undefined,
  };
}
