import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../base/errors.js';
import type { Node } from '../checks/node.js';
import { walk } from '../checks/walk.js';
import { watchedFlaps } from '../nodes/link/flap-watch.js';
import { withFallout } from '../nodes/peer/fallout.js';
import { farEnd } from '../nodes/peer/far-end.js';
import { SystemNode } from '../nodes/system/node.js';
import type { PlatformCatalog } from '../platform/platform.js';
import type { Layout } from '../readings/layout.js';
import type { CheckReport } from '../report/check-report.js';
import { provide } from '../schema/reading.js';
import { CommandLog, Runner } from '../transport/runner.js';
import type { Secrets } from '../transport/secrets.js';
import { resolve } from '../tree/resolve.js';
import { withCablingGaps } from './cabling-gaps.js';
import type { Connection } from './connect.js';
import { discover } from './discover.js';
import { asUnjudged } from './nothing-judged.js';
import { isSecretSetting, type OpenOptions } from './options.js';
import type { Peers } from './peers.js';
import { portResults } from './ports.js';

const SECRET_VARIABLES = ['DIAG_SSH_PASSWORD', 'DIAG_REDIS_PASSWORD'];

export interface CheckOptions {
  /** Where a relative path starts; the root, if absent. */
  readonly from?: Node;
  /** Keep only the problems among the results, as a sweep does. */
  readonly brief?: boolean;
  /** Keep only what the terminal shows when it folds healthy branches. */
  readonly folded?: boolean;
}

/** An open host: one connection, and the tree that discovery built on it. */
export class Host {
  readonly runner: Runner;
  private top: Node | undefined;
  private knownPeers: Promise<Peers> | undefined;
  private waiting = new AbortController();

  constructor(
    readonly name: string,
    readonly connection: Connection,
    readonly settings: ReadonlyMap<string, string>,
    readonly platforms: PlatformCatalog,
    readonly options: OpenOptions,
  ) {
    this.runner = new Runner(connection.transport, new CommandLog(options.onCommand));
    for (const [setting, value] of settings) this.keepIfSecret(setting, value);
    const env = options.ssh?.env ?? process.env;
    for (const variable of SECRET_VARIABLES) this.secrets.add(variable, env[variable] ?? '');
  }

  get secrets(): Secrets {
    return this.runner.log.secrets;
  }

  isSecret(setting: string): boolean {
    return isSecretSetting(setting, this.options);
  }

  /** Every value that a setting takes on this host's tree must pass through here. */
  keepIfSecret(setting: string, value: string): void {
    if (this.isSecret(setting)) this.secrets.add(setting, value);
  }

  get root(): Node {
    return this.top as Node;
  }

  /** Absent under a root that is no device. */
  get layout(): Layout | undefined {
    return this.top instanceof SystemNode ? this.top.layout : undefined;
  }

  get model(): string {
    return this.layout?.model ?? this.root.name;
  }

  get notes(): string[] {
    const { snapshot } = this.connection;
    const age = snapshot ? [`This is a snapshot of ${snapshot.host}, taken at ${snapshot.takenAt}.`] : [];
    const standsIn = this.connection.simulator && this.settings.get('peer') === 'auto';
    const twin = standsIn ? ['A second simulator stands in for any far end that no inventory lists.'] : [];
    return [...age, ...twin, ...(this.layout?.notes ?? [])];
  }

  /** Builds the tree afresh. Nodes of the old one must not be used again. */
  async discover(): Promise<void> {
    const { runner, connection, platforms } = this;
    const { extensions = [], root = '', record } = this.options;
    runner.forget();
    const context = { host: connection.toolName, runner };
    const extenders = extensions.flatMap((extension) => extension.extender?.(context) ?? []);
    const rootName = root.toLowerCase();
    const ownRoot = extensions.find(({ roots }) => roots && Object.hasOwn(roots, rootName))?.roots?.[rootName];
    if (ownRoot) {
      this.top = ownRoot(context, extenders);
    } else {
      const everything = record === true || connection.snapshot !== undefined;
      const setting = (key: string): string | undefined => this.settings.get(key);
      const drivers = extensions.flatMap((extension) => extension.drivers ?? []);
      const device = await discover(this.name, { ...context, platforms, setting, everything }, drivers);
      const pause = async (ms: number): Promise<void> => {
        if (!connection.recorded && !runner.log.dryRun) await sleep(ms, undefined, { signal: this.waiting.signal });
      };
      const providers = [...device.providers, provide(farEnd, async (port) => (await this.peers()).read(port))];
      const subsystems = extensions.flatMap((extension) => extension.subsystems ?? []);
      this.top = new SystemNode(
        { ...device, providers },
        { pause, recorded: connection.recorded, subsystems, extenders },
      );
    }
    for (const [key, value] of this.settings) this.top.set(key, value);
    if (this.top instanceof SystemNode) await this.top.discover();
    for (const extension of extensions) await extension.discover?.(this.top, context);
  }

