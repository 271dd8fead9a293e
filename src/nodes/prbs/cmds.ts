import { parseDuration } from '../../base/duration.js';
import { InputError } from '../../base/errors.js';
import { notOffered } from '../../base/reading.js';
import { type Status, worse } from '../../checks/status.js';
import type { PrbsPoint } from '../../readings/device.js';
import { defineLimit } from '../../schema/limit.js';
import type { Cmd, CmdContext, CmdOutput } from '../../tree/member.js';
import { linkState } from '../device/link-state.js';
import type { PortNode } from '../device/port-node.js';
import { unreadOutput } from '../device/unread-output.js';
import { testSegment } from './segment.js';

export const PRBS_BER_FAIL = defineLimit(
  'link.prbs_ber_fail',
  1e-5,
  'A segment fails its PRBS test above this bit error ratio',
);

type Segment = readonly [from: PrbsPoint, to: PrbsPoint];

const TO_GEARBOX: Segment = ['asic', 'xphy_sys'];
const FROM_GEARBOX: Segment = ['xphy_sys', 'asic'];
const WITH_GEARBOX: readonly Segment[] = [
  TO_GEARBOX,
  FROM_GEARBOX,
  ['xphy_line', 'module_sys'],
  ['module_sys', 'xphy_line'],
];
const WITHOUT_GEARBOX: readonly Segment[] = [
  ['asic', 'module_sys'],
  ['module_sys', 'asic'],
];

const POINT_NAMES: Readonly<Record<PrbsPoint, string>> = {
  asic: 'ASIC',
  xphy_sys: 'gearbox system side',
  xphy_line: 'gearbox line side',
  module_sys: 'module',
};

function partAt({ paths }: PortNode, point: PrbsPoint): string | undefined {
  return point === 'asic' ? paths.asicPort : point === 'module_sys' ? paths.module : paths.gearbox;
}

async function refuseLiveLink(node: PortNode): Promise<void> {
  const link = await node.read(linkState);
  if (link.status === 'READ' && !link.value) return;
  const why = link.status === 'READ' ? 'is up' : `may be up (${link.reason})`;
  throw new InputError(`${node.port.name} ${why}, and PRBS would take it down; add --force to run it anyway`);
}

async function run(node: PortNode, segments: readonly Segment[], context: CmdContext): Promise<CmdOutput> {
  const prbs = node.tree.device.prbs;
  if (!prbs) return unreadOutput(node.path, notOffered('this platform does not offer PRBS'));
  if (!context.force && !context.dryRun) await refuseLiveLink(node);
  const dwellMs = parseDuration(node.setting('prbs_time') ?? '10s', 'prbs_time');
  const pollMs = parseDuration(node.setting('prbs_poll') ?? '10s', 'prbs_poll');
  const test = { prbs, port: node.port, dwellMs, pollMs, berLimit: node.limit(PRBS_BER_FAIL) };
  const results = [];
  for (const [from, to] of segments) {
    const result = await testSegment({ ...test, from, to }, context);
    const segment = `${POINT_NAMES[from]} -> ${POINT_NAMES[to]}`;
    results.push({ segment, from: partAt(node, from), to: partAt(node, to), ...result });
    if (context.signal.aborted || result.leftOn.length > 0) break;
  }
  const bad = results.filter(({ status }) => status === 'FAIL');
  const leftOn = results.flatMap((result) => result.leftOn);
  const status = results.map((result) => result.status).reduce<Status>(worse, leftOn.length > 0 ? 'UNKNOWN' : 'SKIP');
  return {
    status,
    data: {
      path: node.path,
      segments: results,
      badSegments: bad.map(({ segment }) => segment),
      restored: !leftOn.length,
    },
    blocks: [
      { head: ['segment', 'status', 'result'], rows: results.map((of) => [of.segment, of.status, of.summary]) },
      ...bad.map(({ segment, from, to }) => `Bad segment: ${segment}, from ${from} to ${to}.`),
      leftOn.length > 0
        ? `NOT RESTORED: ${leftOn.join(' and ')} may still be on, and keep ${node.port.name} down. Turn PRBS off by hand.`
        : 'The port is as it was.',
    ],
  };
}

function prbsCmd(name: string, description: string, segmentsOf: (node: PortNode) => readonly Segment[]): Cmd<PortNode> {
  return {
    name,
    description,
    owner: 'link',
    disruptive: true,
    limits: [PRBS_BER_FAIL.name],
    run: (node, context) => run(node, segmentsOf(node), context),
  };
}

const GEARBOX_PRBS = [
  prbsCmd('iphy_to_xphy_prbs', 'Sends a test pattern from the ASIC to the gearbox.', () => [TO_GEARBOX]),
  prbsCmd('xphy_to_iphy_prbs', 'Sends a test pattern from the gearbox to the ASIC.', () => [FROM_GEARBOX]),
];

const everySegment = prbsCmd(
  'prbs',
  'Sends a test pattern across each segment between the ASIC and the module, and names the bad one.',
  (node) => (node.port.xphy ? WITH_GEARBOX : WITHOUT_GEARBOX),
);

export function prbsCmds({ port }: PortNode): Cmd<PortNode>[] {
  return [...(port.xphy ? GEARBOX_PRBS : []), ...(port.asicPort ? [everySegment] : [])];
}
