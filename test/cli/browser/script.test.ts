import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { completeLine } from '../../../src/cli/browser/complete.js';
import { execute } from '../../../src/cli/browser/execute.js';
import { Session } from '../../../src/cli/browser/session.js';
import { splitLine } from '../../../src/cli/line.js';
import { openHost } from '../../../src/host/open.js';
import { inject } from '../../../src/sim/inject.js';
import { quoteArgument } from '../../../src/transport/command.js';
import { diag } from '../../support/cli.js';
import { memoryIo } from '../../support/io.js';

const BIN = join(import.meta.dirname, '../../../bin/diag.js');
const FUZZ = { seed: 7, numRuns: Number(process.env.DIAG_FUZZ_RUNS ?? 200) };

const script = (lines, ...args) => diag(...args, memoryIo({ script: lines.join('\n') }));

/** A session whose simulator a test can change between lines. */
async function opened(name, options) {
  const host = await openHost(name, options);
  const session = new Session(host, host.root);
  async function run(line) {
    const io = memoryIo();
    const { code } = await execute(line, { session, flags: {}, io, signal: new AbortController().signal });
    return { code, stdout: io.stdout, stderr: io.stderr };
  }
  return { session, run, simulator: host.connection.simulator };
}

describe('moving about', () => {
  it.each([
    [['cd eth2/2/1', 'cd link', '..'], 'system.intf[eth2/2/1]'],
    [['eth2/2/1.link', '...'], 'system'],
    [['cd eth2/2/1.link', 'cd ../../asic'], 'system.asic'],
    [['cd eth2/2/1', 'cd ..asic.port2'], 'system.asic.ports.port2'],
    [['cd agent', 'cd eth3/1/1'], 'system.intf[eth3/1/1]'],
    [['cd agent', "cd 'tor:intf[eth3/1/1]'"], 'system.intf[eth3/1/1]'],
    [['cd agent', 'cd'], 'system'],
    [['cd agent', 'cd sdk', 'cd asic', 'back', 'cd -'], 'system.agent'],
    [['check -o /dev/null --format json', 'cd sdk', '2'], 'system.platform.pim3.xphy3'],
  ])('%j leads to %s', async (lines, path) => {
    const { stdout, stderr } = await script([...lines, 'pwd'], 'sim:demo');
    expect(stderr).toBe('');
    expect(stdout.trimEnd().split('\n').at(-1)).toBe(path);
  });

  it('starts where the command line says, and lists a node', async () => {
    const { json } = await script(['ls --json'], 'tor', '-n', 'host=sim', 'eth2/2/1.link.qsfp');
    expect(json.nodes).toMatchObject([{ path: 'system.intf[eth2/2/1].link.qsfp', type: 'QSFP28', cmds: ['show'] }]);
    const { stdout } = await script(['ls'], 'sim');
    expect(stdout).toMatch(/^intf\[eth\[2\.\.9\]\/\[1\.\.16\]\/1\] +A port/m);
  });

  it('jumps to a cause at the far end, and back', async () => {
    const peer = ['-n', 'peer=sim:minipack:eth3/1/1', '-n', 'peer_fault=qsfp.absent@eth3/1/1'];
    const { stdout } = await script(['check', '1', 'check', 'back', 'pwd'], 'sim', 'tor:eth2/1/1', ...peer);
    expect(stdout).toMatch(/1\. system\.platform\.pim\d\.qsfp\d+ on sim:minipack/);
    expect(stdout).toMatch(/^FAIL sim:minipack \(minipack\) system\.platform\.pim\d\.qsfp/m);
    expect(stdout).toMatch(/\nsystem\.intf\[eth2\/1\/1\]\n$/);
  });

  it('opens a host of a fleet, and leaves it by going up', async () => {
    const lines = ['cd data_center1.rack2.tor.agent', 'pwd', '..', '..', 'pwd', 'find rack'];
    const { stdout, stderr } = await script(lines, 'sim:fleet', '-n', 'data_centers=1', '-n', 'racks=2');
    expect(stderr).toBe('');
    expect(stdout).toMatch(/^system\.agent\nfleet\.data_center1\.rack2\n\[node\] rack/);
  });

  it('jumps from a check of a fleet into the host to blame', async () => {
    const { stdout, stderr } = await script(['check', '1', 'check'], 'sim:fleet', '-n', 'size=2', '-n', 'fault_rate=1');
    const [, path, host] = /^1\. fleet\.\S+?\.tor(\S*) on (\S+)/m.exec(stdout);
    expect(stderr).toBe('');
    expect(stdout).toContain(`FAIL ${host} (modelA) system${path}\n`);
  });

  it("browses a pack's own root", async () => {
    const pack = ['stack', '--pack', join(import.meta.dirname, '../../../examples/packs/stack.yaml')];
    const { stdout, code } = await script(['cd service', 'ls', '..database', 'help', 'pwd'], 'sim', ...pack);
    expect(code).toBe(0);
    expect(stdout).toMatch(/\[check\] answers.*\[dep\] \.\.database == OK.*persistence.*stack\.database\n$/s);
  });
});