  /** Drops every reading, here and at the far ends, so that the next check reads again. */
  async refresh(): Promise<void> {
    this.runner.forget();
    this.root.tree.readings.forget();
    await (await this.knownPeers)?.refresh();
  }

  /** While on, changes of link state are counted from one check to the next. */
  watchFlaps(on: boolean): void {
    if (!(this.top instanceof SystemNode)) return;
    const { readings, device } = this.top.tree;
    readings.provide(on ? [...device.providers, watchedFlaps(device.providers, readings)] : device.providers);
  }

  resolve(path: string, from: Node = this.root): Node[] {
    return resolve(from, path);
  }

  /** Checks what a path names. Readings that were already taken are used again, until `refresh`. */
  check(path = '', options: CheckOptions = {}): Promise<CheckReport> {
    return this.checkNodes(this.resolve(path, options.from), path, options);
  }

  /** `typed` is the path that named the nodes. */
  async checkNodes(
    nodes: readonly Node[],
    typed: string,
    { brief = false, folded = false }: CheckOptions = {},
  ): Promise<CheckReport> {
    await this.preparePeer(nodes);
    const wildcard = typed.includes('*') || (nodes.length > 1 && !/[\d\]]/.test(typed));
    const walked = await walk(nodes, { wildcard, brief, folded });
    const { root } = this;
    const rootCauses =
      root instanceof SystemNode ? walked.blames.map((blame) => withFallout(blame, root)) : walked.rootCauses;
    const { status, warnings, unknowns, notExamined, counts, results, nodes: walkedNodes } = walked;
    const { commands, roundTrips } = this.runner.log;
    const path = nodes.length === 1 ? (nodes[0] as Node).path : typed;
    const report: CheckReport = {
      schema: 1,
      host: this.name,
      model: this.model,
      path,
      status,
      notes: this.notes,
      rootCauses,
      warnings,
      unknowns,
      notExamined: [...withCablingGaps(notExamined, walked.walked), ...(this.connection.gaps?.() ?? [])],
      counts,
      ports: portResults(walked, brief || folded),
      results,
      nodes: walkedNodes,
      commands: [...commands],
      roundTrips,
    };
    // That a named port is shut down is an answer, and so is that no port need be up.
    const answered = walked.idle && (!wildcard || nodes[0]?.setting('expect') === 'down');
    return status === 'SKIP' && !answered ? asUnjudged(report) : report;
  }

  /** Ends the reads that are running; their checks become UNKNOWN. The host stays usable. */
  interrupt(): void {
    this.connection.transport.interrupt?.();
    void this.knownPeers?.then((peers) => peers.interrupt());
    this.waiting.abort();
    this.waiting = new AbortController();
  }

  async close(): Promise<void> {
    this.waiting.abort();
    await Promise.all([this.connection.transport.close(), this.knownPeers?.then((peers) => peers.close())]);
  }

  private peers(): Promise<Peers> {
    this.knownPeers ??= import('./peers.js').then(({ Peers }) => new Peers(this));
    return this.knownPeers;
  }

  private async preparePeer(nodes: readonly Node[]): Promise<void> {
    const peer = nodes[0]?.setting('peer');
    if (peer === undefined) return;
    const ports = [...new Set(nodes.flatMap(({ subjects }) => subjects ?? []))];
    if (peer !== 'auto' && ports.length !== 1) {
      throw new InputError(`peer=${peer} is the far end of one link: check one interface, or use --peer for several`);
    }
    await (await this.peers()).prepare(peer, ports[0]);
  }
}
