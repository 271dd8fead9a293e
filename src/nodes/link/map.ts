import { foldNumbers } from '../../base/text.js';
import type { Node } from '../../checks/node.js';
import type { Status } from '../../checks/status.js';
import { walk } from '../../checks/walk.js';
import type { Port } from '../../readings/layout.js';
import { hardwarePort, portState } from '../../readings/port.js';
import { publishedPort } from '../../readings/published.js';
import type { Block, Cmd } from '../../tree/member.js';
import { linkWord } from '../device/link-state.js';
import type { PortNode } from '../device/port-node.js';
import { cell, fecText, speedText } from '../device/words.js';

export interface Hop {
  readonly label: string;
  readonly path: string;
  readonly status: Status;
}

/** The parts that carry a port, from the ASIC to the module, each with its status for this port. */
export function hopsOf(node: PortNode, statusOf: (node: Node, ports: readonly string[]) => Status | undefined): Hop[] {
  const { asicPort, gearbox, module } = node.parts;
  const lanes = (side: string): Node | undefined => node.tree.wiring.inLink(node.port, side);
  const below = (part: Node): string => part.path.replace(/^system\.(platform\.)?/, '').replace('.ports.', '.');
  const hops: [Node | undefined, Node | undefined, string][] = [
    [asicPort, lanes('iphy'), ''],
    [gearbox, lanes('xphy_sys'), ' system'],
    [gearbox, lanes('xphy_line'), ' line'],
    [module, module, ''],
  ];
  return hops.flatMap(([part, judged, side]) =>
    part && judged
      ? { label: below(part) + side, path: part.path, status: statusOf(judged, node.serves) ?? 'SKIP' }
      : [],
  );
}

function drawing(hops: readonly Hop[]): Block[] {
  return hops.length > 0 ? [hops.map(({ label, status }) => `[${label}: ${status}]`).join(' <-> ')] : [];
}

/** The share of a wider or narrower side's lanes that one of `count` lanes is wired to. */
function share(lanes: readonly number[] | undefined, index: number, count: number): number[] | undefined {
  return lanes?.slice(Math.floor((index * lanes.length) / count), Math.ceil(((index + 1) * lanes.length) / count));
}

function laneRows({ iphy, xphy, module }: Port) {
  return iphy.lanes.map((lane, index, { length }) => ({
    iphy: lane,
    xphySys: share(xphy?.sysLanes, index, length),
    xphyLine: share(xphy?.lineLanes, index, length),
    module: share(module?.lanes, index, length),
  }));
}

export const xphyMap: Cmd<PortNode> = {
  name: 'xphy_map',
  description: 'The wiring of the port, lane by lane, from the ASIC to the module, with the state of each hop.',
  owner: 'platform',
  async run(node) {
    const { port, paths } = node;
    const link = node.parts.intf.child('link') ?? node;
    const hops = hopsOf(node, (await walk([link], { brief: true })).statusOf);
    const { iphy, xphy, module } = port;
    const lanes = laneRows(port);
    const columns = [
      ['iphy', `ASIC ${iphy.chip ?? ''}`],
      ['xphySys', xphy && `gearbox ${xphy.gearbox.chip ?? ''} system`],
      ['xphyLine', xphy && `line (phy_id=0x${xphy.gearbox.id.toString(16)})`],
      ['module', module?.lanes && `module ${module.chip ?? ''}`],
    ] as const;
    const shown = columns.filter(([, title]) => title);
    const table = {
      head: shown.map(([, title]) => `${title}`.replace(/\s+/g, ' ').trim()),
      rows: lanes.map((row) => shown.map(([key]) => foldNumbers([row[key] ?? []].flat()))),
    };
    const data = {
      path: link.path,
      interface: port.name,
      profile: port.profile,
      iphy: { path: paths.asicPort, ...iphy },
      xphy: xphy && {
        path: paths.gearbox,
        chip: xphy.gearbox.chip,
        phyId: xphy.gearbox.id,
        sysLanes: xphy.sysLanes,
        lineLanes: xphy.lineLanes,
      },
      module: module && { path: paths.module, chip: module.chip, id: module.cage.id, lanes: module.lanes },
      lanes,
      hops,
    };
    return { data, blocks: [...drawing(hops), lanes.length > 0 ? table : "the port's lanes are not known"] };
  },
};

export const status: Cmd<PortNode> = {
  name: 'status',
  description: "The port's state and settings, and the state of each hop from the ASIC to the module.",
  owner: 'link',
  async run(node) {
    const walked = await walk([node.parts.intf], { brief: true });
    const hops = hopsOf(node, walked.statusOf);
    const state = node.known(portState);
    const link = linkWord(state, node.known(hardwarePort));
    const row = [
      node.port.name,
      link,
      cell(state?.speedMbps && speedText(state.speedMbps)),
      cell(state?.fec && fecText(state.fec)),
      cell(state?.description || undefined),
      walked.status,
    ];
    const causes = [...walked.rootCauses, ...walked.unknowns].map(({ path, summary }) => `${path}: ${summary}`);
    return {
      data: {
        path: node.path,
        interface: node.port.name,
        link,
        state: state && publishedPort(state),
        health: walked.status,
        hops,
      },
      blocks: [
        { head: ['port', 'link', 'speed', 'FEC', 'description', 'health'], rows: [row] },
        ...drawing(hops),
        ...causes,
      ],
      ...(link === 'unknown' && { status: 'UNKNOWN' }),
    };
  },
};
