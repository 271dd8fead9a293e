import { addTo } from '../../base/collections.js';
import { InputError } from '../../base/errors.js';
import { INPUT_LIMITS, overLimit } from '../../base/limits.js';
import { plural } from '../../base/text.js';
import { Expansion } from '../../checks/expand.js';
import { type Node, plainTree } from '../../checks/node.js';
import { type CheckOptions, Host } from '../../host/host.js';
import { packSettings } from '../../host/options.js';
import type { PlatformCatalog } from '../../platform/platform.js';
import type { CheckReport } from '../../report/check-report.js';
import { FleetGaps } from '../../report/not-examined.js';
import type { SweepEntry } from '../../report/sweep.js';
import { CablingNotes, withFarCables } from '../cabling.js';
import type { Checker, Task } from '../checker.js';
import { checkUsable } from '../flaws.js';
import { type Fleet, hostKey } from '../fleet.js';
import { HostSet } from '../inventory/listed.js';
import { checkToldApart } from '../namesakes.js';
import { fitConcurrency } from '../open-files.js';
import type { FleetOptions } from '../open-member.js';
import { MemberNode, PlaceNode } from './nodes.js';

export interface Pace {
  readonly concurrency: number;
  note?(message: string): void;
  readonly task: Omit<Task, 'path'>;
  /** Told how many hosts a check has begun on, of each as it is done, and of the end. */
  readonly progress?: { start(total: number): void; add(status: SweepEntry['status']): void; stop(): void };
}

/** The fleet as one more host, so that every verb works on it. Only `check` contacts the hosts in it. */
export class FleetTree extends Host {
  /** By path. Each lasts, so that a watch does not try a refused login again and again. */
  private readonly checkers = new Map<string, Checker>();
  private running = new AbortController();

  constructor(
    private readonly fleet: Fleet,
    platforms: PlatformCatalog,
    private readonly shared: FleetOptions,
    private readonly pace: Pace,
  ) {
    const transport = { run: async () => [], close: async () => {} };
    const roots = { fleet: () => new PlaceNode(plainTree([], 'host'), 'fleet', undefined, fleet.root()) };
    const settings = new Map(Object.entries(shared.settings ?? {}).map(([name, values]) => [name, values.join('\n')]));
    // The far ends are each host's own business.
    settings.delete('peer');
    super(fleet.source, { transport, toolName: 'fleet' }, settings, platforms, {
      root: 'fleet',
      extensions: [{ roots, settings: packSettings(shared) }],
    });
  }

  override async checkNodes(nodes: readonly Node[], typed: string, options?: CheckOptions): Promise<CheckReport> {
    if (this.runner.log.dryRun) throw new InputError('--dry-run goes with one host, and this path names several');
    const expansion = new Expansion();
    for (const node of nodes) {
      expansion.whole(node);
      // Racks and data centres are nodes too.
      if (expansion.visits.size > 3 * INPUT_LIMITS.walkedHosts) {
        throw overLimit(`path "${typed}"`, 'hosts in one walk', INPUT_LIMITS.walkedHosts);
      }
    }
    const members = [...expansion.visits.keys()].filter((node) => node instanceof MemberNode);
    if (members.length === 0) throw new InputError(`there are no hosts in ${nodes[0]?.path}`);
    const stopped: string[] = [];
    for (const path of new Set(members.map(({ inside }) => inside))) {
      const asked = members.filter(({ inside }) => inside === path);
      stopped.push(...(await this.contact(asked, path)));
    }
    const { withHostsCauses } = await import('./causes.js');
    const report = withHostsCauses(await super.checkNodes(nodes, typed, options), members);
    const cabling = new CablingNotes();
    const gaps = new FleetGaps();
    for (const entry of new Set(members.flatMap(({ found }) => found?.entry ?? []))) {
      cabling.add(entry);
      gaps.add(entry.notExamined);
    }
    return {
      ...report,
      notes: [...stopped.map((why) => `The check stopped: ${why}.`), ...cabling.list()],
      notExamined: gaps.list().map(({ what, why, hosts }) => ({ what, why, where: plural(hosts, 'host') })),
    };
  }

  override interrupt(): void {
    this.running.abort();
    this.running = new AbortController();
  }

  override async close(): Promise<void> {
    this.running.abort();
    await Promise.all([...this.checkers.values()].map((checker) => checker.close()));
  }

  /** Sweeps the hosts, and gives each node what was found. Returns why it stopped early, if it did. */
  private async contact(members: readonly MemberNode[], path: string): Promise<string[]> {
    const [{ LocalChecker }, { sweepHosts }] = await Promise.all([import('../checker.js'), import('../sweep.js')]);
    const { task, progress, note = () => {} } = this.pace;
    const distinct = new HostSet();
    for (const { host } of members) distinct.add(host, this.name);
    const hosts = withFarCables(distinct.list(), this.fleet);
    for (const host of hosts) checkUsable(host, this.shared.settings);
    checkToldApart(hosts, this.name, this.shared.settings);
    let checker = this.checkers.get(path);
    if (!checker) {
      const local = new LocalChecker({ ...task, path }, this.shared);
      await local.rehearse(hosts);
      checker = local;
      this.checkers.set(path, checker);
    }
    const { log } = this.runner;
    const entries = new Map<string, SweepEntry>();
    const cutOff = new Map<string, SweepEntry[]>();
    function onEntry(whole: SweepEntry): void {
      const entry = { ...whole, ports: [], results: [], nodes: [], commands: [] };
      for (const line of whole.commands) log.commands.push(`${line}  # on ${entry.host}`);
      log.roundTrips += entry.roundTrips;
      entries.set(hostKey(entry.host), entry);
      if (entry.behind) addTo(cutOff, entry.behind, entry);
      progress?.add(entry.status);
    }
    const peer = this.shared.settings?.peer !== undefined;
    const concurrency = fitConcurrency(this.pace.concurrency, { hosts, peer }, note);
    progress?.start(hosts.length);
    const run = { checker, concurrency, signal: this.running.signal, onEntry };
    const { stopped } = await sweepHosts(hosts, run).finally(() => progress?.stop());
    for (const member of members) {
      const entry = entries.get(hostKey(member.host.name));
      member.found = entry && { entry, cutOff: cutOff.get(entry.host) ?? [] };
    }
    return stopped === undefined ? [] : [stopped];
  }
}
