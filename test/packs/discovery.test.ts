import { describe, expect, it } from 'vitest';
import { openHost } from '../../src/host/open.js';
import { loadPacks } from '../../src/packs/load.js';
import { diag } from '../support/cli.js';
import { scratch, scripted } from './support.js';

const { write } = scratch();

const pack = (discover, more) => ({
  version: 1,
  root: { name: 'router' },
  nodes: [{ name: 'session', at: 'router', discover: { run: ['peers'], ...discover } }],
  checks: [{ name: 'up', at: 'session', run: ['state', '{key}'], expect: { is: 'up' }, action: 'Ask the peer.' }],
  ...more,
});

async function open(state, discover, more) {
  const transport = scripted(([program, key]) =>
    program === 'peers' ? state.peers : key === state.down ? 'down' : 'up',
  );
  return openHost('r1', { extensions: [await loadPacks([pack(discover, more)])], root: 'router', transport });
}

const keysOn = (host) => host.root.children().map(({ key }) => key);

describe('discovered nodes', () => {
  it.each([
    [{}, '10.0.0.1\nfe80::1\n10.0.0.1\n'],
    [{ value: { pattern: '^(\\S+) +\\d+$' } }, 'Peer AS\n10.0.0.1 65001\nfe80::1 65002\n'],
    [{ value: { json: 'peers' } }, '{"peers": {"10.0.0.1": {}, "fe80::1": {}}}'],
    [{ value: { json: '[*].address' } }, '[{"address": "10.0.0.1"}, {"address": "fe80::1"}]'],
    [{ parse: (text) => text.split(';') }, '10.0.0.1;fe80::1'],
  ])('take their keys from %j, and are named by them', async (discover, peers) => {
    const host = await open({ peers, down: '10.0.0.1' }, discover);
    expect(keysOn(host)).toEqual(['10.0.0.1', 'fe80::1']);
    expect((await host.check()).rootCauses).toMatchObject([{ path: 'router.session[10.0.0.1]' }]);
    expect((await host.check('router.session[10.0.0.1]')).status).toBe('FAIL');
    expect((await host.check('session[fe80::1]')).status).toBe('OK');
  });

  it.each([
    [{}, '\n'],
    [{ value: { pattern: '^(\\S+) up' } }, ''],
    [{ value: { json: 'peers' } }, '{"peers": {}}'],
    [{ value: { json: '[*].address' } }, '[]'],
  ])('may be none, with %j', async (discover, peers) => {
    const { results } = await (await open({ peers }, discover)).check();
    expect(results).toMatchObject([{ check: 'session_listed', status: 'SKIP' }]);
  });

  it.each([
    [{}, { code: 1, stderr: 'bgpd is not running' }, 'bgpd is not running'],
    [{ value: { json: 'peers' } }, '{"warning": "no BGP"}', 'the JSON has no "peers"'],
    [{ value: { pattern: '^(\\S+) up' } }, '% no BGP', 'nothing matches'],
    [{}, '10.0.0.1 $(reboot)', 'session $(reboot) is not checked: a key is'],
    [
      {},
      Array.from({ length: 1001 }, (_, at) => `p${at}`).join('\n'),
      'p1000 is not checked: there may be at most 1000',
    ],
  ])('are UNKNOWN when they cannot all be listed, with %j', async (discover, peers, why) => {
    const { status, unknowns } = await (await open({ peers }, discover)).check();
    expect(status).toBe('UNKNOWN');
    expect(unknowns).toMatchObject([{ check: 'session_listed', summary: expect.stringContaining(why) }]);
  });

  it('do not pass over one that has come since the host was opened', async () => {
    const state = { peers: 'a' };
    const host = await open(state);
    state.peers = 'a b';
    await host.refresh();
    expect((await host.check()).unknowns[0].summary).toContain('session b is not checked');
    await host.discover();
    expect(keysOn(host)).toEqual(['a', 'b']);
  });

  it('leave what depends on them UNKNOWN when there is none', async () => {
    const more = {
      nodes: [...pack().nodes, { name: 'routes', at: 'router' }],
      dependencies: { routes: ['any ..session[*] == OK'] },
    };
    const statusWith = async (peers) => (await (await open({ peers, down: 'a' }, {}, more)).check('routes')).status;
    expect(await Promise.all(['a b', 'a', '', { code: 1 }].map(statusWith))).toEqual([
      'OK',
      'FAIL',
      'UNKNOWN',
      'UNKNOWN',
    ]);
  });

  it('can hold further discovered nodes', async () => {
    const nodes = [...pack().nodes, { name: 'family', at: 'session', discover: { run: ['families', '{key}'] } }];
    const host = await open({ peers: 'a b', down: 'b' }, {}, { nodes });
    expect(host.resolve('session[*].family[*]').map(({ path }) => path)).toEqual([
      'router.session[a].family[up]',
      'router.session[b].family[down]',
    ]);
  });

  it('come from a built-in reading too', async () => {
    const nodes = [{ name: 'unit', at: 'process', discover: { reading: 'agent.services', field: '[*].name' } }];
    const checks = [
      {
        name: 'runs',
        at: 'unit',
        reading: 'agent.services',
        field: '[name={key}].running',
        expect: { is: true },
        action: 'Start it.',
      },
    ];
    const host = await openHost('sim', {
      extensions: [await loadPacks([{ version: 1, nodes, checks }])],
      settings: { fault: 'agent.down' },
    });
    const statusOf = async (name) =>
      (await host.check(`agent.process.unit[${name}]`)).results.find(({ check }) => check === 'runs').status;
    expect([await statusOf('wedge_agent'), await statusOf('qsfp_service')]).toEqual(['FAIL', 'OK']);
  });

  it('are traced to the fibre of the port that their key names, and to no other', async () => {
    const file = write(
      'over.yaml',
      `version: 1
nodes:
  - { name: adjacency, at: system, discover: { run: [echo, eth2/2/1, eth2/3/1], where: operator } }
dependencies:
  adjacency: ['..intf[{key}] == OK']
checks:
  - { name: up, at: adjacency, run: [echo, down], where: operator, expect: { is: up }, symptom: true, action: Ask the peer. }`,
    );
    const answer = scripted(([program, ...words]) => (program === 'echo' ? words.join(' ') : undefined));
    const { connection } = await openHost('sim', { settings: { fault: 'qsfp.los@eth2/2/1' } });
    const run = (commands) =>
      Promise.all(
        commands.map(async (one) => (await (one.argv[0] === 'echo' ? answer : connection.transport).run([one]))[0]),
      );
    const host = await openHost('sim', {
      extensions: [await loadPacks([file])],
      transport: { run, close: async () => {} },
    });
    const { rootCauses } = await host.check('adjacency[*]');
    expect(rootCauses.map(({ path }) => path)).toEqual(['system.platform.pim1.qsfp10', 'system.adjacency[eth2/3/1]']);
  });
});

