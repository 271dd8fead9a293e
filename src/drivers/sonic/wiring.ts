import { addTo } from '../../base/collections.js';
import { inNaturalOrder } from '../../base/text.js';
import type { Cage, CageShare, Gearbox, Port } from '../../readings/layout.js';
import type { Namespace, Rows } from './database.js';
import { laneList, type Row, text } from './fields.js';

/** The tables that describe one ASIC's ports. Those that could not be read are absent. */
export interface AsicTables {
  readonly namespace: Namespace;
  readonly applied?: Rows;
  readonly configured?: Rows;
}

export interface Wiring {
  readonly cages: Cage[];
  readonly gearboxes: Gearbox[];
  readonly ports: Port[];
  readonly namespaceOf: ReadonlyMap<Port | Gearbox, Namespace>;
  readonly internalPorts: ReadonlySet<Port>;
}

interface Entry {
  readonly name: string;
  readonly asic: AsicTables;
  readonly aliases: string[];
  readonly index?: number;
  readonly subport: number;
  readonly lanes: number[];
  readonly frontPanel: boolean;
  xphy?: Port['xphy'];
}

/** Signals between daemons, kept in the port table. */
const NOT_PORTS = ['PortConfigDone', 'PortInitDone'];
/** Backplane, in-band, recirculation and DPU ports. */
const INTERNAL_ROLES = ['Int', 'Inb', 'Rec', 'Dpc'];

/** Enabled, and without a link. */
export function isDown(applied: Rows | undefined, { name }: Port): boolean {
  const row = applied?.get(`PORT_TABLE:${name}`);
  return row?.admin_status === 'up' && row.oper_status !== 'up';
}

function wholeNumber(value: string | undefined): number | undefined {
  return value && /^\d{1,9}$/.test(value) ? Number(value) : undefined;
}

function entryOf(name: string, asic: AsicTables): Entry {
  const rows = [asic.applied?.get(`PORT_TABLE:${name}`), asic.configured?.get(`PORT|${name}`)];
  const field = (key: string): string | undefined => text(rows[0], key) ?? text(rows[1], key);
  const aliases = new Set(rows.flatMap((row) => text(row, 'alias') ?? []));
  aliases.delete(name);
  const internal = INTERNAL_ROLES.includes(field('role') ?? '') || /^Ethernet-(BP|IB|Rec)/.test(name);
  return {
    name,
    asic,
    aliases: [...aliases],
    index: wholeNumber(field('index')),
    subport: wholeNumber(field('subport')) ?? 0,
    lanes: laneList({ lanes: field('lanes') }, 'lanes'),
    frontPanel: !internal && field('index') !== '-1',
  };
}

/** The ports that are configured or running: a port in only one of the two is a fault worth showing. */
function entriesOf(asics: readonly AsicTables[]): Entry[] {
  const asicOf = new Map<string, AsicTables>();
  for (const asic of asics) {
    const names = [...(asic.applied?.names('PORT_TABLE:') ?? []), ...(asic.configured?.names('PORT|') ?? [])];
    for (const name of names) if (name && !NOT_PORTS.includes(name)) asicOf.set(name, asic);
  }
  return inNaturalOrder(asicOf.keys()).map((name) => entryOf(name, asicOf.get(name) as AsicTables));
}

/** Lists one ASIC's gearboxes, and gives each port that runs through one its channel. */
function wireGearboxes(asic: AsicTables, entries: readonly Entry[], numbered: number): Gearbox[] {
  const rowsOf = (table: string): [number, Row | undefined][] =>
    inNaturalOrder(asic.applied?.names(table) ?? []).flatMap((name) => {
      const id = wholeNumber(name);
      return id === undefined ? [] : [[id, asic.applied?.get(table + name)]];
    });
  const gearboxes = rowsOf('_GEARBOX_TABLE:phy:').map(
    ([id, row], at): Gearbox => ({ number: numbered + at + 1, id, chip: text(row, 'name') }),
  );
  const byId = new Map(gearboxes.map((gearbox) => [gearbox.id, { gearbox, channels: 0 }]));
  const byName = new Map(entries.map((entry) => [entry.name, entry]));
  const byIndex = new Map(entries.map((entry) => [entry.index, entry]));
  for (const [index, row] of rowsOf('_GEARBOX_TABLE:interface:')) {
    // orchagent goes by the index. The names in a gearbox's configuration are often another SKU's.
    const entry = byIndex.get(index) ?? (byIndex.has(undefined) ? byName.get(text(row, 'name') ?? '') : undefined);
    const chip = byId.get(Number(text(row, 'phy_id')));
    if (!entry || !chip) continue;
    const lanes = { sysLanes: laneList(row, 'system_lanes'), lineLanes: laneList(row, 'line_lanes') };
    entry.xphy = { gearbox: chip.gearbox, channel: chip.channels++, ...lanes };
  }
  return gearboxes;
}

