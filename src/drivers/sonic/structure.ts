import { addTo } from '../../base/collections.js';
import { type Gap, type Reading, valueIn } from '../../base/reading.js';
import { inNaturalOrder } from '../../base/text.js';
import type { Cage, Gearbox, Layout, Port } from '../../readings/layout.js';
import type { Runner } from '../../transport/runner.js';
import type { DriverContext } from '../driver.js';
import { askForSdkNames } from './broadcom.js';
import type { Namespace, Rows } from './database.js';
import { type Discovery, discover, METADATA_KEY } from './discovery.js';
import { text } from './fields.js';
import { checkRowCount } from './recorded.js';
import * as tables from './tables.js';
import { isDown, wire } from './wiring.js';

export const ONLY_FABRIC = 'fabric ASICs and their links are not read';

/** More than any chassis has. */
const MOST_PSUS = 32;

/** A discovered switch: what every reading needs to find its keys. */
export interface SonicSwitch {
  readonly runner: Runner;
  readonly context: DriverContext;
  readonly discovery: Discovery;
  readonly layout: Layout;
  readonly namespaceOf: ReadonlyMap<Port | Gearbox, Namespace>;
  /** The ASICs of a supervisor that only join its line cards. They have no ports. */
  readonly fabricAsics: ReadonlySet<Namespace>;
  /** Backplane, in-band and recycle ports. */
  readonly internalPorts: ReadonlySet<Port>;
  /** In the order of their lanes. */
  readonly portsOfCage: ReadonlyMap<Cage, readonly Port[]>;
  /** Enabled and not up when the structure was read. */
  readonly downPorts: ReadonlySet<Port>;
  /** The ASIC's id for each port that has counters. */
  readonly objectIds: ReadonlyMap<Port, string>;
  readonly objectIdTables: ReadonlyMap<Namespace, Reading<Rows>>;
}

/** With Redis down the kernel still has an interface for each port, so that one can be asked about by name. */
async function kernelPorts(runner: Runner): Promise<Port[]> {
  const { stdout } = await runner.read({ id: 'linux.interface-names', argv: ['ls', '/sys/class/net'] });
  const names = inNaturalOrder(stdout.split('\n').filter((name) => /^Ethernet\d+$/.test(name)));
  return names.map((name) => ({ name, iphy: { lanes: [] } }));
}

function partNames(chassis: Reading<Rows>, table: string): string[] {
  return inNaturalOrder(valueIn(chassis)?.names(table) ?? []);
}

/** psud counts the bays, so a supply whose row is missing still gets a node. */
function psuNames(chassis: Reading<Rows>, health: Reading<Rows>): string[] {
  const names = partNames(chassis, 'PSU_INFO|');
  const bays = Number(text(valueIn(health)?.get('CHASSIS_INFO|chassis 1'), 'psu_num'));
  if (chassis.status !== 'READ' || !(bays > names.length && bays <= MOST_PSUS)) return names;
  const numbers = names.map((name) => Number(/\d+/.exec(name)?.[0]));
  const unlisted = Array.from({ length: bays }, (_, at) => at + 1).filter((bay) => !numbers.includes(bay));
  return inNaturalOrder([...names, ...unlisted.slice(0, bays - names.length).map((bay) => `PSU ${bay}`)]);
}

function gapsOf({ psus, fans }: Pick<Layout, 'psus' | 'fans'>, fabricAsics: ReadonlySet<Namespace>): Gap[] {
  return [
    ...(psus.length === 0 ? [{ what: 'power supplies', why: 'STATE_DB lists none' }] : []),
    ...(fans.length === 0 ? [{ what: 'fans', why: 'STATE_DB lists none' }] : []),
    ...(fabricAsics.size > 0 ? [{ what: 'the fabric', why: ONLY_FABRIC }] : []),
  ];
}

function groupByCage(ports: readonly Port[]): Map<Cage, Port[]> {
  const portsOfCage = new Map<Cage, Port[]>();
  const firstLane = (port: Port): number => port.module?.lanes?.[0] ?? 0;
  for (const port of ports.toSorted((a, b) => firstLane(a) - firstLane(b))) {
    const cage = port.module?.cage;
    if (cage) addTo(portsOfCage, cage, port);
  }
  return portsOfCage;
}

