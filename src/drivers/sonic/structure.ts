import { type Reading, valueIn } from '../../base/reading.js';
import type { Cage, Gearbox, Layout, Port } from '../../readings/layout.js';
import type { Runner } from '../../transport/runner.js';
import type { DriverContext } from '../driver.js';
import { askForSdkNames } from './broadcom.js';
import type { Namespace, Rows } from './database.js';
import { type Discovery, discover } from './discovery.js';
import { text } from './fields.js';
import { checkRowCount } from './recorded.js';
import * as tables from './tables.js';
import { inNaturalOrder, isDown, wire } from './wiring.js';

/** A discovered switch: what every reading needs to find its keys. */
export interface SonicSwitch {
  readonly runner: Runner;
  readonly context: DriverContext;
  readonly discovery: Discovery;
  readonly layout: Layout;
  readonly namespaceOf: ReadonlyMap<Port | Gearbox, Namespace>;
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
  const { stdout } = await runner.read({ argv: ['ls', '/sys/class/net'] });
  const names = inNaturalOrder(stdout.split('\n').filter((name) => /^Ethernet\d+$/.test(name)));
  return names.map((name) => ({ name, iphy: { lanes: [] } }));
}

function partNames(chassis: Reading<Rows>, table: string): string[] {
  return inNaturalOrder(valueIn(chassis)?.names(table) ?? []);
}

function groupByCage(ports: readonly Port[]): Map<Cage, Port[]> {
  const portsOfCage = new Map<Cage, Port[]>();
  const firstLane = (port: Port): number => port.module?.lanes?.[0] ?? 0;
  for (const port of ports.toSorted((a, b) => firstLane(a) - firstLane(b))) {
    const cage = port.module?.cage;
    if (cage && !portsOfCage.get(cage)?.push(port)) portsOfCage.set(cage, [port]);
  }
  return portsOfCage;
}

/** What should have been readable and was not makes the structure incomplete. What a dump lacks is only noted. */
function caveats(
  discovery: Discovery,
  chassis: Reading<Rows>,
  portTables: readonly Reading<Rows>[],
  ports: readonly Port[],
): Pick<Layout, 'notes' | 'incomplete'> {
  const gaps = new Set(discovery.dumpDamage);
  const notes = new Set<string>();
  for (const reading of [discovery.namespacesUnread, chassis, ...portTables]) {
    if (reading && reading.status !== 'READ') (reading.status === 'UNKNOWN' ? gaps : notes).add(reading.reason);
  }
  if (gaps.size === 0 && ports.length === 0) gaps.add("SONiC's databases list no ports");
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
  const [chassis, fallbackPorts, asics] = await Promise.all([
    tables.chassisParts(runner),
    discovery.metadata.status === 'UNKNOWN' && !discovery.dumpDamage ? kernelPorts(runner) : [],
    Promise.all(
      discovery.namespaces.map(async (namespace) => {
        const [applied, configured, ids] = await Promise.all([
          tables.appliedPorts(runner, namespace),
          tables.configuredPorts(runner, namespace),
          tables.counterNames(runner, namespace, 'PORT'),
        ]);
        return { namespace, applied, configured, ids };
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
  const layout: Layout = {
    root: 'tor',
    os: 'sonic',
    model: discovery.hwsku ?? 'sonic',
    ...caveats(discovery, chassis, portTables, wiring.ports),
    asics: asics.map(({ namespace = 0 }) => ({ index: namespace, type: discovery.asicVendor })),
    pims: [],
    cages: wiring.cages,
    gearboxes: wiring.gearboxes,
    ports: wiring.ports.length > 0 ? wiring.ports : fallbackPorts,
    psus: partNames(chassis, 'PSU_INFO|'),
    fans: partNames(chassis, 'FAN_INFO|'),
  };
  const { namespaceOf } = wiring;
  const portsOfCage = groupByCage(wiring.ports);
  const applied = new Map(asics.map((asic) => [asic.namespace, valueIn(asic.applied)]));
  const downPorts = new Set(wiring.ports.filter((port) => isDown(applied.get(namespaceOf.get(port)), port)));
  return { runner, context, discovery, layout, namespaceOf, portsOfCage, downPorts, objectIds, objectIdTables };
}
