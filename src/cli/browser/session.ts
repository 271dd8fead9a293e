import { DiagError, InputError } from '../../base/errors.js';
import { clip, oneLine } from '../../base/text.js';
import type { Node } from '../../checks/node.js';
import type { RootCause } from '../../checks/report.js';
import { MemberNode } from '../../fleet/tree/nodes.js';
import type { Host } from '../../host/host.js';
import { Site } from './site.js';

const MOST_LOGGED = 20_000;
const MOST_PLACES = 1000;

interface Place {
  readonly site: Site;
  readonly node: Node;
}

/** Opens the host that a path in a fleet's tree names. */
export type OpenMember = (path: string) => Promise<Host>;

export function onlyNode(nodes: readonly Node[], path: string): Node {
  if (nodes.length === 1) return nodes[0] as Node;
  const typed = clip(path, 120);
  throw new InputError(`"${typed}" names ${nodes.length} nodes, and the browser stands at one; try: ${typed} check`);
}

/** Where the user is, where they have been, and what was last found. */
export class Session {
  /** The vendor commands of the last line that sent any, and of all lines. */
  lastSent: readonly string[] = [];
  allSent: readonly string[] = [];
  private place: Place;
  private trail: Place[] = [];
  private found: { readonly site: Site; readonly causes: readonly RootCause[] } | undefined;
  private readonly sites: Site[];

  constructor(
    host: Host,
    node: Node,
    private readonly openMember?: OpenMember,
  ) {
    this.place = { site: new Site(host), node };
    this.sites = [this.place.site];
  }

  get site(): Site {
    return this.place.site;
  }

  get host(): Host {
    return this.place.site.host;
  }

  get node(): Node {
    return this.place.node;
  }

  get prompt(): string {
    const { parent, label } = this.node;
    return `${oneLine(`${this.host.name} ${parent ? `${parent.path}.` : ''}${label}`)}> `;
  }

  /** Reads the structure again. If the node has gone, nothing may run in its place. */
  async rediscover(signal: AbortSignal): Promise<void> {
    await this.site.rediscover(signal);
    this.settleAt(this.place);
  }

  /** Enough for looking around: readings are dropped, and the structure is read again once it is old. */
  async freshen(signal: AbortSignal): Promise<void> {
    if (this.site.outOfDate) await this.rediscover(signal);
    else await this.host.refresh();
  }

  /** A path starts here or, failing that, at the root. It may be written as in a file system: `/`, `../..`. */
  resolve(typed: string): Node[] {
    const { host } = this;
    const fromRoot = /^(?:\/|(?:tor|server):)(.*)/is.exec(typed);
    if (fromRoot) return host.resolve(fromRoot[1] ?? '');
    const path = typed.replace(/^(?:\.\.(?:\/|$))+/, (ups) => '.'.repeat(Math.ceil(ups.length / 3) + 1));
    try {
      return host.resolve(path, this.node);
    } catch (error) {
      if (!(error instanceof InputError) || path.startsWith('.')) throw error;
      try {
        return host.resolve(path);
      } catch (fromTop) {
        // The error to show is that of the attempt that got further.
        const first = path.split(/[.[]/, 1)[0] ?? '';
        throw host.root.groups.some(({ kind }) => kind === first) ? fromTop : error;
      }
    }
  }

  /** Goes up from the root of a host that was entered from a fleet. Says whether it did. */
  leaveMember(): boolean {
    const [fleet] = this.sites;
    const outside = this.node.parent ? undefined : this.site.inFleet?.parent;
    if (fleet && outside) this.moveTo({ site: fleet, node: fleet.counterpart(outside) });
    return outside !== undefined;
  }

  /** Going to a host of a fleet opens it. */
  async go(node: Node, site: Site = this.site): Promise<void> {
    if (!(node instanceof MemberNode) || !this.openMember) return this.moveTo({ site, node });
    const { hostPath, inside } = node;
    let member = this.sites.find(({ inFleet }) => inFleet?.path === hostPath);
    if (!member) {
      member = new Site(await this.openMember(hostPath), site.host.resolve(hostPath)[0]);
      this.sites.push(member);
    }
    this.moveTo({ site: member, node: onlyNode(member.host.resolve(inside), inside) });
  }

  async back(signal: AbortSignal): Promise<void> {
    const place = this.trail.at(-1);
    if (!place) throw new InputError('there is nowhere to go back to');
    if (place.site.outOfDate) await place.site.rediscover(signal);
    this.trail.pop();
    this.settleAt(place);
  }

  /** `undefined` while a check has not ended, so that a number never means a cause of the one before. */
  noteCauses(causes: readonly RootCause[] | undefined): void {
    this.found = causes && { site: this.site, causes };
  }

  /** Goes to the part that a root cause blames, which may be at the far end of a link. */
  async jump(number: string, signal: AbortSignal): Promise<RootCause> {
    if (!this.found) throw new InputError('a number goes to a root cause of the last check; run check first');
    const { site: checked, causes } = this.found;
    const cause = causes[Number(number) - 1];
    if (!cause) throw new InputError(`there is no cause ${clip(number, 20)}: the last check found ${causes.length}`);
    const inFleet = this.openMember !== undefined && checked === this.sites[0];
    if (inFleet && !cause.path.startsWith(`${checked.host.root.name}.`)) {
      throw new InputError(`cause ${number} is at ${cause.path} on ${cause.host}; go to that host first`);
    }
    const site = cause.host === undefined || inFleet ? checked : await this.farSite(checked, cause.host);
    if (site.outOfDate) await site.rediscover(signal);
    signal.throwIfAborted();
    await this.go(site.host.resolve(cause.path)[0] as Node, site);
    return cause;
  }

  /** Empties the hosts' logs into the session's, so that each report counts only its own commands. */
  collectLog(): void {
    const sent = this.sites.flatMap(({ host }, at) => {
      const { log } = host.runner;
      log.roundTrips = 0;
      return log.commands.splice(0).map((line) => (at === 0 ? line : `${line}  # on ${host.name}`));
    });
    if (sent.length === 0) return;
    this.lastSent = sent;
    this.allSent = [...this.allSent, ...sent].slice(-MOST_LOGGED);
  }

  interrupt(): void {
    for (const { host } of this.sites) host.interrupt();
  }

  /** The first host is closed by whoever opened it. */
  async close(): Promise<void> {
    await Promise.all(this.sites.slice(1).map(({ host }) => host.close()));
  }

  private moveTo({ site, node }: Place): void {
    if (site !== this.site || node.path !== this.node.path)
      this.trail = [...this.trail.slice(-MOST_PLACES), this.place];
    this.place = { site, node };
  }

  private settleAt({ site, node }: Place): void {
    this.place = { site, node: site.counterpart(node) };
    if (this.node.path !== node.path)
      throw new DiagError(`${node.path} is no longer there; now at ${this.node.path}`, 3);
  }

  private async farSite(near: Site, name: string): Promise<Site> {
    // Two simulators may have one name.
    const open = this.sites.find((site) => site !== near && site.host.name === name);
    if (open) return open;
    const site = await near.neighbour(name);
    this.sites.push(site);
    return site;
  }
}
