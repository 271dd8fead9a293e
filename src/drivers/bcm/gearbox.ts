import { addTo } from '../../base/collections.js';
import { type Evidence, type Reading, read, unreadable } from '../../base/reading.js';
import type { GearboxRegisters, LaneRegisters } from '../../platform/registers.js';
import type { Gearbox, Port } from '../../readings/layout.js';
import type { GearboxChannel, GearboxState, Lane } from '../../readings/port.js';
import type { DriverContext } from '../driver.js';
import { BLOCK_HEADING, type Block, blockName, blockParser, type LaneRow, lwDscCommand } from './lw-dsc.js';
import { evidenceFrom, readSections, type Shell } from './shell.js';

type Side = 'xphy_sys' | 'xphy_line';
type Wiring = NonNullable<Port['xphy']>;

/** One side of one gearbox, as a number: twice its id, plus `if_side`. */
type SideKey = number;
type Blocks = ReadonlyMap<SideKey, Reading<Block>>;

/** Without a lane, any dump of that gearbox will do. */
interface Want {
  readonly key: SideKey;
  readonly lane?: number;
}

const SIDES: readonly Side[] = ['xphy_sys', 'xphy_line'];

const keyOf = (gearbox: Gearbox, side: Side): SideKey => gearbox.id * 2 + (side === 'xphy_sys' ? 1 : 0);
const otherSide = (key: SideKey): SideKey => key ^ 1;
const lanesOn = (wiring: Wiring, side: Side): readonly number[] =>
  side === 'xphy_sys' ? wiring.sysLanes : wiring.lineLanes;

function lanesByKey(wants: readonly Want[]): [SideKey, number[]][] {
  const lanes = new Map<SideKey, number[]>();
  for (const { key, lane } of wants) if (lane !== undefined) addTo(lanes, key, lane);
  for (const { key } of wants) if (!lanes.has(key) && !lanes.has(otherSide(key))) lanes.set(key, [0]);
  return [...lanes].sort(([a], [b]) => a - b);
}

function rowIn(block: Reading<Block> | undefined, lane: number | undefined): Reading<NonNullable<LaneRow['values']>> {
  if (!block || lane === undefined) return unreadable('the port has no such gearbox lane');
  if (block.status !== 'READ') return block;
  const { state, lanes, chipText } = block.value;
  const row = lanes.get(lane);
  if (!row) return unreadable(`lw_dsc has no row for lane ${lane}`, block.evidence);
  const evidence = [{ command: block.evidence[0]?.command ?? '', text: () => `${chipText}\n${row.text}\n` }];
  if (!state.responding) return unreadable(`the gearbox does not respond: ${state.detail}`, evidence);
  return row.values ? read(row.values, evidence) : unreadable(`the registers of lane ${lane} read ffff`, evidence);
}

/** One piece of evidence for each command, with each line once. */
function byCommand(rows: readonly Evidence[]): Evidence[] {
  const linesOf = (command: string): string[] =>
    rows.flatMap((row) => (row.command === command ? (row.text?.().match(/.+\n/g) ?? []) : []));
  return rows
    .filter((row, at) => rows.findIndex(({ command }) => command === row.command) === at)
    .map(({ command }) => ({ command, text: () => [...new Set(linesOf(command))].join('') }));
}

/** `undefined` when the register map lacks the field. */
function onEvery(lanes: readonly LaneRegisters[], field: 'configured' | 'link_up'): boolean | undefined {
  return lanes[0]?.[field] === undefined ? undefined : lanes.every((lane) => lane[field]);
}

/** Reads gearboxes through `xphy lw_dsc`. Lanes wanted at the same time share a mask, and masks share a start. */
export class GearboxReader {
  constructor(
    private readonly context: DriverContext,
    private readonly shell: Shell,
    private readonly maps: GearboxRegisters,
    private readonly layout: { readonly ports: readonly Port[]; readonly gearboxes: readonly Gearbox[] },
  ) {}

