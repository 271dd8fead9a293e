import { type Capability, capability } from '../causes/capability.js';
import { type Demands, explain } from '../causes/explain.js';
import { allOf, anyOf, type Failure, type Thing, thing } from '../causes/graph.js';
import type { RootCause } from '../checks/report.js';
import { parseCable, sameHost } from '../readings/neighbour.js';
import type { Outcome } from './checker.js';
import { falloutOf } from './first-release-fallout.js';
import type { FleetHost } from './fleet.js';

// The edges between a server and its switches.

type Word = NonNullable<RootCause['takesAway']>[number];

const CAPABILITIES: Readonly<Record<Word, Capability>> = {
  light: capability('light'),
  link: capability('link'),
  forwarding: capability('forwarding'),
};

interface HostFailure extends Failure {
  readonly host: string;
}

function failureOn({ name }: FleetHost, takesAway: readonly Word[] = []): HostFailure {
  return { host: name, status: 'FAIL', takesAway: takesAway.map((word) => CAPABILITIES[word]), requires: new Set() };
}

/** What is kept of a switch for its servers' sake. */
export interface SwitchFailures {
  readonly host: FleetHost;
  readonly ofWholeSwitch: Thing<HostFailure>;
  readonly byPort: ReadonlyMap<string, readonly HostFailure[]>;
}

/** A host that refuses a connection or a login is alive, and so is the way to it. */
function isSilent({ failure }: Outcome): boolean {
  return failure === 'timeout' || failure === 'other';
}

export function failuresOfSwitch(host: FleetHost, outcome: Outcome): SwitchFailures {
  const causes = outcome.entry.rootCauses.map((cause) => ({ ...falloutOf(cause), affects: cause.affects }));
  const whole = isSilent(outcome) ? [failureOn(host, ['light', 'link', 'forwarding'])] : [];
  // The ASIC keeps its links without the agent, but nothing answers ARP.
  if (causes.some(({ takesAway }) => takesAway?.includes('forwarding'))) whole.push(failureOn(host, ['forwarding']));
  const onPort = (port: string): HostFailure[] =>
    causes.filter(({ affects }) => affects.includes(port)).map(({ takesAway }) => failureOn(host, takesAway));
  const down = outcome.entry.ports.filter(({ link }) => link === 'down');
  return { host, ofWholeSwitch: thing(whole), byPort: new Map(down.map(({ name }) => [name, onPort(name)])) };
}

/** The cables between a switch and a server, from the expected cabling of either. */
function cablesBetween(tor: FleetHost, server: FleetHost): { tor?: string; server?: string }[] {
  const toward = (near: FleetHost, far: FleetHost) =>
    (near.settings?.cable ?? []).flatMap((cable) => {
      const { port, far: end } = parseCable(cable);
      return sameHost(end.host, far.name) ? [[port, end.port]] : [];
    });
  return [
    ...toward(tor, server).map(([near, far]) => ({ tor: near, server: far })),
    ...toward(server, tor).map(([near, far]) => ({ tor: far, server: near })),
  ];
}

/** The way from one of the server's ports, or from any, through one switch. None, if its cables go elsewhere. */
function wayThrough(tor: SwitchFailures, server: FleetHost, port?: string): Thing<HostFailure>[] {
  const cables = cablesBetween(tor.host, server);
  if (cables.length === 0) return [tor.ofWholeSwitch];
  const own = cables.filter((cable) => port === undefined || (cable.server ?? port) === port);
  const ends = own.map((cable) => thing(tor.byPort.get(cable.tor ?? '') ?? []));
  return ends.length > 0 ? [thing([], allOf(tor.ofWholeSwitch), anyOf(...ends))] : [];
}

/** Whether all that is wrong with a host could come from outside it. */
export function mayBeUpstream(outcome: Outcome): boolean {
  const { rootCauses, ports } = outcome.entry;
  const isUp = (port: string): boolean => ports.some(({ name, link }) => name === port && link === 'up');
  const isLostLink = (cause: RootCause): boolean => falloutOf(cause).needs !== undefined && !cause.affects.some(isUp);
  return isSilent(outcome) || (rootCauses.length > 0 && rootCauses.every(isLostLink));
}

/** The switch that accounts for all of a server's trouble, if one does. One that was not checked is `undefined`. */
export function upstreamCause(
  server: FleetHost,
  outcome: Outcome,
  switches: readonly (SwitchFailures | undefined)[],
): string | undefined {
  const waysFrom = (port?: string) =>
    switches.flatMap((tor) => (tor ? wayThrough(tor, server, port) : thing<HostFailure>([])));
  const wanting = (...words: Word[]) => new Set(words.map((word) => CAPABILITIES[word]));
  // A server is reached by any of its switches. One port's cable goes to one of them, whichever that is.
  const demands: Demands<HostFailure> = isSilent(outcome)
    ? [[{ ...anyOf(...waysFrom()), capabilities: wanting('link', 'forwarding') }]]
    : outcome.entry.rootCauses.flatMap((cause) =>
        cause.affects.map((port) => [
          { ...allOf(...waysFrom(port)), capabilities: wanting(falloutOf(cause).needs ?? 'link') },
        ]),
      );
  const trouble = failureOn(server);
  return explain([trouble], (failure) => (failure === trouble ? demands : [])).get(trouble)?.by?.host;
}
