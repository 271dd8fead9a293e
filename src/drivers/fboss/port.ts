import { notOffered, type Reading, read, valueIn } from '../../base/reading.js';
import type { Port } from '../../readings/layout.js';
import type { Flaps, Lldp, Neighbour, PortState } from '../../readings/port.js';
import { listedBy, parseRow, type Rows, type Source, type Table, tableWith } from './fboss2.js';
import { counter, flag, type Json, number, objects, oneOf, optional, text } from './json.js';
import { fecOfProfile } from './profiles.js';

export const PORTS: Table = { object: 'port', alwaysWhole: true, entries: listedBy('portEntries', 'name') };
const INTERFACES: Table = { object: 'interface', entries: listedBy('interfaces', 'name') };
const NEIGHBOURS: Table = { object: 'lldp', entries: listedBy('lldpEntries', 'localPort') };
export const FLAPS: Table = {
  object: 'interface',
  command: 'flaps',
  entries: listedBy('flap_counters', 'interfaceName'),
};

const LAG_MEMBERS: Table = {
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

const isEnabled = (entry: Json): boolean => oneOf(entry, 'adminState', 'Enabled', 'Disabled') === 'Enabled';

function parsePort(entry: Json, port: Port): PortState {
  const linkUp = oneOf(entry, 'linkState', 'Up', 'Down') === 'Up';
  const gigabits = Number(/^(\d{1,5})G$/.exec(text(entry, 'speed'))?.[1]);
  if (Number.isNaN(gigabits)) throw new Error('expected a speed such as 100G');
  // fboss2 cuts the speed to whole gigabits.
  const exact = port.profile && Math.floor(port.profile.speedMbps / 1000) === gigabits;
  const errors = optional(text, entry, 'activeErrors');
  return {
    adminUp: isEnabled(entry),
    linkUp,
    speedMbps: exact ? port.profile.speedMbps : gigabits * 1000 || undefined,
    fec: fecOfProfile(text(entry, 'profileId')) ?? port.profile?.fec,
    downReason: linkUp || errors === '--' ? undefined : errors || undefined,
    noModule: (!port.module && entry.tcvrPresent === '') || undefined,
  };
}

/** `expectedPeer` is the configured neighbour, or else fboss2's guess from the description: any second word. */
function expectedNeighbour(description: string, heard: Json | undefined): Neighbour | undefined {
  const configured = heard?.expectedPeer;
  const [, host, port] = PEER_AND_PORT.exec(description) ?? [];
  if (typeof configured === 'string' && !description.includes(configured)) return { host: configured };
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
  }));
  // These say whether the port is expected to work. Only an enabled, fitted port that is down fails without them.
  const fitted = valueIn(ports)?.byPort.get(name)?.tcvrPresent === 'Present';
  if (!state.value.adminUp || state.value.linkUp || !fitted) {
    if (settings.status === 'UNKNOWN') return settings;
    if (lag.status === 'UNKNOWN') return lag;
  }
  const { description = '', mtu } = valueIn(settings) ?? {};
  const configured = {
    mtu,
    description: description || undefined,
    lag: valueIn(lag),
    expectedNeighbour: expectedNeighbour(description, valueIn(neighbours)?.byPort.get(name)),
  };
  return read(Object.assign(state.value, configured), state.evidence.concat(settings.evidence, lag.evidence));
}

export async function readLldp(source: Source, { name }: Port): Promise<Reading<Lldp>> {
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