describe('freshness', () => {
  it('sees a fault that came between two checks', async () => {
    const { run, simulator } = await opened('sim');
    await run('cd eth2/2/1');
    const first = await run('check --json');
    inject(simulator.box, 'qsfp.los@eth2/2/1');
    const second = await run('check --json');
    expect([first.code, second.code]).toEqual([0, 1]);
    const { commands } = JSON.parse(second.stdout);
    expect(new Set(commands).size).toBe(commands.length);
    expect(JSON.parse((await run('log --json')).stdout).commands).toEqual(commands);
    expect(JSON.parse((await run('log all --json')).stdout).commands.length).toBeGreaterThan(commands.length);
  });

  it('runs nothing in the place of a node that has gone', async () => {
    const { run, simulator, session } = await opened('sim:server');
    const [name] = simulator.box.ports.keys();
    await run(`cd ${name}`);
    simulator.box.ports.delete(name);
    expect(await run('check')).toEqual({
      code: 3,
      stdout: '',
      stderr: `diag: system.intf[${name}] is no longer there; now at system\n`,
    });
    expect(session.node.path).toBe('system');
  });

  it('reads the structure again for ls once it is a minute old', async () => {
    const { run, simulator } = await opened('sim:server');
    const [name] = simulator.box.ports.keys();
    const children = async () => JSON.parse((await run('ls --json')).stdout).nodes[0].children;
    simulator.box.ports.delete(name);
    expect(await children()).toContain(`intf[${name}]`);
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 61_000 });
    onTestFinished(() => vi.useRealTimers());
    expect(await children()).not.toContain(`intf[${name}]`);
  });

  it('keeps a setting for a node and its children, through a refresh, until unset', async () => {
    const { run } = await opened('sim');
    for (const line of ['cd eth2/2/1', 'set xphy_sys.snr_min_db = 99', 'refresh'])
      expect((await run(line)).code).toBe(0);
    expect((await run('check link.xphy_sys.lane0')).code).toBe(1);
    expect((await run('check eth3/1/1')).code).toBe(0);
    expect((await run('set')).stdout).toMatch(/snr_min_db +99/);
    await run('unset xphy_sys.snr_min_db');
    expect((await run('check')).code).toBe(0);
  });
});

