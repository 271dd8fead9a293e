import { valueIn } from '../../base/reading.js';
import type { LaneSide } from '../../readings/layout.js';
import type { Cmd, CmdOutput } from '../../tree/member.js';
import { unreadOutput } from '../unread-output.js';
import { cell } from '../words.js';
import type { LaneNode } from './node.js';

const HEAD = ['lane', 'signal', 'CDR lock', 'PLL lock', 'SNR, dB', 'peak', 'VGA', 'ppm'];

/** Lanes as a table, after the vendor's own text where `raw` is set. */
export async function showLanes(path: string, nodes: readonly LaneNode[], raw: boolean): Promise<CmdOutput> {
  const readings = await Promise.all(nodes.map(({ lane }) => lane.done));
  const unread = readings.find((reading) => reading.status !== 'READ');
  if (unread) return unreadOutput(path, unread);
  if (nodes.length === 0)
    return unreadOutput(path, { status: 'SKIP', reason: 'its lanes are not known', evidence: [] });
  const lanes = nodes.map((node, index) => ({ lane: node.number, ...valueIn(readings[index] ?? node.lane.reading) }));
  const texts = raw ? readings.flatMap(({ evidence }) => evidence.flatMap(({ text }) => text?.().trimEnd() ?? [])) : [];
  const rows = lanes.map((of) =>
    [of.lane, of.signalDetect, of.cdrLock, of.pllLock, of.snrDb, of.peak, of.vga, of.ppm].map(cell),
  );
  const distinct = [...new Set(texts)];
  return { data: { path, lanes, ...(raw && { raw: distinct }) }, blocks: [...distinct, { head: HEAD, rows }] };
}

function laneCmd(name: string, owner: string, description: string, raw: boolean): Cmd<LaneNode> {
  return { name, owner, description, run: (node) => showLanes(node.path, [node], raw) };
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
