import { DiagError, InputError } from '../base/errors.js';
import { notOffered, type Reading, read, type Unread, unreadable, valueIn } from '../base/reading.js';
import { clip } from '../base/text.js';
import { neighbour as neighbourCheck } from '../nodes/intf/checks.js';
import { IntfNode } from '../nodes/intf/node.js';
import type { FarEnd } from '../nodes/peer/far-end.js';
import { SystemNode } from '../nodes/system/node.js';
import type { Port } from '../readings/layout.js';
import { moduleState } from '../readings/module.js';
import { neighbourText, parseNeighbour } from '../readings/neighbour.js';
import { lldp, type Neighbour, portState } from '../readings/port.js';
import { cable } from '../sim/cable.js';
import type { SimSwitch } from '../sim/state.js';
import { simulatedModel } from './connect.js';
import type { Host } from './host.js';
import { openHost } from './open.js';
import type { HostAddress } from './options.js';
import { CONNECTION_SETTINGS } from './settings.js';

/** A name from a device may be a host's name and nothing else: no user, option, file or simulator. */
const PLAIN_HOST_NAME = /^(?!(?:sim|local)$)[a-z\d][\w.-]{0,252}$/i;

function intfNamed(host: Host, name: string): IntfNode {
  const intf = host.root.child('intf', name) ?? host.root.shortcut?.(name) ?? host.resolve(`intf[${name}]`)[0];
  if (intf instanceof IntfNode) return intf;
  throw new InputError(`${host.name} has no port "${clip(name, 60)}"`);
}

/** Opens and reads the far ends of one host's links. */
export class Peers {
  private readonly hosts = new Map<string, Promise<Host | undefined>>();
  private readonly cabled = new Set<string>();
  private twin: Host | undefined;

  constructor(private readonly host: Host) {}

  /** Between simulators, lays the fibre before either end is read. */
  async prepare(peer: string, port: string | undefined): Promise<void> {
    const { simulator } = this.host.connection;
    const far = parseNeighbour(peer);
    const key = peer === 'auto' ? peer : `${peer} ${port}`;
    if (!simulator || this.cabled.has(key)) return;
    if (peer !== 'auto' && simulatedModel(far.host) === undefined) return;
    this.cabled.add(key);
    if (peer === 'auto') await this.layAll(simulator.box);
    else this.lay(port ?? '', await this.open(far.host, false), far.port);
    await this.host.refresh();
  }

  async read(port: Port): Promise<Reading<FarEnd>> {
    const near = intfNamed(this.host, port.name);
    const peer = (near.child('link') ?? near).setting('peer') ?? 'auto';
    const found = peer === 'auto' ? await this.neighbourOf(near) : { ...parseNeighbour(peer), fromDevice: false };
    if ('status' in found) return found;
    const name = clip(neighbourText(found), 120);
    if (found.fromDevice && !PLAIN_HOST_NAME.test(found.host))
      return unreadable(`"${name}" is no host's name; it was not contacted`);
    if (this.host.runner.log.dryRun) return notOffered('not run (dry run)');
    try {
      const far = await this.open(found.host, found.fromDevice);
      if (!far)
        return unreadable(
          `${name} was not contacted, since the device gave that name; confirm it with -n peer=${name}`,
        );
      if (found.port === undefined)
        return unreadable(`the port on ${name} is not known; give it with -n peer=HOST:PORT`);
      const listedThere = peer === 'auto' && !found.fromDevice && near.cabling.listedIn('cable').length === 0;
      return await this.readEnd(far, intfNamed(far, far === this.twin ? port.name : found.port), listedThere);
    } catch (error) {
      if (!(error instanceof DiagError)) throw error;
      return unreadable(`the far end could not be read: ${error.message}`);
    }
  }

  async interrupt(): Promise<void> {
    for (const host of await this.opened()) host.interrupt();
  }

  async refresh(): Promise<void> {
    // A far end that could not be opened is tried again.
    for (const [key, opening] of this.hosts) await opening.catch(() => this.hosts.delete(key));
    await Promise.all((await this.opened()).map((host) => host.refresh()));
  }

  async close(): Promise<void> {
    await Promise.all((await this.opened()).map((host) => host.close()));
  }

  private lay(ours: string, other: Host | undefined, theirs = ''): void {
    const [box, otherBox] = [this.host, other].map((host) => host?.connection.simulator?.box);
    if (!other || !box || !otherBox) return;
    const [a, b] = [
      box.ports.get(ours),
      otherBox.ports.get(theirs) ?? otherBox.ports.get(intfNamed(other, theirs).port.name),
    ];
    if (a && b) cable({ box, port: a }, { box: otherBox, port: b });
  }

