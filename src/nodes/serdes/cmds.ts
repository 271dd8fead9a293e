import { valueIn } from '../../base/reading.js';
import type { LaneSide } from '../../readings/layout.js';
import { laneState } from '../../readings/port.js';
import { laneNumbers, lanesOn, type PortLane } from '../../readings/subjects.js';
import type { Cmd, CmdOutput } from '../../tree/member.js';
import type { PortNode } from '../device/port-node.js';
import { unreadOutput } from '../device/unread-output.js';
import { cell } from '../device/words.js';

const HEAD = ['lane', 'signal', 'CDR lock', 'PLL lock', 'SNR, dB', 'peak', 'VGA', 'ppm'];

/** Lanes as a table, after the vendor's own text where `raw` is set. */
async function showLanes({ path, tree }: PortNode, shown: readonly PortLane[], raw: boolean): Promise<CmdOutput> {
  const readings = await Promise.all(shown.map((lane) => tree.readings.read(laneState, { lane })));
  const unread = readings.find((reading) => reading.status !== 'READ');
  if (unread) return unreadOutput(path, unread);
  if (shown.length === 0)
    return unreadOutput(path, { status: 'SKIP', reason: 'its lanes are not known', evidence: [] });
  const lanes = shown.map(({ port, side, index }, at) => ({
    lane: laneNumbers(port, side)[index],
    ...(readings[at] && valueIn(readings[at])),
  }));
  const texts = raw ? readings.flatMap(({ evidence }) => evidence.flatMap(({ text }) => text?.().trimEnd() ?? [])) : [];
  const rows = lanes.map((of) =>
    [of.lane, of.signalDetect, of.cdrLock, of.pllLock, of.snrDb, of.peak, of.vga, of.ppm].map(cell),
  );
  const distinct = [...new Set(texts)];
  return { data: { path, lanes, ...(raw && { raw: distinct }) }, blocks: [...distinct, { head: HEAD, rows }] };
}

type LaneNode = PortNode & { readonly lane: PortLane };

function laneCmd(name: string, owner: string, description: string, raw: boolean): Cmd<LaneNode> {
  return { name, owner, description, run: (node) => showLanes(node, [node.lane], raw) };
}

const GEARBOX_CMDS = [
  laneCmd('lwdsc', 'gearbox', "The lane's diagnostic dump as the vendor prints it, and what it decodes to.", true),
  laneCmd('summary', 'gearbox', "The lane's signal, locks and tuning on one line.", false),
];

export const LANE_CMDS: Readonly<Record<LaneSide, readonly Cmd<LaneNode>[]>> = {
  iphy: [laneCmd('dsc', 'asic', "The lane's SerDes diagnostics as the vendor prints them, and decoded.", true)],
  xphy_sys: GEARBOX_CMDS,
  xphy_line: GEARBOX_CMDS,
};

export const portDsc: Cmd<PortNode> = {
  name: 'dsc',
  description: "The SerDes diagnostics of all the port's ASIC lanes.",
  owner: 'asic',
  run: (node) => showLanes(node, lanesOn(node.port, 'iphy'), true),
};