/** Breakout ports share a cage, and take its host lanes in the order of their `subport`, or of their names. */
function sliceLanes(sharers: readonly Entry[]): [Entry, { lanes?: number[]; share: CageShare }][] {
  const widthOf = (entry: Entry): number => (entry.xphy?.lineLanes ?? entry.lanes).length;
  const equal = new Set(sharers.map(widthOf)).size === 1;
  // Ports of different widths count in their own width, and so may well have the same subport.
  const repeats = (entry: Entry): boolean =>
    sharers.some((other) => other !== entry && other.subport === entry.subport && widthOf(other) === widthOf(entry));
  const numbered = sharers.every((entry) => entry.subport > 0 && entry.subport <= 16 && !repeats(entry));
  const distinct = new Set(sharers.map(({ subport }) => subport)).size === sharers.length;
  let next = 0;
  return (numbered && distinct ? sharers.toSorted((a, b) => a.subport - b.subport) : sharers).map((entry, at) => {
    const width = widthOf(entry);
    // With equal widths a sibling may be unconfigured, and still takes up its lanes.
    const first = numbered && equal ? (entry.subport - 1) * width : next;
    next = first + width;
    const position = width > 0 ? first / width : at;
    const wrong = sharers.length > 1 && !numbered && Number.isInteger(position) && entry.subport !== position + 1;
    const share = { position, ports: sharers.length, ...(wrong && { subportShouldBe: position + 1 }) };
    return [entry, { lanes: width > 0 ? Array.from({ length: width }, (_, lane) => first + lane) : undefined, share }];
  });
}

export function wire(asics: readonly AsicTables[]): Wiring {
  const entries = entriesOf(asics);
  const namespaceOf = new Map<Port | Gearbox, Namespace>();
  const gearboxes: Gearbox[] = [];
  for (const asic of asics) {
    const own = entries.filter((entry) => entry.asic === asic);
    for (const gearbox of wireGearboxes(asic, own, gearboxes.length)) {
      gearboxes.push(gearbox);
      namespaceOf.set(gearbox, asic.namespace);
    }
  }

  // The oldest port tables have no `index`: each such port then has a cage to itself.
  const front = entries.filter(({ frontPanel }) => frontPanel);
  let spare = front.reduce((highest, { index = 0 }) => Math.max(highest, index), 0);
  const sharersOf = new Map<number, Entry[]>();
  for (const entry of front) addTo(sharersOf, entry.index ?? ++spare, entry);
  const cages = [...sharersOf.keys()].sort((a, b) => a - b).map((id): Cage => ({ number: id, id }));
  const moduleOf = new Map<Entry, Port['module']>();
  for (const cage of cages) {
    for (const [entry, slice] of sliceLanes(sharersOf.get(cage.id) ?? [])) moduleOf.set(entry, { cage, ...slice });
  }

  const names = new Set(entries.map(({ name }) => name));
  const ports = entries.map((entry, at): Port => {
    const port = {
      name: entry.name,
      aliases: entry.aliases.filter((alias) => !names.has(alias)),
      asicPort: { asic: entry.asic.namespace ?? 0, number: at + 1 },
      iphy: { lanes: entry.lanes },
      xphy: entry.xphy,
      module: moduleOf.get(entry),
    };
    namespaceOf.set(port, entry.asic.namespace);
    return port;
  });
  const internalPorts = new Set(ports.filter((_, at) => !entries[at]?.frontPanel));
  return { cages, gearboxes, ports, namespaceOf, internalPorts };
}
