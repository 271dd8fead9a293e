import { type Reading, valueIn } from '../../base/reading.js';
import type { Cage, Gearbox, Layout, Port } from '../../readings/layout.js';
import type { Runner } from '../../transport/runner.js';
import type { DriverContext } from '../driver.js';
import type { Namespace, Rows } from './database.js';
import { type Discovery, discover } from './discovery.js';
import { type Row, text } from './fields.js';
import * as tables from './tables.js';
import { inNaturalOrder, wire } from './wiring.js';

/** A discovered switch: what every reading needs to find its keys. */
export interface SonicSwitch {
  readonly runner: Runner;
  readonly everything: boolean;
  readonly discovery: Discovery;
  readonly layout: Layout;
  readonly namespaceOf: ReadonlyMap<Port | Gearbox, Namespace>;
  /** In the order of their lanes. */
  readonly portsOfCage: ReadonlyMap<Cage, readonly Port[]>;
  /** Cages of at most four lanes whose enabled ports were all down when the structure was read. */
  readonly mayBeInLowPower: ReadonlySet<Cage>;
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

function darkCages(portsOfCage: ReadonlyMap<Cage, readonly Port[]>, rowOf: (port: Port) => Row | undefined): Set<Cage> {
  const dark = [...portsOfCage].filter(
    ([, ports]) =>
      ports.every((port) => rowOf(port)?.oper_status !== 'up' && (port.module?.lanes?.at(-1) ?? 0) < 4) &&
      ports.some((port) => rowOf(port)?.admin_status === 'up'),
  );
  return new Set(dark.map(([cage]) => cage));
}

/** The second round trip. The databases describe the switch, so no model needs a platform file. */
export async function readStructure({ runner, everything }: DriverContext): Promise<SonicSwitch> {
  const discovery = await discover(runner);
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
  const wiring = wire(
    asics.map((asic) => ({ ...asic, applied: valueIn(asic.applied), configured: valueIn(asic.configured) })),
  );
  const psus = partNames(chassis, 'PSU_INFO|');
  const fans = partNames(chassis, 'FAN_INFO|');

  const gaps = new Set(discovery.dumpDamage);
  const notes = new Set<string>();
  const needed = [discovery.namespacesUnread, chassis, ...asics.flatMap((asic) => [asic.applied, asic.configured])];
  for (const reading of needed) {
    if (reading && reading.status !== 'READ') (reading.status === 'UNKNOWN' ? gaps : notes).add(reading.reason);
  }
  if (gaps.size === 0 && wiring.ports.length === 0) gaps.add("SONiC's databases list no ports");
  if (valueIn(chassis)?.names('').length === 0 && !discovery.virtual) {
    (discovery.dumpDamage ? notes : gaps).add('STATE_DB lists no power supply, fan or temperature; pmon writes them');
  }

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
    notes: [...gaps, ...notes],
    incomplete: gaps.size > 0 ? [...gaps].join('; ') : undefined,
    asics: asics.map(({ namespace = 0 }) => ({ index: namespace, type: discovery.asicVendor })),
    pims: [],
    cages: wiring.cages,
    gearboxes: wiring.gearboxes,
    ports: wiring.ports.length > 0 ? wiring.ports : fallbackPorts,
    psus,
    fans,
  };
  const { namespaceOf } = wiring;
  const portsOfCage = groupByCage(wiring.ports);
  const applied = new Map(asics.map((asic) => [asic.namespace, valueIn(asic.applied)]));
  const rowOf = (port: Port): Row | undefined => applied.get(namespaceOf.get(port))?.get(`PORT_TABLE:${port.name}`);
  const mayBeInLowPower = discovery.dumpDamage || discovery.virtual ? new Set<Cage>() : darkCages(portsOfCage, rowOf);
  return {
    runner,
    everything,
    discovery,
    layout,
    namespaceOf,
    portsOfCage,
    mayBeInLowPower,
    objectIds,
    objectIdTables,
  };
}