describe("a pack's root", () => {
  const volts = write('volts', '230');
  const file = write(
    'pdu.yaml',
    `version: 1
root: { name: pdu }
nodes:
  - { name: feed, at: pdu, discover: { run: [echo, 10.0.0.1] } }
  - { name: spare, at: pdu, keys: [10.0.0.2] }
checks:
  - { name: volts, at: feed, run: [cat, ${JSON.stringify(volts)}], expect: { min: 207 }, action: Call facilities. }`,
  );
  const run = (...words) => diag(...words, '--pack', file, '--json');

  it('is recorded, replayed and swept', async () => {
    const [good, bad] = ['good.snap', 'bad.snap'].map((name) => write(name, ''));
    expect(JSON.parse((await run('snapshot', 'local', 'pdu', '-o', good)).stdout)).toMatchObject({
      status: 'OK',
      commands: 2,
    });
    write('volts', '0');
    await run('snapshot', 'local', 'pdu', '-o', bad);
    expect((await run(`file:${good}`, 'pdu', 'check')).code).toBe(0);
    for (const path of ['pdu', 'pdu:feed[10.0.0.1]']) {
      const { code, stdout } = await run('sweep', path, '--hosts', `local,file:${good},file:${bad}`);
      const statuses = Object.fromEntries(JSON.parse(stdout).hosts.map(({ host, status }) => [host, status]));
      expect([code, statuses]).toEqual([1, { local: 'FAIL', [`file:${good}`]: 'OK', [`file:${bad}`]: 'FAIL' }]);
    }
  });

  it.each(['pdu', 'pdu:'])('is %s after -n host=', async (root) => {
    const { stdout } = await run('snapshot', '-n', 'host=local', root, '-o', write('set.snap', ''));
    expect(JSON.parse(stdout)).toMatchObject({ host: 'local', commands: 2 });
  });

  it('must exist to be recorded', async () => {
    const { code, stderr } = await run('snapshot', 'local', 'pud', '-o', write('none.snap', ''));
    expect([code, stderr]).toEqual([2, 'diag: there is no root "pud"; it is one of tor, server, pdu\n']);
  });
});
