import type { RootCause } from '../checks/report.js';
import { NOT_ITS_OWN } from '../host/peers.js';
import { parseNeighbour, sameHost } from '../readings/neighbour.js';
import type { SweepEntry } from '../report/sweep.js';
import type { Outcome } from './checker.js';
import type { FleetHost } from './fleet.js';

/** What a server shows when the port at the other end is dark or deaf. */
const LOST_LINK = ['LOS', 'ps_up', 'remote_fault'];

/** What is kept of a switch for its servers' sake. */
interface SwitchState {
  readonly host: FleetHost;
  readonly silent: boolean;
  readonly agentDown: boolean;
  /** The ports that a fault of the switch's own takes down. */
  readonly brokenPorts: readonly string[];
}

/** A host that refuses a connection or a login is alive, and so is the way to it. */
function isSilent({ failure }: Outcome): boolean {
  return failure === 'timeout' || failure === 'other';
}

function isLostLink({ check }: RootCause): boolean {
  return LOST_LINK.includes(check);
}

function stateOf(host: FleetHost, outcome: Outcome): SwitchState {
  const { rootCauses, ports } = outcome.entry;
  const own = rootCauses.filter(({ check, candidates, host }) => !candidates && !host && !NOT_ITS_OWN.includes(check));
  const blamed = new Set(own.flatMap(({ affects }) => affects));
  return {
    host,
    silent: isSilent(outcome),
    agentDown: rootCauses.some(({ path, check }) => path === 'system.agent.process' && check === 'running'),
    brokenPorts: ports.filter(({ name, link }) => link === 'down' && blamed.has(name)).map(({ name }) => name),
  };
}

/** The cables between a switch and a server, from the expected cabling of either. */
function cablesBetween(tor: FleetHost, server: FleetHost): { tor?: string; server?: string }[] {
  const toward = (near: FleetHost, far: FleetHost) =>
    (near.settings?.cable ?? []).flatMap((cable) => {
      const [port = '', end = ''] = cable.split('=');
      const neighbour = parseNeighbour(end);
      return sameHost(neighbour.host, far.name) ? [[port, neighbour.port]] : [];
    });
  return [
    ...toward(tor, server).map(([near, far]) => ({ tor: near, server: far })),
    ...toward(server, tor).map(([near, far]) => ({ tor: far, server: near })),
  ];
}

/** Whether the switch accounts for the loss of one of the server's ports, or of all of them. */
function cutsOff(state: SwitchState, server: FleetHost, port?: string): boolean {
  const cables = cablesBetween(state.host, server);
  const concerned = cables.filter((cable) => port === undefined || (cable.server ?? port) === port);
  if (cables.length > 0 && concerned.length === 0) return false;
  // The ASIC keeps its links without the agent, but nothing answers ARP.
  if (state.silent || (state.agentDown && port === undefined)) return true;
  return concerned.length > 0 && concerned.every((cable) => state.brokenPorts.includes(cable.tor ?? ''));
}

/** Passes entries on, and marks the servers whose whole trouble is their switch's. Only such a server ever waits. */
export class Behind {
  private readonly expected: Set<string>;
  private readonly switches = new Map<string, SwitchState>();
  private held: [FleetHost, Outcome][] = [];

  constructor(
    hosts: readonly FleetHost[],
    private readonly pass: (entry: SweepEntry) => void,
  ) {
    const needed = new Set(hosts.flatMap(({ switches }) => switches ?? []));
    this.expected = new Set(hosts.map(({ name }) => name).filter((name) => needed.has(name)));
  }

  add(host: FleetHost, outcome: Outcome): void {
    const { rootCauses } = outcome.entry;
    const suspect = isSilent(outcome) || (rootCauses.length > 0 && rootCauses.every(isLostLink));
    if (suspect && host.switches) this.held.push([host, outcome]);
    else this.release(host, outcome);
    if (this.expected.delete(host.name)) this.switches.set(host.name, stateOf(host, outcome));
    this.releaseKnown();
  }

  /** Lets go of the servers whose switches were never checked. */
  finish(): void {
    this.expected.clear();
    this.releaseKnown();
  }

  private releaseKnown(): void {
    const held = this.held;
    this.held = [];
    for (const [host, outcome] of held) {
      if (host.switches?.some((name) => this.expected.has(name))) this.held.push([host, outcome]);
      else this.release(host, outcome, this.culpritOf(host, outcome));
    }
  }

  private culpritOf(server: FleetHost, outcome: Outcome): string | undefined {
    const states = (server.switches ?? []).map((name) => this.switches.get(name));
    if (isSilent(outcome)) {
      return states.every((state) => state && cutsOff(state, server)) ? states[0]?.host.name : undefined;
    }
    const lost = outcome.entry.rootCauses.flatMap(({ affects }) => affects);
    const culprits = lost.map((port) => states.find((state) => state && cutsOff(state, server, port)));
    return culprits.every(Boolean) ? culprits[0]?.host.name : undefined;
  }

  private release({ rack, dataCenter }: FleetHost, { entry }: Outcome, behind?: string): void {
    this.pass({ ...entry, ...(rack && { rack }), ...(dataCenter && { dataCenter }), ...(behind && { behind }) });
  }
}
