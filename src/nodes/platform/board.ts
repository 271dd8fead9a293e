import { valueIn } from '../../base/reading.js';
import { itemsNamed } from '../../checks/items.js';
import { fail, ok, unexamined, warn } from '../../checks/verdict.js';
import { bmcState, deviceComplaints, kernel, managementPort, THE_BMC } from '../../readings/box.js';
import { judgeComplaints } from '../device/complaints.js';
import { deviceCheck } from '../device/place.js';
import type { PlainKind } from '../device/plain-node.js';
import { judgeUnit, unitFacts } from '../device/unit.js';

const owner = 'platform';

export const MANAGEMENT_PORT: PlainKind = {
  kind: 'mgnt_intf',
  description: 'The management port.',
  checks: [
    deviceCheck({
      id: 'mgnt_intf.link',
      description: 'The management port has a link.',
      action: 'Check its cable, and the port on the management switch.',
      owner,
      needs: { port: managementPort },
      judge: ({ port: { name, linkUp } }) => (linkUp ? ok(`${name} is up`) : fail(`${name} has no link`)),
    }),
  ],
};

export const KERNEL: PlainKind = {
  factsOf: async (node) => ({ inventory: { release: valueIn(await node.read(kernel))?.release } }),
  kind: 'kernel',
  description: 'The Linux kernel.',
  checks: [
    deviceCheck({
      id: 'kernel.health',
      description: 'The kernel has recorded no oops, machine check or lock-up since it started.',
      action: 'Read dmesg, and plan a reboot.',
      owner,
      needs: { kernel },
      judge({ kernel: { release, troubles } }) {
        if (!troubles)
          return unexamined(`Linux ${release}; its health is not reported`, "the kernel's health is not reported");
        return troubles.length > 0
          ? warn(`since boot: ${troubles.join('; ')}`, { items: itemsNamed(troubles) })
          : ok(`Linux ${release}`);
      },
    }),
  ],
};

export const complaints = deviceCheck({
  id: 'platform.complaints',
  description: "The device's own health monitor, or its kernel's log, reports nothing that no other check shows.",
  action: 'Clear what the report names.',
  owner,
  standalone: true,
  needs: { held: deviceComplaints },
  judge: ({ held }) => (held.length > 0 ? judgeComplaints(held) : ok('it reports nothing')),
});

export const bmcReachable = deviceCheck({
  id: 'bmc.reachable',
  description: 'The BMC answers.',
  action: 'Reset the BMC from its console. Traffic does not depend on it; cooling may.',
  owner,
  needs: { bmc: bmcState },
  judge: ({ bmc }) => judgeUnit(bmc, THE_BMC),
});

export const BMC: PlainKind = {
  kind: 'bmc',
  description: 'The board management controller.',
  checks: [bmcReachable],
  factsOf: async (node) => unitFacts(await node.read(bmcState)),
};
