import type { Extender, Node } from '../checks/node.js';
import type { Driver } from '../drivers/driver.js';
import type { Subsystem } from '../nodes/device/subsystem.js';
import type { PlatformCatalog } from '../platform/platform.js';
import type { Runner } from '../transport/runner.js';
import type { SshOptions } from '../transport/ssh/index.js';
import type { Transport } from '../transport/transport.js';
import { type SettingDefinition, type SettingValues, settingOfLimit } from './settings.js';

export interface ExtensionContext {
  readonly host: string;
  readonly runner: Runner;
}

/** What a pack brings. */
export interface Extension {
  readonly settings?: readonly SettingDefinition[];
  /** Values for settings and limits that the user has not set. */
  readonly defaults?: Readonly<Record<string, string>>;
  /** Where each of those is written, as `FILE:LINE`. */
  readonly defaultSources?: Readonly<Record<string, string>>;
  /** Asked before the built-in ones. */
  readonly drivers?: readonly Driver[];
  /** After the built-in ones. */
  readonly subsystems?: readonly Subsystem[];
  /** Trees that are no switch, by their root's name in lower case. They need no discovery. */
  readonly roots?: Readonly<Record<string, (context: ExtensionContext, extenders: readonly Extender[]) => Node>>;
  extender?(context: ExtensionContext): Extender;
  /** Finds the keys of its nodes, once the tree stands and before it is used. */
  discover?(root: Node, context: ExtensionContext): Promise<void>;
}

/** How to reach a host. */
export interface HostAddress {
  readonly name: string;
  /** What reports call it, where that is not the name. */
  readonly label?: string;
  /** The address to connect to, where it is not the name. */
  readonly hostName?: string;
  readonly settings?: SettingValues;
}

export interface OpenOptions {
  readonly settings?: SettingValues;
  /** What reports call the host, where an inventory knows it by another name. */
  readonly label?: string;
  /** The shipped ones, if absent. */
  readonly platforms?: PlatformCatalog;
  readonly extensions?: readonly Extension[];
  /** The root's name as the user typed it: `tor`, `server`, or one that an extension defines. */
  readonly root?: string;
  /** The settings `user`, `port` and so on win over these. */
  readonly ssh?: SshOptions;
  /** Used in place of the one that the host's name calls for. */
  readonly transport?: Transport;
  /** Keep every output, for a snapshot. */
  readonly record?: boolean;
  onCommand?(line: string): void;
  /**
   * How to reach a neighbour, or nothing if it may not be contacted. `fromDevice` is set when a device gave the name.
   * Without this function, only names that the user gave are contacted. `site` is the near end's, in a fleet.
   */
  findNeighbour?(name: string, fromDevice: boolean, site?: string): Promise<HostAddress | undefined>;
}

export function packSettings({ extensions = [] }: OpenOptions): SettingDefinition[] {
  return extensions.flatMap(({ settings = [], subsystems = [] }) => [
    ...settings,
    ...subsystems.flatMap(({ limits = [] }) => limits.map(settingOfLimit)),
  ]);
}

export function packRoots({ extensions = [] }: OpenOptions): string[] {
  return extensions.flatMap(({ roots = {} }) => Object.keys(roots));
}

/** Takes a pack's root off the front of `stack:service`. Any other path is one on a device. */
export function splitRoot(path: string, options: OpenOptions): { root?: string; below: string } {
  const [, first = '', below = ''] = /^(\w+)(?:[:.](.*))?$/s.exec(path) ?? [];
  return packRoots(options).includes(first.toLowerCase()) ? { root: first, below } : { below: path };
}

export function isSecretSetting(setting: string, options: OpenOptions): boolean {
  return packSettings(options).some(({ name, secret }) => secret && name === setting);
}
