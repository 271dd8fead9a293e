import type { Reading } from '../../../src/base/reading.js';
import type { Driver } from '../../../src/drivers/driver.js';
import { parseOutput } from '../../../src/drivers/parse-output.js';
import type { Layout } from '../../../src/readings/layout.js';
import { moduleState } from '../../../src/readings/module.js';
import { portState } from '../../../src/readings/port.js';
import { provide } from '../../../src/schema/reading.js';
import { vendorCli } from '../../../src/transport/cli-line.js';
import type { Request } from '../../../src/transport/kinds.js';
import type { Runner } from '../../../src/transport/runner.js';
import { tunnels } from '../tunnel-layer/reading.js';

const cli = vendorCli((text) => /^% .*/m.exec(text)?.[0]);

const VERSION = { id: 'toy.version', ...cli`display version` };
const PORTS = { id: 'toy.ports', ...cli`display ports | no-header` };
const TUNNELS = { id: 'toy.tunnels', ...cli`display tunnels | no-header` };
const optics = (cage: number) => ({ id: 'toy.optics', args: { cage }, ...cli`display optics ${cage}` });

async function rows<T>(runner: Runner, request: Request, parse: (rows: string[][]) => T): Promise<Reading<T>> {
  return parseOutput(await runner.read(request), (text) =>
    parse(
      text
        .trim()
        .split('\n')
        .map((row) => row.split(' ')),
    ),
  );
}

function layoutOf(names: readonly string[]): Layout {
  const ports = names.map((name, at) => ({ name, iphy: { lanes: [] }, module: { cage: { number: at + 1, id: at } } }));
  const none = { notes: [], asics: [], pims: [], gearboxes: [], psus: [], fans: [] };
  return { root: 'tor', os: 'toy', model: 'T3', ...none, ports, cages: ports.map(({ module }) => module.cage) };
}

export const toyOs: Driver = {
  name: 'toy',
  speaks: ['cli'],
  recognise: async (runner) => (await runner.read(VERSION)).stdout.startsWith('ToyOS'),
  async open({ runner }) {
    const names = await rows(runner, PORTS, (all) => all.map(([name = '']) => name));
    if (names.status !== 'READ') throw new Error(names.reason);
    return {
      layout: layoutOf(names.value),
      providers: [
        provide(portState, ({ name }) =>
          rows(runner, PORTS, (all) => ({ adminUp: true, linkUp: all.find(([own]) => own === name)?.[1] === 'up' })),
        ),
        provide(moduleState, ({ number }) =>
          rows(runner, optics(number), (lanes) => ({
            present: true,
            medium: 'optical' as const,
            lanes: lanes.map(([rx]) => ({ rxPowerDbm: Number(rx) })),
          })),
        ),
        provide(tunnels, () =>
          rows(runner, TUNNELS, (all) =>
            all.map(([peer = '', ports = '', state]) => ({
              peer,
              ports: ports.split(','),
              up: state === 'up',
              keyAccepted: state !== 'bad-key',
            })),
          ),
        ),
      ],
    };
  },
};
