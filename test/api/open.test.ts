import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { describe, expect, it, vi } from 'vitest';
import * as library from '../../src/index.js';
import { blocksIn, inRepo, scratch } from '../packs/support.js';
import { diag } from '../support/cli.js';

const { ConnectError, InputError, openHost } = library;
const { write } = scratch();

describe('what the package promises', () => {
  it('is these values, and a host with these members', async () => {
    expect(Object.keys(library).sort()).toEqual(['ConnectError', 'DiagError', 'InputError', 'openHost']);
    const host = await openHost('sim');
    expect(Object.keys(host).sort()).toEqual(['check', 'close', 'model', 'name', 'refresh', 'resolve', 'run']);
    const [node] = host.resolve('eth2/1/1');
    expect(JSON.parse(JSON.stringify(node))).toStrictEqual(node);
    expect(node).toMatchObject({
      path: 'system.intf[eth2/1/1]',
      role: 'intf',
      children: ['system.intf[eth2/1/1].link'],
    });
    expect(node.commands).toContainEqual(expect.objectContaining({ name: 'prbs', disruptive: true }));
  });

  it('is what docs/library.md shows', async () => {
    const page = readFileSync(inRepo('docs/library.md'), 'utf8');
    const printed = [];
    for (const [at, code] of blocksIn(page, 'js').entries()) {
      const log = vi.spyOn(console, 'log').mockImplementation(() => {});
      await import(write(`page${at}.ts`, code.replace("'diag'", JSON.stringify(inRepo('src/index.ts')))));
      printed.push(log.mock.calls.map((words) => `${words.join(' ')}\n`).join(''));
      log.mockRestore();
    }
    expect(printed).toHaveLength(2);
    expect(printed).toEqual(blocksIn(page, 'text'));
  });
});

describe('check', () => {
  it("finds the command line's causes", async () => {
    const { rootCauses, status } = await (await openHost('sim:demo')).check();
    expect((await diag('sim:demo', 'check', '--json')).json).toMatchObject(
      JSON.parse(JSON.stringify({ rootCauses, status })),
    );
  });

  it('reads anew each time, and lists only its own commands', async () => {
    const file = write('state', 'up');
    const checks = [{ name: 'state', at: 'box', run: ['cat', file], expect: { is: 'up' }, action: 'Start it.' }];
    const host = await openHost('local', { packs: [{ version: 1, root: { name: 'box' }, checks }], root: 'box' });
    expect((await host.check()).status).toBe('OK');
    write('state', 'down');
    expect(await host.check()).toMatchObject({ status: 'FAIL', commands: [`cat ${file}`], roundTrips: 1 });
    await host.close();
  });

  it('gives calls made at once the results that they would have alone', async () => {
    const host = await openHost('sim:demo');
    const alone = await host.check('eth2/2/1');
    const [first, failed, , last] = await Promise.allSettled([
      host.check('eth2/2/1'),
      host.check('nope'),
      host.refresh(),
      host.check('eth2/2/1'),
    ]);
    expect(failed.reason).toBeInstanceOf(InputError);
    for (const { value } of [first, last])
      expect(value).toMatchObject({ counts: alone.counts, commands: alone.commands });
  });

  it('sees a new port after refresh', async () => {
    const ports = [{ name: 'p1', adminUp: true, linkUp: true }];
    const drivers = [{ name: 'listed', recognise: async () => true, ports: async () => ports }];
    const host = await openHost('sim', { packs: [{ version: 1, drivers }] });
    ports.push({ name: 'p2', adminUp: true, linkUp: false });
    await host.refresh();
    expect((await host.check()).rootCauses).toMatchObject([{ path: 'system.intf[p2]' }]);
  });
});

describe('run', () => {
  it('sends nothing for a disruptive command without the opt-in', async () => {
    const sent = [];
    const host = await openHost('sim', { onCommand: (line) => sent.push(line), settings: { prbs_time: '1ms' } });
    sent.length = 0;
    for (const options of [undefined, { force: true }, { allowDisruptive: 'no' }]) {
      await expect(host.run('eth2/1/1', 'prbs', options)).rejects.toThrow('pass allowDisruptive: true');
    }
    await expect(host.run('eth2/1/1', 'prbs', { allowDisruptive: true, signal: AbortSignal.abort() })).rejects.toThrow(
      'abort',
    );
    expect(sent).toEqual([]);
    await expect(host.run('eth2/1/1', 'prbs', { allowDisruptive: true })).rejects.toThrow(/force/);
    expect(await host.run('eth2/1/1', 'prbs', { allowDisruptive: true, force: true })).toMatchObject([
      { status: 'OK' },
    ]);
  });

  it('runs on each node that the path names', async () => {
    const results = await (await openHost('sim')).run('platform.pim1.qsfp[1-3]', 'show');
    expect(results.map(({ path }) => path.split('.').at(-1))).toEqual(['qsfp1', 'qsfp2', 'qsfp3']);
  });
});

describe('errors', () => {
  it.each([
    [undefined, {}, /needs a host's name/],
    ['sim', { pack: ['a.yaml'] }, /no option "pack"/],
    ['sim', { packs: 'a.yaml' }, /must be a list/],
    ['sim', { packs: ['absent.yaml'] }, /cannot read absent.yaml/],
    ['sim', { root: 'stack' }, /no root "stack"/],
    ['sim', { settings: { smaple: 1 } }, /nearest: sample/],
  ])('%s with %j is an InputError', async (name, options, message) => {
    const error = await openHost(name, options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  it('a wrong command, and any call after close, are too', async () => {
    const host = await openHost('sim');
    await expect(host.run('eth2/1/1', 'stauts')).rejects.toThrow(/nearest: status/);
    const running = host.check('eth2/1/1');
    await Promise.all([host.close(), host.close()]);
    expect((await running).status).toBe('OK');
    await expect(host.check()).rejects.toThrow('has been closed');
  });

  it('a host that hangs up is a ConnectError', async () => {
    const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const settings = { port: server.address().port, ssh_config: 'none', known_hosts: write('known_hosts', '') };
    await expect(openHost('127.0.0.1', { settings })).rejects.toBeInstanceOf(ConnectError);
    server.close();
  });
});
