import { read } from '../../src/base/reading.js';
import { walk } from '../../src/checks/walk.js';
import { SystemNode } from '../../src/nodes/system/node.js';
import { resolve } from '../../src/tree/resolve.js';
import { providersOf } from './device-methods.js';

const cage = { number: 1, id: 0 };
const port = {
  name: 'p1',
  asicPort: { asic: 0, number: 1 },
  iphy: { lanes: [] },
  module: { cage, lanes: [0, 1, 2, 3] },
};
const layout = { root: 'tor', os: 'test', model: 'test', notes: [], asics: [{ index: 0 }], pims: [], gearboxes: [] };

/** Walks a one-port switch whose readings are given: each a value, a `Reading`, or a function that gives one. */
export function walkDevice(readings, path = 'p1', settings = {}) {
  const methods = Object.entries({ port: { adminUp: true, linkUp: true }, ...readings }).map(([name, given]) => [
    name,
    async (...args) => {
      const value = typeof given === 'function' ? given(...args) : given;
      return value.evidence ? value : read(value);
    },
  ]);
  const device = {
    layout: { ...layout, cages: [cage], ports: [port], psus: ['A'], fans: ['F'] },
    providers: providersOf(Object.fromEntries(methods)),
  };
  const root = new SystemNode(device);
  for (const [key, value] of Object.entries(settings)) root.set(key, value);
  return walk(resolve(root, path));
}
