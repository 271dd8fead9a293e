import { notApplicable, notOffered, type Reading, read, valueIn } from '../../base/reading.js';
import type { Complaint } from '../../readings/box.js';
import type { Port } from '../../readings/layout.js';
import type { Flaps, Lldp, Neighbour, PortState } from '../../readings/port.js';
import { isInternal, listedBy, parseRow, type Rows, type Source, type Table, tableWith } from './fboss2.js';
import { counter, flag, type Json, number, objects, oneOf, optional, text } from './json.js';
import { fecOfProfile, speedOfProfile } from './profiles.js';

export const PORTS: Table = {
  id: 'fboss.show-port',
  object: 'port',
  alwaysWhole: true,
  entries: listedBy('portEntries', 'name'),
};
const INTERFACES: Table = { id: 'fboss.show-interface', object: 'interface', entries: listedBy('interfaces', 'name') };
const NEIGHBOURS: Table = { id: 'fboss.show-lldp', object: 'lldp', entries: listedBy('lldpEntries', 'localPort') };
export const FLAPS: Table = {
  id: 'fboss.show-interface-flaps',
  object: 'interface',
  command: 'flaps',
  entries: listedBy('flap_counters', 'interfaceName'),
};

const LAG_MEMBERS: Table = {
  id: 'fboss.show-aggregate-port',
  object: 'aggregate-port',
  alwaysWhole: true,
  entries: (model) =>
    new Map(
      objects(model, 'aggregatePortEntries').flatMap((lag) =>
        objects(lag, 'members').map((member) => [text(member, 'name'), { ...member, lag: lag.name }] as const),
      ),
    ),
};

/** FBOSS's convention for a description: `fsw001.p062:eth4/1/1`. */
const PEER_AND_PORT = /^([\w.-]{1,253}):((?:eth?|fab|Ethernet|swp)\d[\d/]{0,16})$/;

