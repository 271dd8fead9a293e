import { describe, expect, it, onTestFinished } from 'vitest';
import { openHost } from '../../src/host/open.js';
import { takeSnapshot } from '../../src/host/snapshot.js';
import { writeSnapshot } from '../../src/transport/snapshot-file.js';
import { scratch } from '../packs/support.js';
import { startCliServer } from '../support/cli-server.js';
import { toyOs } from './toy-os/index.js';
import { tunnelLayer } from './tunnel-layer/index.js';

const { write } = scratch();
const extensions = [{ drivers: [toyOs], subsystems: [tunnelLayer] }];
const PORTS = ['e1', 'e2', 'e3'];

/** A switch with no shell. `10.0.0.1` runs over e1, and `10.0.0.2` over e2 or e3. */
async function startSwitch({ cut = [], states = ['up', 'up'], refuses = '' }) {
  const { configFile } = await startCliServer((line) => {
    const cage = /^display optics (\d)$/.exec(line)?.[1];
    const answers = {
      'display version': 'ToyOS 1.0',
      'display ports | no-header': PORTS.map((name) => `${name} ${cut.includes(name) ? 'down' : 'up'}`).join('\n'),
      'display tunnels | no-header': `10.0.0.1 e1 ${states[0]}\n10.0.0.2 e2,e3 ${states[1]}`,
      [`display optics ${cage}`]: cut.includes(`e${cage}`) ? '-40' : '-2.5',
    };
    return `${(line !== refuses && answers[line]) || '% Unrecognised command'}\n`;
  });
  return { extensions, settings: { ssh_config: configFile, ssh_client: 'builtin' } };
}

async function check(state, path = '') {
  const host = await openHost('switch', await startSwitch(state));
  onTestFinished(() => host.close());
  return host.check(path);
}

const causesIn = ({ rootCauses }) => rootCauses.map(({ path, check }) => `${path} ${check}`);

describe('a layer and a network OS, each from one folder outside src', () => {
  it('are quiet on a healthy switch', async () => {
    const report = await check({});
    expect(report).toMatchObject({ status: 'OK', model: 'T3' });
    expect(report.nodes).toContainEqual({ path: 'system.tunnel[10.0.0.2]', status: 'OK' });
  });

  it('trace a dead tunnel to a cut fibre', async () => {
    const report = await check({ cut: ['e1'], states: ['down', 'up'] }, 'tunnel[10.0.0.1]');
    expect(report.rootCauses).toMatchObject([{ path: 'system.platform.qsfp1', check: 'LOS', affects: ['e1'] }]);
    expect(report.results.find(({ check }) => check === 'established')).toMatchObject({
      status: 'FAIL',
      explainedBy: 'system.platform.qsfp1',
      evidence: [{ command: 'display tunnels | no-header' }],
    });
  });

  it('blame neither a fibre that the tunnel can do without, nor one that it does not use', async () => {
    const report = await check({ cut: ['e1', 'e2'], states: ['up', 'down'] }, 'tunnel[10.0.0.2]');
    expect(causesIn(report)).toEqual(['system.tunnel[10.0.0.2] established']);
  });

  it("do not let one tunnel's refused key explain another", async () => {
    const report = await check({ states: ['bad-key', 'down'] });
    expect(causesIn(report)).toEqual(['system.tunnel[10.0.0.1] key', 'system.tunnel[10.0.0.2] established']);
  });

  it('are UNKNOWN when the CLI refuses to list the tunnels, though it exits 0', async () => {
    const { status, unknowns } = await check({ refuses: 'display tunnels | no-header' });
    expect(status).toBe('UNKNOWN');
    expect(unknowns).toMatchObject([
      { check: 'discovery', summary: expect.stringContaining('% Unrecognised command') },
    ]);
  });

  it('are recorded and replayed', async () => {
    const { snapshot } = await takeSnapshot('switch', await startSwitch({ cut: ['e1'], states: ['down', 'up'] }));
    const file = write('toy.snap', '');
    writeSnapshot(file, snapshot);
    const replayed = await openHost(`file:${file}`, { extensions });
    expect(causesIn(await replayed.check('tunnel[10.0.0.1]'))).toEqual(['system.platform.qsfp1 LOS']);
  });
});
