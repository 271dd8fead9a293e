import { InputError } from '../../base/errors.js';
import { INPUT_LIMITS } from '../../base/limits.js';
import { read, unreadable } from '../../base/reading.js';
import { plural } from '../../base/text.js';
import { capability } from '../../causes/capability.js';
import { checksOn } from '../../checks/check.js';
import { Node, type Tree } from '../../checks/node.js';
import { isProblem } from '../../checks/status.js';
import type { Verdict } from '../../checks/verdict.js';
import type { SweepEntry } from '../../report/sweep.js';
import { given } from '../../schema/needs.js';
import type { ChildGroup } from '../../tree/node.js';
import type { FleetHost, Place } from '../fleet.js';
import { isPlace, sizeOf } from '../places.js';

const DESCRIPTIONS: Readonly<Record<string, string>> = {
  fleet: 'Every host of the inventory.',
  data_center: 'A data centre and its racks.',
  rack: 'A rack: its switch, and the servers that depend on it.',
};

/** The fleet, a data centre or a rack. */
export class PlaceNode extends Node {
  constructor(
    above: Node | Tree,
    kind: string,
    key: string | undefined,
    private readonly place: Place,
  ) {
    super(above, kind, key);
  }

  get description(): string {
    return DESCRIPTIONS[this.kind] ?? '';
  }

  /** A walk holds every node in memory, where a sweep holds none. */
  override children(): readonly Node[] {
    const size = sizeOf(this.place);
    if (size <= INPUT_LIMITS.walkedHosts) return super.children();
    throw new InputError(
      `${this.path} has ${size} hosts, over the limit on hosts in one walk (${INPUT_LIMITS.walkedHosts}); ` +
        'name a part of it, or use diag sweep',
    );
  }

  protected override defineChildren(): ChildGroup<Node>[] {
    return this.place.groups.map((group) => ({
      ...group,
      make: (key) => {
        const [item, own] = [group.make(key), group.keys && key];
        return isPlace(item) ? new PlaceNode(this, group.kind, own, item) : new MemberNode(this, group.kind, own, item);
      },
    }));
  }
}

/** What a check found on a host, and the hosts whose trouble that explains. */
export interface Found {
  readonly entry: SweepEntry;
  readonly cutOff: readonly SweepEntry[];
}

function verdictOf({ entry, cutOff }: Found): Verdict {
  const { status, error, host } = entry;
  if (!isProblem(status)) return { status, summary: `${plural(entry.counts.OK, 'check')} passed` };
  const [lead, ...rest] = [...entry.rootCauses, ...entry.unknowns, ...entry.warnings];
  const more = rest.length > 0 ? `, and ${rest.length} more` : '';
  const summary = error ?? `${lead?.path} ${lead?.check}: ${lead?.summary}${more}`;
  // The consumers are hosts here: a switch counts against a server only where it cut that server off.
  const affects = [host, ...cutOff.map((server) => server.host)];
  const lost = cutOff.filter((server) => server.status === 'FAIL').length;
  if (status === 'FAIL' || lost === 0) return { status, summary, affects };
  return { status: 'FAIL', summary: `${summary}, and links are down on ${plural(lost, 'server')} behind it`, affects };
}

interface Member {
  readonly found: Found | undefined;
}

const UPLINK = capability('the way to the network');

const health = {
  description: 'The host answers, and its own checks pass.',
  action: 'Check its power and its management port.',
  owner: 'fleet',
  needs: { found: given(({ found }: Member) => (found ? read(found) : unreadable('it was not checked'))) },
  judge: ({ found }: { readonly found: Found }) => verdictOf(found),
};
const CHECKS = [checksOn<Member>()({ ...health, id: 'host.health', takesAway: [UPLINK] })];
const SERVER_CHECKS = [checksOn<Member>()({ ...health, id: 'servers.health', requires: [UPLINK] })];

/** A host, or with `inside` a path within it. Nothing is known of its own tree until it is contacted. */
export class MemberNode extends Node {
  found: Found | undefined;
  private readonly ownName: readonly string[];

  constructor(
    parent: Node,
    kind: string,
    key: string | undefined,
    readonly host: FleetHost,
    readonly inside = '',
  ) {
    super(parent, kind, key);
    this.ownName = [host.name];
  }

  get description(): string {
    return 'A host. A path that goes on from here goes into its own tree.';
  }

  override get type(): string | undefined {
    return this.inside || this.key === this.host.name ? undefined : this.host.name;
  }

  /** The path of the host itself. */
  get hostPath(): string {
    return this.parent instanceof MemberNode ? this.parent.hostPath : this.path;
  }

  override get subjects(): readonly string[] | undefined {
    return this.host.role === 'server' ? this.ownName : undefined;
  }

  override shortcut(step: string): Node {
    return new MemberNode(this, step, undefined, this.host, this.inside ? `${this.inside}.${step}` : step);
  }

  protected override ownChecks() {
    return this.host.role === 'server' ? SERVER_CHECKS : CHECKS;
  }

  protected override ownDependencies(): readonly string[] {
    const count = this.inside ? 0 : (this.host.switches?.length ?? 0);
    return count === 0 ? [] : [count === 1 ? '..tor == OK' : 'all ..tor[*] == OK'];
  }
}