/** Its other one: `u-013: ssw013.s001 (F=spine:L=d-050)`. */
const PEER_AND_ROLE = /^[ud]-\d{1,4}: ([\w.-]{1,253}) \(/;
/** The agent's own verdict on the cabling. */
const MISCABLED = 'MISMATCHED_NEIGHBOR';
const STEPS: Readonly<Record<string, string>> = {
  ERROR_DISABLE_LOOP_DETECTED: 'The port is cabled back to this switch. Move the cable, and enable the port again.',
  LINK_DISABLED_BY_FIRMWARE: "Read why in the agent's log, check the link for errors, and enable the port again.",
  LANE_SWAP_DETECTED: 'Check the polarity of the fibre, and the order of its strands.',
  MISSING_EXPECTED_NEIGHBOR: "Add the port's expected neighbour to the configuration, or move the cable.",
};

function errorsOf(entry: Json): string[] {
  const errors = optional(text, entry, 'activeErrors');
  if (errors === '') throw new Error('expected -- or a list in "activeErrors"');
  return errors && errors !== '--' ? errors.split(',') : [];
}

const isEnabled = (entry: Json): boolean => oneOf(entry, 'adminState', 'Enabled', 'Disabled') === 'Enabled';

function parsePort(entry: Json, port: Port): PortState {
  const linkUp = oneOf(entry, 'linkState', 'Up', 'Down') === 'Up';
  const gigabits = Number(/^(\d{1,5})G$/.exec(text(entry, 'speed'))?.[1]);
  if (Number.isNaN(gigabits)) throw new Error('expected a speed such as 100G');
  const planned = [speedOfProfile(text(entry, 'profileId')), port.profile?.speedMbps];
  const exact = planned.find((speed) => speed && Math.floor(speed / 1000) === gigabits);
  return {
    adminUp: isEnabled(entry),
    linkUp,
    speedMbps: exact ?? (gigabits * 1000 || undefined),
    fec: fecOfProfile(text(entry, 'profileId')) ?? port.profile?.fec,
    downReason: (!linkUp && errorsOf(entry).join()) || undefined,
    miscabled: errorsOf(entry).includes(MISCABLED) || undefined,
    noModule: (!port.module && entry.tcvrPresent === '') || undefined,
    unused: isInternal(port.name) || undefined,
  };
}

/** All of a rack's downlinks share one subnet, cabled or not, so only a link's own subnet marks a port as in use. */
function isPointToPoint(prefix: Json): boolean {
  const length = number(prefix, 'prefixLength');
  return text(prefix, 'ip').includes(':') ? length === 126 || length === 127 : length === 30 || length === 31;
}

/** Where none is configured, fboss2 makes an `expectedPeer` of one or two pieces of the description. */
function isGuess(peer: string, description: string): boolean {
  return peer.split('.').every((piece) => description.includes(piece));
}

function expectedNeighbour(description: string, heard: Json | undefined): Neighbour | undefined {
  const configured = heard?.expectedPeer;
  if (typeof configured === 'string' && !isGuess(configured, description)) return { host: configured };
  const [, host, port] = PEER_AND_PORT.exec(description) ?? PEER_AND_ROLE.exec(description) ?? [];
  return host === undefined ? undefined : { host, port };
}

function parseLag(rows: Reading<Rows>, name: string): Reading<PortState['lag']> {
  if (rows.status === 'READ' && !rows.value.byPort.has(name)) return read(undefined);
  return parseRow(rows, name, (member) => ({ name: text(member, 'lag'), active: flag(member, 'isUp') }));
}

export async function readPort(source: Source, port: Port): Promise<Reading<PortState>> {
  const { name } = port;
  const [ports, interfaces, lags, neighbours] = await Promise.all([
    tableWith(source, PORTS, name),
    tableWith(source, INTERFACES, name),
    tableWith(source, LAG_MEMBERS, name),
    tableWith(source, NEIGHBOURS, name),
  ]);
  const state = parseRow(ports, name, (entry) => parsePort(entry, port));
  if (state.status !== 'READ') return state;
  const lag = parseLag(lags, name);
  const settings = parseRow(interfaces, name, (entry) => ({
    description: text(entry, 'description'),
    mtu: optional(number, entry, 'mtu'),
    inUse: optional(objects, entry, 'prefixes')?.some(isPointToPoint) || undefined,
  }));
  // These say whether the port is expected to work. Only an enabled, fitted port that is down fails without them.
  const fitted = valueIn(ports)?.byPort.get(name)?.tcvrPresent === 'Present';
  if (!state.value.adminUp || state.value.linkUp || !fitted) {
    if (settings.status === 'UNKNOWN') return settings;
    if (lag.status === 'UNKNOWN') return lag;
  }
  const { description = '', mtu, inUse } = valueIn(settings) ?? {};
  const configured = {
    mtu,
    inUse,
    description: description || undefined,
    lag: valueIn(lag),
    expectedNeighbour: expectedNeighbour(description, valueIn(neighbours)?.byPort.get(name)),
  };
  return read(Object.assign(state.value, configured), state.evidence.concat(settings.evidence, lag.evidence));
}

export async function readPortComplaints(source: Source, { name }: Port): Promise<Reading<readonly Complaint[]>> {
  const rows = await tableWith(source, PORTS, name);
  if (valueIn(rows)?.byPort.get(name)?.activeErrors === undefined && rows.status === 'READ') {
    return notOffered('this fboss2 lists no errors for a port', rows.evidence);
  }
  return parseRow(rows, name, (entry) =>
    errorsOf(entry)
      .filter((error) => error !== MISCABLED)
      .map((error) => ({
        text: `the agent has ${isEnabled(entry) ? 'an error on' : 'disabled'} the port: ${error}`,
        action: Object.hasOwn(STEPS, error) ? (STEPS[error] as string) : "Read the agent's log for this port.",
      })),
  );
}

export async function readLldp(source: Source, { name }: Port): Promise<Reading<Lldp>> {
  if (isInternal(name)) return notApplicable('LLDP does not run on internal ports');
  const rows = await tableWith(source, NEIGHBOURS, name);
  if (rows.status === 'UNKNOWN' && rows.reason.includes('lldpMgr is not configured')) {
    return notOffered('the agent runs without LLDP', rows.evidence);
  }
  if (rows.status === 'READ' && !rows.value.byPort.has(name)) return read({}, [{ command: rows.value.ran.line }]);
  return parseRow(rows, name, (entry) => ({
    neighbour: { host: text(entry, 'systemName'), port: text(entry, 'remotePort') || undefined },
  }));
}

export function parseFlaps(entry: Json): Flaps {
  return { total: counter(entry, 'totalFlaps'), last10Min: counter(entry, 'tenMinute') };
}

export async function readFlaps(source: Source, { name }: Port): Promise<Reading<Flaps>> {
  return parseRow(await tableWith(source, FLAPS, name), name, parseFlaps);
}