describe('a script', () => {
  it.each([
    [['check eth2/1/1'], 0],
    [['check eth2/2/1', 'check eth2/1/1'], 1],
    [['nonsense', 'check eth2/2/1'], 2],
    [['exit', 'check eth2/2/1'], 0],
  ])('%j exits %i', async (lines, code) => {
    expect((await script(lines, 'sim:demo')).code).toBe(code);
  });

  it.each([
    ['cd eth2/[1-2]/1', 'names 2 nodes'],
    ['cd platform.pim99', 'system.platform has no "pim99"'],
    ['chekc', 'nearest: check'],
    ['back', 'nowhere to go back'],
    ['1', 'run check first'],
    ['pwd now', 'pwd does not take "now"'],
    ["cd 'agent", 'not closed'],
    ['check --loud', "unknown option '--loud'"],
    ['set user=root', 'when the host is opened'],
    ['set sampel 1s', 'nearest: sample'],
    ['set sample', 'it needs a value'],
    ['unset sample', 'was not set'],
    ['x'.repeat(5000), 'over the limit'],
  ])('names the line of an error (%#)', async (line, message) => {
    const { code, stderr } = await script(['# first', '', line], 'sim');
    expect(code).toBe(2);
    expect(stderr).toMatch(/^diag: line 3: .*\n$/);
    expect(stderr).toContain(message);
  });

  it('never takes its next line for an answer, or disturbs traffic after an error', async () => {
    const { stderr } = await script(['cd eth2/2/1', 'prbs', 'y', 'prbs --yes'], 'sim:demo', '-v');
    expect(stderr).toMatch(/line 2: prbs disturbs traffic.*add --yes/);
    expect(stderr).toContain('line 4: prbs was not run: line 2 failed');
    expect(stderr).not.toContain(' set interface');
    expect((await script(['eth2/2/1 prbs'], 'sim:demo', '--yes')).stdout).toContain('The port is as it was.');
  });

  it('is refused when empty, so that a forgotten verb is no OK', async () => {
    expect((await script(['# nothing'], 'sim:demo')).code).toBe(2);
    expect((await script(['check'], 'sim', '--format', 'junit')).stderr).toContain('--format needs a verb');
  });

  it('stops at Ctrl-C, and prints no half-read report', async () => {
    const io = memoryIo({ script: 'pwd\ncheck eth2/2/1\npwd' });
    const running = diag('sim', '-n', 'sample=10m', '-v', io);
    await vi.waitFor(() => expect(io.stderr).toContain('errors'), { timeout: 10_000 });
    io.interrupt();
    expect(await running).toMatchObject({ code: 130, stdout: 'system\n' });
  });

  it.each(['utf8', 'utf16le'])('is read from a pipe as Windows saves it in %s', (encoding) => {
    const input = Buffer.from('\ufeff# a comment\r\n\r\n  cd agent  # there\r\npwd', encoding);
    const { status, stdout } = spawnSync(process.execPath, [BIN, 'sim'], { input, encoding: 'utf8' });
    expect({ status, stdout }).toEqual({ status: 0, stdout: 'system.agent\n' });
  });
});

describe('any line', () => {
  it('is cut into the words that were quoted', () => {
    const word = fc.string({ unit: fc.constantFrom(...'ab \'"\\#[]$\t') });
    fc.assert(
      fc.property(fc.array(word), (words) => {
        expect(splitLine(words.map(quoteArgument).join(' ')).words).toEqual(words);
      }),
      FUZZ,
    );
  });

  it('gives a result or an error of our own, typed or completed', async () => {
    const { run, session } = await opened('sim:server');
    const pieces =
      `cd ls set unset explain find show help log back status deps agent intf link system constructor __proto__
      . .. / - [ ] * = ' " \\ # 0 1 -t --json --format dot \x1b é`.split(/[ \n]+/);
    const piece = fc.tuple(fc.constantFrom(...pieces), fc.constantFrom('', ' ', ' '));
    await fc.assert(
      fc.asyncProperty(fc.array(piece, { maxLength: 5 }), async (parts) => {
        const line = parts.flat().join('');
        completeLine(line, session, memoryIo());
        const { stdout, stderr } = await run(line);
        expect(stderr).not.toContain('internal error');
        expect(stdout + stderr).not.toContain('\x1b');
      }),
      FUZZ,
    );
  });
});