  async lane({ xphy }: Port, side: Side, index: number): Promise<Reading<Lane>> {
    const lane = xphy && lanesOn(xphy, side)[index];
    if (!xphy || lane === undefined) return unreadable('the port has no such gearbox lane');
    const key = keyOf(xphy.gearbox, side);
    const row = rowIn((await this.blocksWith(key, lane)).get(key), lane);
    return row.status === 'READ' ? read(row.value.lane, row.evidence) : row;
  }

  async gearbox(gearbox: Gearbox): Promise<Reading<GearboxState>> {
    const key = keyOf(gearbox, 'xphy_sys');
    const blocks = await this.blocksWith(key);
    const block = blocks.get(key) ?? blocks.get(otherSide(key)) ?? unreadable('the layout has no such gearbox');
    if (block.status !== 'READ') return block;
    return read(block.value.state, evidenceFrom(block.evidence[0]?.command ?? '', `${block.value.chipText}\n`));
  }

  async channel({ xphy, profile }: Port): Promise<Reading<GearboxChannel>> {
    if (!xphy?.sysLanes.length) return unreadable("the port's gearbox lanes are not known");
    const wanted: { key: SideKey; lane: number; blocks: Promise<Blocks> }[] = [];
    for (const side of SIDES) {
      const key = keyOf(xphy.gearbox, side);
      for (const lane of lanesOn(xphy, side)) wanted.push({ key, lane, blocks: this.blocksWith(key, lane) });
    }
    const lanes: LaneRegisters[] = [];
    const rows: Evidence[] = [];
    for (const { key, lane, blocks } of wanted) {
      const row = rowIn((await blocks).get(key), lane);
      if (row.status !== 'READ') return row;
      lanes.push(row.value.registers);
      rows.push(...row.evidence);
    }
    const speeds = lanes.map(({ port_speed_gbps: gbps }) => (gbps === undefined ? undefined : gbps * 1000));
    const channel = {
      configured: onEvery(lanes, 'configured'),
      // One lane that is programmed for another speed is enough to break the port.
      speedMbps: speeds.find((speed) => speed !== profile?.speedMbps) ?? speeds[0],
      systemUp: onEvery(lanes.slice(0, xphy.sysLanes.length), 'link_up'),
      lineUp: onEvery(lanes.slice(xphy.sysLanes.length), 'link_up'),
    };
    return read(channel, byCommand(rows));
  }

  private blocksWith(key: SideKey, lane?: number): Promise<Blocks> {
    const { runner, everything } = this.context;
    if (everything) return runner.once('bcm lw_dsc all', () => this.readBlocks(this.everyLane()));
    const asked = runner.once('bcm lw_dsc', () => new Map<SideKey, Map<number | undefined, Promise<Blocks>>>());
    const ofSide = asked.get(key) ?? new Map<number | undefined, Promise<Blocks>>();
    const known =
      lane === undefined ? [...ofSide.values(), ...(asked.get(otherSide(key))?.values() ?? [])][0] : ofSide.get(lane);
    if (known) return known;
    const blocks = runner.gather<Want, Blocks>('bcm lw_dsc', { key, lane }, (wants) => this.readBlocks(wants));
    asked.set(key, ofSide.set(lane, blocks));
    return blocks;
  }

  private everyLane(): Want[] {
    const lanes = this.layout.ports.flatMap(({ xphy }) =>
      xphy
        ? SIDES.flatMap((side) => lanesOn(xphy, side).map((lane) => ({ key: keyOf(xphy.gearbox, side), lane })))
        : [],
    );
    return [...lanes, ...this.layout.gearboxes.map((gearbox) => ({ key: keyOf(gearbox, 'xphy_sys') }))];
  }

  private readBlocks(wants: readonly Want[]): Promise<Blocks> {
    const sections = lanesByKey(wants).map(([key, lanes]) => {
      const [phyId, ifSide] = [key >> 1, key & 1];
      const target = `${phyId}/${ifSide}/${[...new Set(lanes)].sort((a, b) => a - b).join('+')}`;
      return { key, target, command: lwDscCommand(phyId, ifSide, lanes), name: blockName(phyId, ifSide) };
    });
    return readSections(
      this.context.runner,
      this.shell,
      'bcm.gearbox-lanes',
      BLOCK_HEADING,
      sections,
      blockParser(this.maps),
    );
  }
}