  /** A simulator's neighbours do not exist, so one of its own model stands for all that the inventory does not list. */
  private async layAll({ layout }: SimSwitch): Promise<void> {
    const opening = this.openAt({ name: `sim:${layout.model}` });
    this.hosts.set('twin', opening);
    this.twin = await opening;
    const system = this.host.root;
    if (!(system instanceof SystemNode)) return;
    for (const port of system.layout.ports) {
      const far = system.tree.wiring.partsOf(port).cabling.neighbour;
      try {
        const other = far ? await this.open(far.host, false) : this.twin;
        this.lay(port.name, other, other === this.twin ? port.name : far?.port);
      } catch (error) {
        // It is reported if this port's far end is read.
        if (!(error instanceof DiagError)) throw error;
      }
    }
  }

  /** A snapshot may come from anyone, so what it sets must not choose a host to contact or a program to run. */
  private isUsers(setting: string): boolean {
    const { connection, options } = this.host;
    return connection.snapshot?.settings[setting] === undefined || (options.settings?.[setting]?.length ?? 0) > 0;
  }

  private async opened(): Promise<Host[]> {
    const settled = await Promise.allSettled(this.hosts.values());
    return [...new Set(settled.flatMap((one) => (one.status === 'fulfilled' ? (one.value ?? []) : [])))];
  }

  private async neighbourOf(intf: IntfNode): Promise<(Neighbour & { fromDevice: boolean }) | Unread> {
    const [state, heard] = await Promise.all([intf.read(portState), intf.read(lldp)]);
    const fromUser = intf.cabling.neighbour;
    const neighbour = fromUser ?? valueIn(heard)?.neighbour ?? valueIn(state)?.expectedNeighbour;
    if (neighbour)
      return {
        ...neighbour,
        fromDevice: !fromUser || !this.isUsers(intf.cabling.listedIn('cable').length > 0 ? 'cable' : 'far_cable'),
      };
    const unread = [state, heard].find((reading) => reading.status === 'UNKNOWN');
    return (
      (unread as Unread | undefined) ??
      notOffered('no neighbour is known for this port; give it with -n peer=HOST:PORT')
    );
  }

  private open(name: string, fromDevice: boolean): Promise<Host | undefined> {
    const key = `${fromDevice} ${name}`;
    let opening = this.hosts.get(key);
    if (!opening) {
      opening = this.addressOf(name, fromDevice).then((address) => address && this.hostAt(address, fromDevice));
      this.hosts.set(key, opening);
    }
    return opening;
  }

  private async hostAt(address: HostAddress, fromDevice: boolean): Promise<Host> {
    if (!this.twin) return this.openAt(address);
    if (fromDevice || address.label === undefined) return this.twin;
    if (simulatedModel(address.name) !== undefined) return this.openAt(address);
    throw new InputError(`${address.label} is no simulator, and a simulator contacts nothing else`);
  }

  private async addressOf(name: string, fromDevice: boolean): Promise<HostAddress | undefined> {
    const found = await this.host.options.findNeighbour?.(name, fromDevice);
    return found ?? (fromDevice ? undefined : { name });
  }

  private openAt(address: HostAddress): Promise<Host> {
    const { settings, options, platforms } = this.host;
    const shared = Object.fromEntries(
      [...settings].filter(([key]) => CONNECTION_SETTINGS.includes(key) && this.isUsers(key)),
    );
    const fault = settings.get('peer_fault')?.split('\n') ?? [];
    return openHost(address.name, {
      label: address.label,
      platforms,
      extensions: options.extensions,
      ssh: { ...options.ssh, hostName: address.hostName },
      settings: { ...shared, fault, ...address.settings, peer: [] },
      onCommand: options.onCommand && ((line) => options.onCommand?.(`${line}  # on ${address.label ?? address.name}`)),
    });
  }

  /** `listedThere`: only the far end's entry has this cable, so only its LLDP can tell that the cable goes elsewhere. */
  private async readEnd(far: Host, intf: IntfNode, listedThere: boolean): Promise<Reading<FarEnd>> {
    const report = await far.checkNodes([intf], intf.path, { brief: true });
    const [state, module] = await Promise.all([intf.read(portState), intf.read(moduleState)]);
    if (state.status !== 'READ') return unreadable(`at the far end, ${far.name}: ${state.reason}`, state.evidence);
    const knowsTheCable = listedThere && !far.connection.simulator;
    const faults = report.rootCauses.flatMap((cause): FarEnd['faults'] => {
      // What it sends then goes to another port than ours.
      if (knowsTheCable && cause.checkId === neighbourCheck.id) return [{ ...cause, takesAway: ['light', 'link'] }];
      return cause.takesAway ? [cause] : [];
    });
    if (module.status === 'UNKNOWN' && faults.length === 0) {
      return unreadable(`at the far end, ${far.name}: ${module.reason}`, module.evidence);
    }
    const end = { host: far.name, port: intf.port, path: intf.path, state: state.value, faults };
    return read({ ...end, module: valueIn(module) }, [...state.evidence, ...module.evidence]);
  }
}
