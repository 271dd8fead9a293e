import type { Port } from '../../readings/layout.js';
import type { Application, MediaLane, Module } from '../../readings/module.js';

// Which of a module's lanes carry a port. The ASIC's lanes do not say: a gearbox that the OS does not list may
// halve or double them, and a module may put several host lanes on one wavelength.

type Wiring = Pick<NonNullable<Port['module']>, 'lanes' | 'share'>;

export interface UsedLane extends MediaLane {
  /** From 1, as the specifications count. */
  readonly number: number;
}

export interface PortLanes {
  /** The mode that has the port's speed, or of which the port takes some lanes. */
  readonly application?: Application;
  /** From 0. Absent: all that the module has. */
  readonly hostLanes?: readonly number[];
  readonly lanes: readonly UsedLane[];
}

const WIDEST = 8;
const WIDTHS: readonly (readonly [RegExp, number])[] = [
  [/^(QSFP-DD|OSFP)/, WIDEST],
  [/QSFP|SFF-8636/, 4],
  [/^(SFP-DD|DSFP)/, 2],
  [/SFP|SFF-8472/, 1],
];

/** How many electrical lanes its form factor has. */
export function widthOf({ formFactor, spec, applications = [] }: Module): number {
  const width = WIDTHS.find(([pattern]) => pattern.test(formFactor ?? spec ?? ''))?.[1] ?? WIDEST;
  return applications.reduce((most, { hostLanes = 0 }) => Math.max(most, Math.min(hostLanes, WIDEST)), width);
}

function run(first: number, count: number): number[] {
  const lanes: number[] = [];
  for (let lane = first; lane < first + count; lane++) lanes.push(lane);
  return lanes;
}

export const bitsOf = (mask: number): number[] => run(0, WIDEST).filter((bit) => (mask >> bit) & 1);

/** How many of a mode's lanes make up this speed, as one of 100G's four makes 25G. */
function lanesFor({ speedMbps, hostLanes }: Application, portMbps: number): number | undefined {
  if (speedMbps === portMbps) return hostLanes;
  const count = speedMbps && hostLanes ? (portMbps * hostLanes) / speedMbps : 0;
  return count >= 1 && count < (hostLanes ?? 0) && Number.isInteger(count) ? count : undefined;
}

function applicationFor(module: Module, { lanes, share }: Wiring, speedMbps: number): Application | undefined {
  const all = module.applications ?? [];
  const exact = all.filter((mode) => mode.speedMbps === speedMbps);
  const asWired = exact.find((mode) => mode.hostLanes === lanes?.length);
  const room = widthOf(module) / (share?.ports ?? 1);
  const fitting = exact.filter(({ hostLanes = 1 }) => hostLanes <= room);
  const running = fitting.find((mode) => module.activeApplications?.includes(all.indexOf(mode) + 1));
  const split = all.find((mode) => {
    const count = lanesFor(mode, speedMbps);
    return count !== undefined && count === (lanes?.length ?? count);
  });
  return (lanes && asWired) ?? running ?? (lanes && !share ? (split ?? exact[0]) : (fitting[0] ?? split ?? exact[0]));
}

function hostLanesOf(module: Module, { lanes, share }: Wiring, count: number | undefined): PortLanes['hostLanes'] {
  if (lanes && (!share || count === lanes.length)) return lanes;
  const { position = 0, ports = 1 } = share ?? {};
  const width = widthOf(module);
  const first = Math.round(position * (count ?? 0));
  if (count && first + count <= width) return run(first, count);
  if (lanes || ports === 1) return lanes;
  const even = Math.max(1, Math.floor(width / ports));
  return run(position * even, even);
}

/** A mode repeats along the module, and each copy has media lanes of its own. */
function mediaOfMode(mode: Application, host: readonly number[]): number[] | undefined {
  const { hostLanes, mediaLanes, firstHostLanes = 0, firstMediaLanes = 0 } = mode;
  const [first = 0] = host;
  if (!mediaLanes || hostLanes !== host.length) return undefined;
  const listed = bitsOf(firstHostLanes).indexOf(first);
  const copy = listed < 0 ? Math.floor(first / hostLanes) : listed;
  return run(bitsOf(firstMediaLanes)[copy] ?? copy * mediaLanes, mediaLanes);
}

function mediaInProportion(module: Module, host: readonly number[] | undefined): number[] {
  const media = module.mediaLaneCount ?? module.lanes?.length ?? 0;
  const ratio = media / (module.hostLaneCount ?? media);
  return run(0, media).filter((at) => host?.some((lane) => at + 1 > lane * ratio && at < (lane + 1) * ratio) !== false);
}

export function lanesOfPort(module: Module, wiring: Wiring = {}, speedMbps?: number): PortLanes {
  const application = speedMbps ? applicationFor(module, wiring, speedMbps) : undefined;
  const hostLanes = hostLanesOf(module, wiring, application && lanesFor(application, speedMbps ?? 0));
  const media =
    (application && hostLanes && mediaOfMode(application, hostLanes)) ?? mediaInProportion(module, hostLanes);
  const lanes: UsedLane[] = [];
  for (const index of media) {
    const lane = module.lanes?.[index];
    if (!lane) continue;
    const { rxPowerDbm, txPowerDbm, txBiasMa, rxLos, rxLol, txFault, txDisabled } = lane;
    lanes.push({ number: index + 1, rxPowerDbm, txPowerDbm, txBiasMa, rxLos, rxLol, txFault, txDisabled });
  }
  return { application, hostLanes, lanes };
}
