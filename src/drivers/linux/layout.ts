import { groupBy } from '../../base/collections.js';
import { globToRegExp } from '../../base/glob.js';
import { valueIn } from '../../base/reading.js';
import { clip, oneLine, plural } from '../../base/text.js';
import type { Cage, Layout, Port } from '../../readings/layout.js';
import type { Runner } from '../../transport/runner.js';
import { parseOutput } from '../parse-output.js';
import { readCageless } from './ethtool.js';
import { countIn, objectIn, parseLooseJson } from './json.js';
import { type Link, readLinks } from './links.js';

export interface LinuxLayout {
  readonly layout: Layout;
  /** The ports that are hardware. */
  readonly physical: ReadonlySet<string>;
  readonly managementInterface?: string;
}

/** devlink's names: `p3` is a socket, `p3s1` a part of a split one, and `l1p3` is on a line card. */
const SOCKET = /^((?:l\d{1,3})?p(\d{1,4}))(?:s(\d{1,2}))?$/;
/** The host's end of a virtual function that belongs to a guest. */
const REPRESENTOR = /^(c\d+)?pf\d+((vf|sf)\d+)?$/;
/** How container runtimes and their network plug-ins name the host's end of a veth. */
const CONTAINER_VETH = /^(veth|cali|lxc|eni|azv|gke)[0-9a-f]{7,}$/;
/** Cumulus's names for its front panel: `swp3` is a socket, and `swp3s1` a part of a split one. */
const FRONT_PANEL = /^sw(p(\d{1,4}))(?:s(\d{1,2}))?$/;
/** Every kind that the kernel makes in software. Any other is some driver's hardware, as `dsa` and `sx_netdev` are. */
const VIRTUAL_KINDS = new Set(
  `amt bareudp batadv bond bridge dummy erspan geneve gre gretap gtp hsr ifb ip6erspan ip6gre ip6gretap ip6tnl ipip ipvlan
  ipvtap macsec macvlan macvtap netdevsim netkit nlmon openvswitch ovpn pfcp ppp sit team tun vcan veth virt_wifi vlan vrf
  vsockmon vti vti6 vxcan vxlan wireguard xfrm`.split(/\s+/),
);
const VIRTUAL_BUSES = ['virtio', 'vmbus', 'xen'];
const MOST_PORTS_ON_A_NIC = 4;
const UNSET_PRODUCT = /^(to be filled|default string|system product name|not specified|none$)/i;

function isPhysical(link: Link): boolean {
  const hardware =
    link.type === 'ether' &&
    (!VIRTUAL_KINDS.has(link.kind ?? '') || (link.kind === 'tun' && FRONT_PANEL.test(link.name)));
  return hardware && !REPRESENTOR.test(link.portName ?? '');
}

/** Bridges, VLANs and tunnels only repeat the state of what is under them, and containers come and go. */
function isPort(link: Link): boolean {
  if (isPhysical(link) || link.lag) return true;
  const leadsToContainer = link.peerElsewhere && (link.master !== undefined || CONTAINER_VETH.test(link.name));
  return link.kind === 'veth' && !leadsToContainer;
}

function chipOf(link: Link): string {
  return `${link.switchId} ${link.busAddress}`;
}

/** A NIC has a switch id too, so it takes more sockets than any NIC has. */
function switchPortsOf(physical: readonly Link[]): Link[] {
  const onChips = physical.filter((link) => link.switchId && SOCKET.test(link.portName ?? ''));
  const chips = groupBy(onChips, chipOf).filter((ports) => ports.length > MOST_PORTS_ON_A_NIC);
  const named = physical.filter((link) => FRONT_PANEL.test(link.name) && link.kind && link.kind !== 'dsa');
  return [...new Set([...chips.flat(), ...named])];
}

/** A switch's NIC that is not on the chip. Under DSA that one leads to the chip instead, and is no way in. */
function managementOf(physical: readonly Link[], switchPorts: readonly Link[]): Link | undefined {
  if (switchPorts.length === 0 || switchPorts.some(({ kind }) => kind === 'dsa')) return undefined;
  return physical.find((link) => !link.switchId && !switchPorts.includes(link) && link.configured);
}

function socketOf(link: Link): { key: string; number?: number; part?: number } {
  const [, socket, number, part] = SOCKET.exec(link.portName ?? '') ?? FRONT_PANEL.exec(link.name) ?? [];
  if (socket === undefined) return { key: link.name };
  if (part === undefined) return { key: link.name, number: Number(number) };
  return { key: `${chipOf(link)} ${socket}`, number: Number(number), part: Number(part) };
}

