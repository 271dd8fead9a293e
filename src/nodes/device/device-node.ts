import { parseDuration } from '../../base/duration.js';
import { type Reading, valueIn } from '../../base/reading.js';
import { Node, type Tree } from '../../checks/node.js';
import type { Device } from '../../readings/device.js';
import type { Layout } from '../../readings/layout.js';
import type { Limit } from '../../schema/limit.js';
import type { ReadingDefinition } from '../../schema/reading.js';
import type { Need } from '../../schema/store.js';
import type { DevicePlace } from './place.js';
import type { Wiring } from './wiring.js';

type Values = Readonly<Record<string, string | number | boolean | undefined>>;

/** What a node is and how it is set, for comparing two hosts. */
export interface Facts {
  readonly inventory?: Values;
  readonly settings?: Values;
}

/** The root, as the subsystems know it. */
export interface DeviceTree extends Tree {
  readonly device: Device;
  readonly wiring: Wiring;
  readonly recorded: boolean;
  /** The readings that say which nodes exist, by id. They are taken once, at discovery. */
  readonly structure: ReadonlyMap<string, Reading<unknown>>;
  guardsOf(node: DeviceNode): readonly Node[];
  homeOf(daemon: string): { readonly path: string; readonly checkId: string };
}

/** A node of a switch or a server. */
export abstract class DeviceNode extends Node implements DevicePlace {
  declare readonly tree: DeviceTree;

  constructor(above: DeviceNode | DeviceTree, kind: string, key?: string) {
    super(above, kind, key);
  }

  get layout(): Layout {
    return this.tree.device.layout;
  }

  get recorded(): boolean {
    return this.tree.recorded;
  }

  get sampleMs(): number {
    const sample = this.setting('sample');
    return sample === undefined ? 0 : parseDuration(sample, 'sample');
  }

  /** The PIM that it is on. */
  get pim(): number | undefined {
    return this.parent instanceof DeviceNode ? this.parent.pim : undefined;
  }

  limit<Fallback extends number | undefined>({ name, fallback }: Limit<Fallback>): number | Fallback {
    const set = this.setting(name);
    return set === undefined ? (this.layout.limits?.[name] ?? fallback) : Number(set);
  }

  /** For commands. A check names its readings instead. */
  read<Place, T>(this: Place & DeviceNode, need: Need<Place, T>): Promise<Reading<T>> {
    return this.tree.readings.read(need, this);
  }

  /** What has been read already, for labels. It asks for nothing. */
  known<Place, T>(this: Place & DeviceNode, need: Need<Place, T>): T | undefined {
    return valueIn(need.get(this, this.tree.readings));
  }

  /** A reading that a subsystem lists as its structure. */
  discovered<T>({ id }: ReadingDefinition<unknown, null, T>): T | undefined {
    const reading = this.tree.structure.get(id) as Reading<T> | undefined;
    return reading && valueIn(reading);
  }

  facts?(): Promise<Facts | undefined>;

  override guards(): readonly Node[] {
    return this.tree.guardsOf(this);
  }

  override homeOf(daemon: string): ReturnType<DeviceTree['homeOf']> {
    return this.tree.homeOf(daemon);
  }
}
