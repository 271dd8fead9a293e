import { type Reading, read, unreadable } from '../../base/reading.js';
import type { PortState } from '../../readings/port.js';
import type { Runner } from '../../transport/runner.js';
import { evidenceOf, parseOutput } from '../parse-output.js';
import { countIn, type Json, listIn, objectIn, parseLooseJson, textIn } from './json.js';

/** One network interface as the kernel describes it. */
export interface Link {
  readonly name: string;
  readonly altNames: readonly string[];
  /** `ether`, `loopback`, `none` and so on. */
  readonly type?: string;
  /** `veth`, `bond`, `vlan` and so on. Hardware has none. */
  readonly kind?: string;
  readonly adminUp: boolean;
  readonly carrier: boolean;
  readonly dormant: boolean;
  readonly protoDown: boolean;
  readonly protoDownReasons: readonly string[];
  readonly mtu?: number;
  readonly alias?: string;
  readonly master?: string;
  readonly lag?: PortState['lag'];
  /** It has an address that someone gave it, or a VLAN or the like runs over it. */
  readonly configured: boolean;
  readonly peerElsewhere: boolean;
  readonly bus?: string;
  readonly busAddress?: string;
  /** The driver's name for the socket, such as `p3s1`, and the switch chip that it is on. */
  readonly portName?: string;
  readonly switchId?: string;
  readonly rxPackets?: number;
  readonly rxErrors?: number;
  readonly crcErrors?: number;
  readonly lengthErrors?: number;
  readonly overruns?: number;
  readonly txErrors?: number;
  readonly carrierChanges?: number;
  readonly atMs: number;
  readonly raw: Json;
}

const LACP_COLLECTING_AND_DISTRIBUTING = 0x30;

function lagOf(row: Json): PortState['lag'] {
  const name = textIn(row.master);
  const { info_slave_kind: kind, info_slave_data: data } = objectIn(row.linkinfo);
  if (name === undefined || (kind !== 'bond' && kind !== 'team')) return undefined;
  const { state, mii_status: monitor, ad_actor_oper_port_state: lacp } = objectIn(data);
  if (monitor === undefined) return { name };
  if (monitor !== 'UP') return { name, active: false };
  if (typeof lacp === 'number') {
    const passes = (lacp & LACP_COLLECTING_AND_DISTRIBUTING) === LACP_COLLECTING_AND_DISTRIBUTING;
    return { name, active: state === 'ACTIVE' && passes };
  }
  // Without LACP a backup member is a standby by design, which is no fault.
  return state === 'ACTIVE' ? { name, active: true } : { name };
}

function linkOf(row: Json, lowerNames: ReadonlySet<unknown>, atMs: number): Link {
  const name = textIn(row.ifname);
  if (name === undefined || !Array.isArray(row.flags)) throw new Error('an interface has no name or no flags');
  const statistics = objectIn(row.stats64 ?? row.stats);
  const [rx, tx] = [objectIn(statistics.rx), objectIn(statistics.tx)];
  return {
    name,
    altNames: listIn(row.altnames).flatMap((altName) => textIn(altName) ?? []),
    type: textIn(row.link_type),
    kind: textIn(objectIn(row.linkinfo).info_kind),
    // NO-CARRIER is printed only for an interface that is up.
    adminUp: row.flags.includes('UP') || row.flags.includes('NO-CARRIER'),
    carrier: row.flags.includes('LOWER_UP'),
    dormant: row.operstate === 'DORMANT',
    protoDown: row.proto_down === true,
    protoDownReasons: listIn(row.proto_down_reason).flatMap((reason) => textIn(reason) ?? []),
    mtu: countIn(row.mtu),
    alias: textIn(row.ifalias),
    master: textIn(row.master),
    lag: lagOf(row),
    configured: lowerNames.has(name) || listIn(row.addr_info).some((address) => objectIn(address).scope !== 'link'),
    peerElsewhere: row.link_netnsid !== undefined,
    bus: textIn(row.parentbus),
    busAddress: textIn(row.parentdev),
    portName: textIn(row.phys_port_name),
    switchId: textIn(row.phys_switch_id),
    rxPackets: countIn(rx.packets),
    rxErrors: countIn(rx.errors),
    crcErrors: countIn(rx.crc_errors),
    lengthErrors: countIn(rx.length_errors),
    overruns: countIn(rx.over_errors),
    txErrors: countIn(tx.errors),
    carrierChanges: countIn(tx.carrier_changes),
    atMs,
    raw: row,
  };
}

function parseLinks(stdout: string, atMs: number): ReadonlyMap<string, Link> {
  const rows = listIn(parseLooseJson(stdout)).map(objectIn);
  if (rows.length === 0) throw new Error('no interface is listed, not even the loopback');
  const lowerNames = new Set(rows.map((row) => row.link));
  return new Map(rows.map((row) => linkOf(row, lowerNames, atMs)).map((link) => [link.name, link]));
}

/** Every interface, by name, from one command. */
export function readLinks(runner: Runner): Promise<Reading<ReadonlyMap<string, Link>>> {
  return runner.once('linux links', async () => {
    // The second -s adds the count of carrier changes.
    const ran = await runner.read({ id: 'linux.links', argv: ['ip', '-j', '-d', '-s', '-s', 'address', 'show'] });
    if (ran.code !== 0 && /Option "-j" is unknown|BusyBox/.test(ran.stderr)) {
      return unreadable('this ip prints no JSON: iproute2 4.15 or later is needed', evidenceOf(ran));
    }
    return parseOutput(ran, (stdout) => parseLinks(stdout, ran.atMs));
  });
}

export async function readLink(runner: Runner, name: string): Promise<Reading<Link>> {
  const links = await readLinks(runner);
  if (links.status !== 'READ') return links;
  const link = links.value.get(name);
  if (!link) return unreadable(`ip no longer lists ${name}`, links.evidence);
  return read(
    link,
    links.evidence.map(({ command }) => ({ command, text: () => JSON.stringify(link.raw) })),
  );
}