/** What should have been readable and was not makes the structure incomplete. So does a database that a dump lacks. */
function caveats(
  discovery: Discovery,
  chassis: Reading<Rows>,
  portTables: readonly Reading<Rows>[],
  lacksPorts: boolean,
): Pick<Layout, 'notes' | 'incomplete'> {
  const gaps = new Set(discovery.dumpDamage);
  const notes = new Set<string>();
  for (const reading of [discovery.namespacesUnread, chassis, ...portTables]) {
    if (reading && reading.status !== 'READ')
      (reading.status === 'UNKNOWN' || discovery.dumpDamage ? gaps : notes).add(reading.reason);
  }
  if (gaps.size === 0 && lacksPorts) gaps.add("SONiC's databases list no ports");
  if (valueIn(chassis)?.names('').length === 0 && !discovery.virtual) {
    (discovery.dumpDamage ? notes : gaps).add('STATE_DB lists no power supply, fan or temperature; pmon writes them');
  }
  return { notes: [...gaps, ...notes], incomplete: gaps.size > 0 ? [...gaps].join('; ') : undefined };
}

/** The second round trip. The databases describe the switch, so no model needs a platform file. */
export async function readStructure(context: DriverContext): Promise<SonicSwitch> {
  const { runner } = context;
  const discovery = await discover(runner);
  askForSdkNames(runner, discovery);
  const [chassis, health, fallbackPorts, asics] = await Promise.all([
    tables.chassisParts(runner),
    tables.health(runner),
    discovery.metadata.status === 'UNKNOWN' && !discovery.dumpDamage ? kernelPorts(runner) : [],
    Promise.all(
      discovery.namespaces.map(async (namespace) => {
        const [applied, configured, ids, metadata] = await Promise.all([
          tables.appliedPorts(runner, namespace),
          tables.configuredPorts(runner, namespace),
          tables.counterNames(runner, namespace, 'PORT'),
          tables.metadata(runner, namespace),
        ]);
        const fabric = text(valueIn(metadata)?.get(METADATA_KEY), 'switch_type') === 'fabric';
        return { namespace, applied, configured, ids, fabric };
      }),
    ),
  ]);
  const portTables = asics.flatMap((asic) => [asic.applied, asic.configured]);
  checkRowCount(context.host, [chassis, ...portTables].flatMap((table) => valueIn(table)?.names('') ?? []).length);
  const wiring = wire(
    asics.map((asic) => ({ ...asic, applied: valueIn(asic.applied), configured: valueIn(asic.configured) })),
  );

  const objectIdTables = new Map(asics.map(({ namespace, ids }) => [namespace, ids]));
  const objectIds = new Map<Port, string>();
  for (const port of wiring.ports) {
    const ids = objectIdTables.get(wiring.namespaceOf.get(port));
    const id = text(ids && valueIn(ids)?.get('COUNTERS_PORT_NAME_MAP'), port.name);
    if (id) objectIds.set(port, id);
  }
  const fabricAsics = new Set(asics.filter(({ fabric }) => fabric).map(({ namespace }) => namespace));
  const portless = fabricAsics.size === asics.length;
  const units = { psus: psuNames(chassis, health), fans: partNames(chassis, 'FAN_INFO|') };
  const dumped = discovery.dumpDamage ? [discovery.metadata, ...asics.map(({ ids }) => ids)] : [];
  const layout: Layout = {
    root: 'tor',
    os: 'sonic',
    model: discovery.hwsku ?? 'sonic',
    ...caveats(discovery, chassis, [...portTables, ...dumped], wiring.ports.length === 0 && !portless),
    gaps: gapsOf(units, fabricAsics),
    portless,
    asics: asics.map(({ namespace = 0 }) => ({ index: namespace, type: discovery.asicVendor })),
    pims: [],
    cages: wiring.cages,
    gearboxes: wiring.gearboxes,
    ports: wiring.ports.length > 0 ? wiring.ports : fallbackPorts,
    ...units,
  };
  const { namespaceOf, internalPorts } = wiring;
  const portsOfCage = groupByCage(wiring.ports);
  const applied = new Map(asics.map((asic) => [asic.namespace, valueIn(asic.applied)]));
  const downPorts = new Set(wiring.ports.filter((port) => isDown(applied.get(namespaceOf.get(port)), port)));
  return {
    runner,
    context,
    discovery,
    layout,
    namespaceOf,
    fabricAsics,
    internalPorts,
    portsOfCage,
    downPorts,
    objectIds,
    objectIdTables,
  };
}
