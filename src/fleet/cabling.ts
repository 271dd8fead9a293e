import { getOrMake } from '../base/collections.js';
import { clip, plural } from '../base/text.js';
import { isCablingGap } from '../host/cabling-gaps.js';
import { parseCable } from '../readings/neighbour.js';
import type { Neighbour } from '../readings/port.js';
import type { CheckReport } from '../report/check-report.js';
import { foldKeys } from '../tree/fold.js';
import { addressBook, shortName } from './address-book.js';
import { attempt } from './flaws.js';
import { type Fleet, type FleetHost, hostKey } from './fleet.js';

/** A range or a group may lead any number of cables to one port. A few show that they contradict each other. */
const MOST_CLAIMS_ON_A_PORT = 4;

/** In one pass, and keeping no more than that: the hosts of these short names, and the cables that lead to them. */
function surveyOf(fleet: Fleet, wanted: ReadonlySet<string>) {
  const candidates: FleetHost[] = [];
  const cables: { near: FleetHost; port: string; far: Neighbour }[] = [];
  for (const near of fleet.hosts()) {
    if (wanted.has(shortName(near.name))) candidates.push(near);
    if (!near.settings?.cable) continue;
    // The first cable of a port overrides the rest.
    const byPort = new Map(
      near.settings.cable
        .map(parseCable)
        .reverse()
        .map(({ port, far }) => [port, far]),
    );
    for (const [port, far] of byPort) if (wanted.has(shortName(far.host))) cables.push({ near, port, far });
  }
  return { cables, find: addressBook({ source: fleet.source, hosts: () => candidates }) };
}

/** Gives each host, as the setting `far_cable`, the cables that other entries of the fleet lead to it. */
export function withFarCables(hosts: readonly FleetHost[], fleet: Fleet): readonly FleetHost[] {
  const ends = fleet.cabledTo && new Set(fleet.cabledTo.map(shortName));
  if (ends?.size === 0) return hosts;
  const wanted = new Set(hosts.map(({ name }) => shortName(name)).filter((name) => ends?.has(name) !== false));
  if (wanted.size === 0) return hosts;
  const { cables, find } = surveyOf(fleet, wanted);
  /** By host, then by port. */
  const claims = new Map<string, Map<string, Set<string>>>();
  for (const { near, port, far } of cables) {
    // A name that fits several hosts leads nowhere, which --peer tells at the end that lists it.
    const host = attempt([], () => find(far.host, near.dataCenter));
    if (!host || !far.port || near.name.includes('=')) continue;
    const ports = getOrMake(claims, hostKey(host.name), () => new Map());
    const onPort = getOrMake(ports, far.port, () => new Set());
    if (onPort.size < MOST_CLAIMS_ON_A_PORT) onPort.add(`${far.port}=${near.name}:${port}`);
  }
  return hosts.map((host) => {
    const ports = claims.get(hostKey(host.name));
    if (!ports) return host;
    return { ...host, settings: { ...host.settings, far_cable: [...ports.values()].flatMap((cables) => [...cables]) } };
  });
}

/** Counts the hosts with a far end that was not read, or a cable that could not be used. A summary would fold them away. */
export class CablingNotes {
  private readonly hosts = { cables: [] as string[], farEnds: [] as string[] };

  add({ host, notExamined }: Pick<CheckReport, 'host' | 'notExamined'>): void {
    const kinds = notExamined.filter(isCablingGap).map(({ what }) => (what === 'cabling' ? 'cables' : 'farEnds'));
    for (const kind of new Set(kinds)) this.hosts[kind].push(host);
  }

  list(): string[] {
    const on = (names: string[], what: string) =>
      names.length === 0
        ? []
        : `On ${plural(names.length, 'host')}, ${what}: ${clip(foldKeys(names.toSorted()), 200)}.`;
    return [
      on(this.hosts.farEnds, 'the far end of a link was not read'),
      on(this.hosts.cables, 'a cable contradicts another, or names a port that is not there'),
    ].flat();
  }
}
