import { type Reading, read } from '../../base/reading.js';
import { type Check, checksOn } from '../../checks/check.js';
import type { Extender, Node } from '../../checks/node.js';
import { skip, unknown } from '../../checks/verdict.js';
import type { Device } from '../../readings/device.js';
import { elsewhere, given } from '../../schema/needs.js';
import { ReadingStore } from '../../schema/store.js';
import { DeviceNode, type DeviceTree } from '../device/device-node.js';
import { idleness } from '../device/idleness.js';
import type { PortNode } from '../device/port-node.js';
import { portTable } from '../device/port-table.js';
import type { Subsystem } from '../device/subsystem.js';
import { Wiring } from '../device/wiring.js';
import { SUBSYSTEMS } from '../registry.js';
import { platformExtenders, subsystemsExtender } from './extenders.js';

const ABOVE_THE_LINK = { what: 'routing, LAGs as a whole, queues', why: 'diag has no checks for them' };

const discovery = checksOn<DeviceNode>()({
  id: 'system.discovery',
  description: 'The whole structure of the device was read, so that no part goes unchecked.',
  action: 'See the notes for what is missing.',
  owner: 'platform',
  needs: { structure: given(({ tree }: DeviceNode) => read([...tree.structure])) },
  judge({ structure }, { layout: { incomplete, ports, root, portless, gaps: unlisted = [] } }) {
    const unread = structure.flatMap(([what, reading]) => (reading.status === 'READ' ? [] : { what, ...reading }));
    const notOffered = unread.filter(({ status, inapplicable }) => status === 'SKIP' && !inapplicable);
    const gaps = [...unlisted, ...notOffered.map(({ what, reason }) => ({ what, why: reason })), ABOVE_THE_LINK];
    const missing = incomplete ?? unread.find(({ status }) => status === 'UNKNOWN')?.reason;
    if (missing) return unknown(missing, { gaps });
    if (ports.length === 0 && root === 'tor' && !portless) return unknown('no ports were found', { gaps });
    // Never OK: knowing what is there says nothing of its health.
    return skip('nothing is missing from the structure', { gaps });
  },
});

const CMDS = [portTable((node: DeviceNode) => node.layout.ports)];

/** What the tree needs from its host besides the device. */
export interface Surroundings {
  /** Waits between two samples of a counter; a recording does not wait. */
  pause?(ms: number): Promise<void>;
  readonly recorded?: boolean;
  /** After the built-in ones. */
  readonly subsystems?: readonly Subsystem[];
  readonly extenders?: readonly Extender[];
}

/** The root of a device. All that is under it comes from the subsystems. */
export class SystemNode extends DeviceNode {
  private readonly subsystems: readonly Subsystem[];
  private readonly structure: Map<string, Reading<unknown>>;

  constructor(device: Device, { pause, recorded = false, subsystems: added = [], extenders = [] }: Surroundings = {}) {
    const subsystems = [...SUBSYSTEMS, ...added];
    const structure = new Map<string, Reading<unknown>>();
    const wiring = new Wiring(device.layout, () => this);
    const inUse = elsewhere((name: string) => wiring.intfNamed(name) as PortNode, idleness);
    const tree: DeviceTree = {
      device,
      wiring,
      recorded,
      structure,
      extenders: [subsystemsExtender(subsystems), ...platformExtenders(device.layout), ...extenders],
      readings: new ReadingStore(device.providers, pause),
      consumers: { noun: 'port', usage: { idleness: inUse, unexamined: 'the link and its parts' } },
      guardsOf: (node) => subsystems.flatMap((subsystem) => subsystem.guardsOf?.(node) ?? []),
      homeOf(daemon) {
        const home = subsystems.flatMap((subsystem) => subsystem.homeOf?.(daemon) ?? []).at(-1);
        return { path: home ? `system.${home.path}` : 'system', checkId: (home?.check ?? discovery).id };
      },
    };
    super(tree, 'system');
    this.subsystems = subsystems;
    this.structure = structure;
  }

  /** Takes the readings that say which nodes exist. It comes before any child is visited. */
  async discover(): Promise<void> {
    const wanted = this.subsystems.flatMap(({ structure = [] }) => structure);
    const readings = await Promise.all(wanted.map(({ reading }) => this.tree.readings.read(reading, this)));
    for (const [at, { reading }] of wanted.entries()) this.structure.set(reading.id, readings[at] as Reading<unknown>);
  }

  /** In place of `discover`, for a tree that reads nothing and has one of everything. */
  assumeSpecimens(): void {
    for (const { reading, specimen } of this.subsystems.flatMap(({ structure = [] }) => structure)) {
      this.structure.set(reading.id, read(specimen));
    }
  }

  get description(): string {
    return 'The whole switch or server.';
  }

  override get type(): string {
    return this.layout.model;
  }

  /** A port's alias stands for its interface. */
  override shortcut(name: string): Node | undefined {
    const alias = (/^intf\[(.*)\]$/i.exec(name)?.[1] ?? name).toLowerCase();
    const port = this.layout.ports.find(({ aliases }) => aliases?.some((known) => known.toLowerCase() === alias));
    return port && this.tree.wiring.intfNamed(port.name);
  }

  protected override ownChecks(): readonly Check<this>[] {
    return [discovery];
  }

  protected override ownCmds() {
    return CMDS;
  }
}
