import { type Check, checksOn } from '../../../src/checks/check.js';
import { wiredDependency } from '../../../src/checks/dependency.js';
import type { BoundDependency, Node } from '../../../src/checks/node.js';
import { fail, ok, unknown } from '../../../src/checks/verdict.js';
import { LINK } from '../../../src/nodes/device/capabilities.js';
import { DeviceNode } from '../../../src/nodes/device/device-node.js';
import { AT_SYSTEM, attach, type Subsystem } from '../../../src/nodes/device/subsystem.js';
import { each } from '../../../src/tree/node.js';
import { tunnels } from './reading.js';

const tunnelCheck = checksOn<{ readonly key?: string }>();

const keyAccepted = tunnelCheck({
  id: 'tunnel.key',
  description: 'The peer accepts the key.',
  action: 'Set the same key at both ends.',
  needs: { all: tunnels },
  judge: ({ all }, { key }) =>
    all.find(({ peer }) => peer === key)?.keyAccepted === false ? fail('the key is refused') : ok('not refused'),
});

const established = tunnelCheck({
  id: 'tunnel.established',
  description: 'The tunnel is up.',
  action: 'Ask the peer.',
  requires: [LINK],
  explainedBy: [keyAccepted],
  needs: { all: tunnels },
  judge({ all }, { key }) {
    const own = all.find(({ peer }) => peer === key);
    if (!own) return unknown('it is no longer listed');
    return own.up ? ok('up') : fail('the tunnel is down');
  },
});

class TunnelNode extends DeviceNode {
  constructor(
    system: DeviceNode,
    peer: string,
    private readonly ports: readonly string[],
  ) {
    super(system, 'tunnel', peer);
  }

  get description(): string {
    return 'A tunnel to one peer.';
  }

  override wiredDependencies(): readonly BoundDependency[] {
    const targets = this.ports.flatMap((name) => this.tree.wiring.intfNamed(name) ?? []);
    return [{ dependency: wiredDependency(`..intf[${this.ports}]`, 1), targets }];
  }

  protected override ownChecks(): readonly Check<this>[] {
    return [keyAccepted, established];
  }
}

export const tunnelLayer: Subsystem = {
  structure: [{ reading: tunnels, specimen: [{ peer: '192.0.2.1', ports: [], up: true }] }],
  attachments: [
    attach(AT_SYSTEM, {
      children: (system) => [
        each(
          'tunnel',
          system.discovered(tunnels) ?? [],
          ({ peer }) => peer,
          ({ peer, ports }): Node => new TunnelNode(system, peer, ports),
        ),
      ],
    }),
  ],
};
