import { clip } from '../base/text.js';
import type { Node } from '../checks/node.js';
import type { NotExamined } from '../checks/report.js';
import { PortNode } from '../nodes/device/port-node.js';
import { mayBeSameEnd, neighbourText, parseCable } from '../readings/neighbour.js';
import { rootOf } from '../tree/resolve.js';

/** A far end that was asked for and not read, where no UNKNOWN in the report says so. */
const isOfFarEnd = ({ what }: NotExamined): boolean => what.includes('peer.health');

export const isCablingGap = (gap: NotExamined): boolean => gap.what === 'cabling' || isOfFarEnd(gap);

function contradictionAt({ port, cabling }: PortNode): NotExamined[] {
  const [own] = cabling.listedIn('cable');
  const [first, ...rest] = [own ?? [], cabling.listedIn('far_cable')].flat();
  const others = rest.filter((other) => first && !mayBeSameEnd(first, other));
  if (!first || others.length === 0) return [];
  const ends = clip([first, ...others].map(neighbourText).join(' and '), 300);
  const why = `the cables contradict each other: ${ends} are listed on one port; ${own ? 'the first' : 'none'} is used`;
  return [{ what: 'cabling', why, where: port.name }];
}

/** Cables to ports that the host lacks. One of them may be meant for a port that was checked. */
function unplaced(node: PortNode): NotExamined[] {
  const system = rootOf<Node>(node);
  const names = node.layout.ports.flatMap(({ name, aliases = [] }) => [name, ...aliases]);
  const known = new Set(names.map((name) => name.toLowerCase()));
  const cables = ['cable', 'far_cable'].flatMap((setting) => system.setting(setting)?.split('\n') ?? []);
  const lost = new Set(cables.map((cable) => parseCable(cable).port).filter((port) => !known.has(port.toLowerCase())));
  if (lost.size === 0) return [];
  return [
    { what: 'cabling', why: 'a cable names a port that this host lacks', where: clip([...lost].join(', '), 200) },
  ];
}

/** Adds the cables that could not be used. They and the unread far ends go first, which a short report shows. */
export function withCablingGaps(gaps: readonly NotExamined[], walked: readonly Node[]): readonly NotExamined[] {
  const [start] = walked;
  if (['cable', 'far_cable', 'peer'].every((setting) => start?.setting(setting) === undefined)) return gaps;
  const intfs = [
    ...new Map(walked.filter((node) => node instanceof PortNode).map((node) => [node.port, node])).values(),
  ];
  return [
    ...gaps.filter(isOfFarEnd),
    ...intfs.flatMap(contradictionAt),
    ...intfs.slice(0, 1).flatMap(unplaced),
    ...gaps.filter((gap) => !isOfFarEnd(gap)),
  ];
}
