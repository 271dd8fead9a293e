import type { SweepEntry } from '../report/sweep.js';
import type { Outcome } from './checker.js';
import type { FleetHost } from './fleet.js';
import { failuresOfSwitch, mayBeUpstream, type SwitchFailures, upstreamCause } from './rack-graph.js';

/** Passes entries on, and marks the servers whose whole trouble is their switch's. Only such a server ever waits. */
export class UpstreamCauses {
  private readonly expected: Set<string>;
  private readonly switches = new Map<string, SwitchFailures>();
  private held: [FleetHost, Outcome][] = [];

  constructor(
    hosts: readonly FleetHost[],
    private readonly pass: (entry: SweepEntry) => void,
  ) {
    const needed = new Set(hosts.flatMap(({ switches }) => switches ?? []));
    this.expected = new Set(hosts.map(({ name }) => name).filter((name) => needed.has(name)));
  }

  add(host: FleetHost, outcome: Outcome): void {
    if (host.switches && mayBeUpstream(outcome)) this.held.push([host, outcome]);
    else this.release(host, outcome);
    if (this.expected.delete(host.name)) this.switches.set(host.name, failuresOfSwitch(host, outcome));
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
      const names = host.switches ?? [];
      if (names.some((name) => this.expected.has(name))) this.held.push([host, outcome]);
      else
        this.release(
          host,
          outcome,
          upstreamCause(
            host,
            outcome,
            names.map((name) => this.switches.get(name)),
          ),
        );
    }
  }

  private release({ rack, dataCenter }: FleetHost, { entry }: Outcome, behind?: string): void {
    this.pass({ ...entry, ...(rack && { rack }), ...(dataCenter && { dataCenter }), ...(behind && { behind }) });
  }
}
