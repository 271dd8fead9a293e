import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { openSimulator } from '../../src/sim/open.js';
import { blames } from '../support/blame.js';
import { diag } from '../support/cli.js';
import { memoryIo } from '../support/io.js';
import {
  byHost,
  EVENTUALLY,
  example,
  listed,
  loopback,
  namesOf,
  scratch,
  settings,
  smallFleet,
  startDiag,
} from './support.js';

const file = scratch();
const LAB = example('inventories/lab.yaml');

it('finds every fault of a simulated fleet, and no other', async () => {
  const fleet = ['--hosts', 'sim:fleet', ...settings({ size: 12, seed: 3, fault_rate: '60%' })];
  const hosts = await listed(...fleet);
  const { code, json } = await diag('sweep', ...fleet, '--json');
  const { layout } = (await openSimulator()).box;
  expect(code).toBe(1);
  expect(namesOf(json.hosts).sort()).toEqual(namesOf(hosts));
  expect(hosts.filter((host) => host.settings.fault).length).toBeGreaterThan(3);
  for (const { name, settings: own } of hosts) {
    if (own.fault) expect(blames(byHost(json)[name], layout, own.fault[0]), own.fault[0]).toBeDefined();
    else expect(byHost(json)[name].status).toBe('OK');
  }
  expect(await listed(...fleet)).toEqual(hosts);
  expect(await listed(...fleet, '-n', 'seed=4')).not.toEqual(hosts);
});

it('checks one path on every host, and a host that lacks it is UNKNOWN', async () => {
  const { json } = await diag('sweep', 'tor:eth2/2/1', '--inventory', LAB, '--limit', 'rsw*,web01', '--json');
  expect(byHost(json)).toMatchObject({
    rsw001: { status: 'OK', path: 'system.intf[eth2/2/1]', rack: '1', dataCenter: 'lab' },
    rsw002: { status: 'FAIL' },
    web01: { status: 'UNKNOWN', error: expect.stringContaining('has no "eth2/2/1"') },
  });
});

it('finds a snapshot beside its inventory, and a missing one is UNKNOWN', async () => {
  await diag('snapshot', 'sim:server', '-o', file('a.snap'));
  const { code, json } = await diag('sweep', '--inventory', file('snaps.txt', 'file:a.snap\nfile:b.snap\n'), '--json');
  expect(code).toBe(3);
  expect(byHost(json)).toMatchObject({ 'file:a.snap': { status: 'OK' }, 'file:b.snap': { status: 'UNKNOWN' } });
});

it.each([
  [['-n', 'expcet=up'], 'no setting'],
  [['intf[eth0'], 'not closed'],
  [['-n', 'identity=/nonexistent/key'], 'cannot read'],
  [['-n', 'fault=qsfp.los@eth0'], 'only a simulator'],
  [['-n', 'peer=a:b'], 'use --peer'],
  [['--concurrency', '0'], 'whole number'],
  [['--deadline', 'soon'], 'not a duration'],
  [['--shard', '0/2'], 'I from 1'],
  [['--format', 'pdf'], '--format'],
  [['--resume'], '--resume needs'],
])('refuses %j before any host is contacted', async (args, why) => {
  const { port, sockets } = await loopback();
  const { code, stderr } = await diag('sweep', '--hosts', `127.0.0.1:${port}`, '-n', 'ssh_config=none', ...args);
  expect([code, sockets.length]).toEqual([2, 0]);
  expect(stderr).toContain(why);
});

it('keeps what it had read when a deadline comes, and is not OK', async () => {
  const args = ['--hosts', 'sim', '-n', 'sample=60s', '-n', 'fault=fan.failed', '--deadline', '3s', '--json'];
  const [entry] = (await diag('sweep', ...args)).json.hosts;
  expect(entry.rootCauses).toMatchObject([{ path: 'system.platform.fan1' }]);
  expect(entry.unknowns).toMatchObject([{ check: 'deadline' }]);
});

it('draws progress on a terminal only, and wipes it before the report', async () => {
  const { port } = await loopback();
  const args = ['sweep', '--hosts', `sim:server,127.0.0.1:${port}`, '-n', 'ssh_config=none', '--deadline', '2s'];
  const [terminal, pipe] = await Promise.all([diag(...args, memoryIo({ answers: [] })), diag(...args)]);
  expect(terminal.stderr).toContain('[##########----------] 1/2');
  expect(terminal.stderr.endsWith('\r\x1b[K')).toBe(true);
  expect(pipe.stderr).toBe('');
});