/** A switch's cages take the numbers on its front panel. All others are counted in the order of their bus addresses. */
function cagesByPort(caged: readonly Link[], switchPorts: ReadonlySet<Link>): Map<Link, Cage> {
  const order = (link: Link): string => `${link.busAddress ?? ''} ${link.name}`;
  const sorted = [...caged].sort((a, b) => (order(a) < order(b) ? -1 : 1));
  const sockets = groupBy(sorted, (link) => socketOf(link).key);
  const labels = sockets.map(([link]) => (link && switchPorts.has(link) ? socketOf(link).number : undefined));
  const printed = labels.filter((label) => label !== undefined);
  const usable = new Set(printed).size === printed.length;
  let last = usable ? Math.max(0, ...printed) : 0;
  const cages = new Map<Link, Cage>();
  sockets.forEach((links, index) => {
    const number = (usable ? labels[index] : undefined) ?? ++last;
    const cage = { number, id: number };
    for (const link of links) cages.set(link, cage);
  });
  return cages;
}

async function readLaneCounts(runner: Runner): Promise<ReadonlyMap<unknown, number | undefined>> {
  const counts = parseOutput(
    await runner.read({ id: 'linux.devlink-ports', argv: ['devlink', '-j', 'port', 'show'] }),
    (stdout) => {
      const ports = Object.values(objectIn(objectIn(parseLooseJson(stdout)).port)).map(objectIn);
      return new Map(ports.map((port) => [port.netdev, countIn(port.lanes)]));
    },
  );
  return valueIn(counts) ?? new Map();
}

async function readModel(runner: Runner): Promise<string> {
  // A machine has one of the two files at most, so the command always fails in part.
  const ran = await runner.read({
    id: 'linux.model',
    argv: ['cat', '/sys/class/dmi/id/product_name', '/proc/device-tree/model'],
  });
  const product = oneLine(clip(ran.stdout.split(/[\n\0]/, 1)[0] ?? '', 60));
  return product === '' || UNSET_PRODUCT.test(product) ? 'linux' : product;
}

function sliceOf(link: Link, laneCount: number | undefined): number[] | undefined {
  const { part } = socketOf(link);
  if (part === undefined || !laneCount || (part + 1) * laneCount > 8) return undefined;
  return Array.from({ length: laneCount }, (_, lane) => part * laneCount + lane);
}

/** The structure of a Linux host, in one round trip and without root. */
export async function readLayout(runner: Runner, extraPorts: readonly string[]): Promise<LinuxLayout> {
  const [links, cageless, laneCounts, model] = await Promise.all([
    readLinks(runner),
    readCageless(runner),
    readLaneCounts(runner),
    readModel(runner),
  ]);
  const all = [...(valueIn(links)?.values() ?? [])].filter((link) => link.type !== 'loopback');
  const patterns = extraPorts.map((pattern) => ({ pattern, matches: globToRegExp(pattern) }));
  const wanted = (link: Link): boolean => isPort(link) || patterns.some(({ matches }) => matches.test(link.name));
  const unmatched = patterns
    .filter(({ matches }) => !all.some(({ name }) => matches.test(name)))
    .map(({ pattern }) => pattern);
  // In a container the only interface may be a macvlan or the like.
  const chosen = all.some(wanted) ? all.filter(wanted) : all;
  const physical = chosen.filter(isPhysical);
  const switchPorts = new Set(switchPortsOf(physical));
  const caged = physical.filter((link) => !cageless.has(link.name) && !VIRTUAL_BUSES.includes(link.bus ?? ''));
  const cages = cagesByPort(caged, switchPorts);

  const notes: string[] = [];
  const ports = chosen.map((link): Port => {
    const cage = cages.get(link);
    const lanes = sliceOf(link, laneCounts.get(link.name));
    const share = lanes
      ? undefined
      : { position: socketOf(link).part ?? 0, ports: caged.filter((other) => cages.get(other) === cage).length };
    return { name: link.name, aliases: link.altNames, iphy: { lanes: [] }, module: cage && { cage, lanes, share } };
  });
  const leftOut = all.filter((link) => link.adminUp && link.kind !== 'bond' && !wanted(link)).length;
  const gaps = [{ what: 'power supplies', why: 'Linux has no common way to list them' }];
  if (ports.length === 0) gaps.push({ what: 'links', why: 'the host has no interface but its loopback' });
  if (leftOut > 0 && chosen !== all) {
    gaps.push({ what: 'virtual interfaces', why: 'they are no ports unless -n extra_ports names them' });
    notes.push(`not checked: ${plural(leftOut, 'virtual interface')} (bridges, VLANs, tunnels, containers)`);
  }

  return {
    layout: {
      root: switchPorts.size > 0 ? 'tor' : 'server',
      os: 'linux',
      model,
      notes,
      gaps,
      incomplete:
        links.status !== 'READ'
          ? `the interfaces could not be listed: ${links.reason}`
          : unmatched.length > 0
            ? `extra_ports: no interface matches ${clip(unmatched.join(', '), 200)}`
            : undefined,
      asics: [],
      pims: [],
      cages: [...new Set(cages.values())].sort((a, b) => a.number - b.number),
      gearboxes: [],
      ports,
      psus: [],
      fans: [],
    },
    physical: new Set(physical.map((link) => link.name)),
    managementInterface: managementOf(physical, [...switchPorts])?.name,
  };
}
