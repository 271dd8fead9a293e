import { valueIn } from '../../base/reading.js';
import { plural } from '../../base/text.js';
import { defineCheck, fail, ok, skip, warn } from '../../checks/check.js';
import type { Node } from '../../checks/node.js';
import { type ChildGroup, each } from '../../tree/node.js';
import type { DeviceNode } from '../device-node.js';
import { rounded } from '../words.js';
import { PimNode, partsOn } from './pim.js';
import { type PlainKind, PlainNode, plainChildren } from './plain-node.js';
import { BMC, FAN, PSU } from './units.js';

const owner = 'platform';

const MANAGEMENT_PORT: PlainKind = {
  kind: 'mgnt_intf',
  description: 'The management port.',
  checks: [
    defineCheck({
      id: 'mgnt_intf.link',
      description: 'The management port has a link.',
      action: 'Check its cable, and the port on the management switch.',
      owner,
      needs: ({ readings }: DeviceNode) =>
        readings.of('a management port', null, (device) => device.managementPort?.()),
      judge: ({ name, linkUp }) => (linkUp ? ok(`${name} is up`) : fail(`${name} has no link`)),
    }),
  ],
};

const kernel = ({ readings }: DeviceNode) => readings.of("the kernel's state", null, (device) => device.kernel?.());

const KERNEL: PlainKind = {
  factsOf: async (node) => ({ inventory: { release: valueIn(await kernel(node).done)?.release } }),
  kind: 'kernel',
  description: 'The Linux kernel.',
  checks: [
    defineCheck({
      id: 'kernel.health',
      description: 'The kernel has recorded no oops, machine check or lock-up since it started.',
      action: 'Read dmesg, and plan a reboot.',
      owner,
      needs: kernel,
      judge({ release, troubles }) {
        if (!troubles) return skip(`Linux ${release}; its health is not reported`);
        return troubles.length > 0 ? warn(`since boot: ${troubles.join('; ')}`) : ok(`Linux ${release}`);
      },
    }),
  ],
};

const temperatures = defineCheck({
  id: 'platform.temperatures',
  description: "The board's temperature sensors are within their own limits.",
  action: 'Check the fans, the airflow and the temperature of the room.',
  owner,
  limits: ["each sensor's own"],
  explainedBy: ['fan.spinning'],
  needs: ({ readings }: DeviceNode) => readings.of('temperatures', null, (device) => device.temperatures?.()),
  judge(sensors) {
    for (const [key, verdict] of [
      ['failAboveC', fail],
      ['warnAboveC', warn],
    ] as const) {
      const hot = sensors.filter((sensor) => sensor.celsius > (sensor[key] ?? Infinity));
      const words = hot.map((sensor) => `${sensor.name} is at ${rounded(sensor.celsius)} C, above ${sensor[key]} C`);
      if (hot.length > 0) return verdict(words.join('; '));
    }
    const judged = sensors.filter((sensor) => (sensor.failAboveC ?? sensor.warnAboveC) !== undefined);
    return judged.length > 0 ? ok(`${plural(judged.length, 'sensor')} within limits`) : skip('no sensor has a limit');
  },
});

function numbered(parent: DeviceNode, definition: PlainKind, names: readonly string[]): ChildGroup<Node> {
  return each(
    definition.kind,
    names,
    (_, index) => index + 1,
    (_, key): Node => new PlainNode(parent, definition, key),
  );
}

export const PLATFORM: PlainKind = {
  kind: 'platform',
  description: 'The hardware around the ASIC.',
  checks: [temperatures],
  factsOf: async ({ layout }) => ({ inventory: { model: layout.model, os: layout.os } }),
  typeOf: (node) => node.layout.model,
  childrenOf: (node) =>
    [
      ...plainChildren(node, MANAGEMENT_PORT, KERNEL, BMC),
      each(
        'pim',
        node.layout.pims,
        (number) => number,
        (number): Node => new PimNode(node, number),
      ),
      ...partsOn(node, undefined),
      numbered(node, PSU, node.layout.psus),
      numbered(node, FAN, node.layout.fans),
    ].filter(({ keys }) => keys?.length !== 0),
};