describe('--resume', () => {
  const checkedIn = (log) => [...new Set(log.match(/(?<=# on )\S+/g))];

  it('finishes a sweep that was killed, and neither repeats nor loses a host', async () => {
    const args = [
      'sweep',
      ...smallFleet({ size: 24, servers: 1, dead_rate: 0.2, sample: '30ms' }),
      '-o',
      file('killed.json'),
    ];
    const journal = file('killed.json.journal');
    const first = startDiag(...args, '--concurrency', '1');
    await vi.waitFor(() => expect(readFileSync(journal, 'utf8').split('\n').length).toBeGreaterThan(8), EVENTUALLY);
    first.child.kill('SIGKILL');
    await first.exited;
    const lines = readFileSync(journal, 'utf8').split('\n').slice(0, -1);
    const done = lines.slice(1, -1).map((line) => JSON.parse(line).entry.host);
    // The kill came in the middle of a line.
    writeFileSync(journal, lines.join('\n').slice(0, -40));

    const all = namesOf(await listed(...args.slice(1, -2)));
    const { code, stderr } = await diag(...args, '--resume', '-v');
    const { hosts, finished } = JSON.parse(readFileSync(file('killed.json'), 'utf8'));
    expect([code, finished]).toEqual([3, true]);
    expect(done.length).toBeLessThan(all.length);
    expect([...done, ...checkedIn(stderr)].sort()).toEqual(all.toSorted());
    expect(namesOf(hosts).sort()).toEqual(all.toSorted());
    const cutOff = hosts.filter(({ host, status }) => host.endsWith('s001') && status === 'UNKNOWN');
    expect(cutOff.length).toBeGreaterThan(0);
    for (const { host, behind } of cutOff) expect(behind).toBe(host.replace('s001', 'tor'));
    expect(existsSync(journal)).toBe(false);
  });

  async function interrupted(name) {
    const args = ['sweep', ...smallFleet({ size: 6 }), '--format', 'ndjson', '--journal', file(name)];
    const io = memoryIo();
    const { out } = io;
    io.out = (text) => {
      out(text);
      if (io.stdout.includes('r0002')) io.interrupt();
    };
    const { code, stderr } = await diag(...args, io);
    return { args, code, stderr };
  }

  it('is offered after Ctrl-C, which never exits 0', async () => {
    const { args, code, stderr } = await interrupted('stopped');
    expect(code).toBe(3);
    expect(stderr).toContain('4 of 6 hosts were not checked; add --resume');
    const again = await diag(...args, '--resume', '-v');
    expect([again.code, checkedIn(again.stderr).length]).toEqual([0, 4]);
  });

  it('refuses the journal of another sweep, an old one, and a file that is none', async () => {
    const { args } = await interrupted('other');
    const refusal = async (...more) => (await diag(...args, '--resume', ...more)).stderr;
    expect(await refusal('platform')).toContain('other hosts, settings or path');
    expect(await refusal('-n', 'expect=down')).toContain('other hosts, settings or path');
    file('other', readFileSync(file('other'), 'utf8').replace(/"startedAt":"\d+/, '"startedAt":"2001'));
    expect(await refusal()).toContain('more than 24 hours old');
    file('other', 'my notes');
    expect((await diag(...args)).stderr).toContain('is not a journal');
    expect(readFileSync(file('other'), 'utf8')).toBe('my notes');
  });

  it('leaves no journal after a whole sweep', async () => {
    await diag('sweep', '--hosts', 'sim:server', '-o', file('whole.xml'));
    expect(readdirSync(file('')).filter((name) => name.includes('whole'))).toEqual(['whole.xml']);
  });
});

describe('shards', () => {
  const FLEET = smallFleet({ size: 7, servers: 2 });
  async function shard(name, part, fleet = FLEET) {
    await diag('sweep', ...fleet, '--shard', part, '-o', file(name));
    return file(name);
  }

  it('take every host once, with servers beside their switch, and merge into the whole', async () => {
    const parts = [await shard('1.json', '1/3'), await shard('2.ndjson', '2/3'), await shard('3.json', '3/3')];
    const { code, json } = await diag('sweep', 'merge', ...parts, '--json');
    expect(code).toBe(0);
    expect(namesOf(json.hosts).sort()).toEqual(namesOf(await listed(...FLEET)).sort());
    const racks = (await listed(...FLEET, '--shard', '2/3')).map(({ rack }) => rack);
    expect(racks).toEqual(['2', '2', '2', '5', '5', '5']);
  });

  it('do not depend on the order of the inventory', async () => {
    const taken = async (hosts) => namesOf(await listed('--hosts', hosts, '--shard', '1/2')).sort();
    expect(await taken('a,b,c,d')).toEqual(await taken('d,a,c,b'));
  });

  it('never merge into a pass when a shard or a host is missing, doubled or foreign', async () => {
    const [one, two] = [await shard('a.ndjson', '1/2'), await shard('b.ndjson', '2/2')];
    const lines = readFileSync(two, 'utf8').split('\n');
    const outcome = async (...parts) => {
      const { code, stdout, stderr } = await diag('sweep', 'merge', ...parts);
      return `${code} ${stdout}${stderr}`;
    };
    expect(await outcome(one)).toMatch(/^3 .*shard 2 of 2 is missing/s);
    expect(await outcome(one, two, two)).toMatch(/^2 .*both shard 2\/2/);
    expect(await outcome(one, file('cut.ndjson', lines.slice(0, 3).join('\n')))).toMatch(/^3 .*cut short/s);
    expect(await outcome(one, file('less.ndjson', lines.toSpliced(2, 1).join('\n')))).toMatch(/^3 .*cut short/s);
    expect(await outcome(one, await shard('c.json', '2/2', smallFleet({ size: 5 })))).toMatch(/^2 .*not of one sweep/);
  });

  it('are refused when one would be empty', async () => {
    expect((await diag('sweep', ...FLEET, '--shard', '1/8')).stderr).toContain('only 7 shards');
  });
});
