import { mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { completeLine } from '../../../src/cli/browser/complete.js';
import { History } from '../../../src/cli/browser/history.js';
import { browse } from '../../../src/cli/browser/index.js';
import { Session } from '../../../src/cli/browser/session.js';
import { openHost } from '../../../src/host/open.js';
import { memoryIo } from '../../support/io.js';

function folder() {
  const path = mkdtempSync(join(tmpdir(), 'diag-history-'));
  onTestFinished(() => rmSync(path, { recursive: true }));
  return path;
}

/** The browser at a port whose link is down, on a terminal made of streams. */
async function started({ flags = {}, prbsTime = '10ms' } = {}) {
  const host = await openHost('sim:demo', { settings: { prbs_time: prbsTime } });
  const state = folder();
  const io = memoryIo({ env: { XDG_STATE_HOME: state } });
  const [input, output] = [new PassThrough(), new PassThrough()];
  output.on('data', (text) => io.out(text.toString()));
  io.takeTerminal = (ask) => {
    io.ask = ask;
    return { input, output };
  };
  const done = browse({ host, nodes: host.resolve('eth2/2/1'), path: '', flags, io });
  const shows = (text) => vi.waitFor(() => expect(io.stdout + io.stderr).toContain(text), { timeout: 10_000 });
  await shows('> ');
  const { simulator } = host.connection;
  return {
    io,
    input,
    done,
    shows,
    writes: () => simulator.log.filter(({ wrote }) => wrote).length,
    prbsIsOn: () => [...simulator.box.ports.get('eth2/2/1').prbs.values()].some((at) => at.generator || at.checker),
    history: () => readFileSync(join(state, 'diag/history'), 'utf8'),
  };
}

describe('questions in the browser', () => {
  it.each([
    ['a pasted line', 'prbs\ry\r', '\r'],
    ['a key typed ahead', 'prbs\ry', '\r'],
    ['Ctrl-C', 'prbs\r', 'y\x03'],
    ['Ctrl-D', 'prbs\r', '\x04'],
  ])('takes %s for no', async (_, before, after) => {
    const browser = await started({ flags: { yes: true } });
    browser.input.write(before);
    await browser.shows('Run it?');
    browser.input.end(after);
    expect(await browser.done).toBe(0);
    expect(browser.writes()).toBe(0);
  });

  it('runs after yes, and keeps the answer out of the history', async () => {
    const browser = await started();
    browser.input.write('prbs\r');
    await browser.shows('Run it?');
    browser.input.end('yes\r');
    await browser.done;
    expect(browser.writes()).toBeGreaterThan(0);
    expect(browser.history()).toBe('prbs\n');
  });

  it('does not disturb traffic after a failed line in the same paste', async () => {
    const browser = await started();
    browser.input.end('cd eth99/1/1\rprbs --yes\r');
    await browser.done;
    expect(browser.io.stderr).toContain('prbs was not run: a line that was pasted with it failed');
    expect(browser.writes()).toBe(0);
  });

  it('does not run a half-typed line when the terminal hangs up', async () => {
    const browser = await started();
    browser.input.end('prbs --yes');
    await browser.done;
    expect(browser.writes()).toBe(0);
  });

  it('neither shows nor keeps a password that a new login asks for', async () => {
    const browser = await started();
    browser.input.write('check --watch\r');
    await browser.shows('Watching');
    const answer = browser.io.ask('Password: ', true);
    browser.input.write('hunter2\r');
    expect(await answer).toBe('hunter2');
    browser.input.write('\x03');
    await vi.waitFor(() => expect(browser.io.stdout).toMatch(/\^C\n.*> /s));
    browser.input.end('\x1b[A');
    await browser.done;
    expect(browser.io.stdout + browser.history()).not.toContain('hunter2');
  });

  it('restores the port before a signal ends it', async () => {
    const browser = await started({ prbsTime: '10m' });
    browser.input.write('prbs --yes\r');
    await vi.waitFor(() => expect(browser.prbsIsOn()).toBe(true));
    browser.io.interrupt();
    expect(await browser.done).toBe(130);
    expect(browser.prbsIsOn()).toBe(false);
  });
});

describe('history', () => {
  it('is no error where it cannot be written', () => {
    const home = join(folder(), 'a file');
    writeFileSync(home, '');
    const history = new History({ HOME: home });
    history.add('check');
    expect(history.lines).toEqual(['check']);
  });

  it('stores no line that sets a secret', () => {
    const state = folder();
    const history = new History({ XDG_STATE_HOME: state }, (setting) => setting === 'knock');
    for (const line of ['set knock a1', 'set bmc_password b2', 'check -n knock=c3', 'set expect up']) history.add(line);
    expect(history.lines).toHaveLength(4);
    expect(readFileSync(join(state, 'diag/history'), 'utf8')).toBe('set expect up\n');
  });

  it('cuts a long file, makes it private, and drops control characters', () => {
    const state = folder();
    const file = join(state, 'diag/history');
    mkdirSync(join(state, 'diag'));
    writeFileSync(file, `${Array.from({ length: 2500 }, (_, at) => `cd ${at}\n`).join('')}\x1b[2J\n`, { mode: 0o644 });
    expect(new History({ XDG_STATE_HOME: state }).lines[0]).toBe('cd 2499');
    expect(readFileSync(file, 'utf8').trimEnd().split('\n')).toHaveLength(1000);
    expect(statSync(file).mode & 0o777).toBe(0o600);
  });
});

describe('Tab in the browser', () => {
  it.each([
    ['', 'pw', ['pwd ']],
    ['', 'cd platform.pim1.x', [1, 2, 3, 4].map((number) => `platform.pim1.xphy${number}`)],
    ['', 'cd intf[eth2/2', ['intf[eth2/2/1]']],
    ['', 'cd system.ag', ['system.agent']],
    ['', 'eth2/2/1 xphy_m', ['xphy_map ']],
    ['', 'explain los', ['LOS ']],
    ['', 'show d', ['deps ']],
    ['', 'show deps --format m', ['mermaid ']],
    ['', 'check --js', ['--json ']],
    ['', 'set p', ['peer', 'prbs_time', 'prbs_poll', 'path.drops_warn_per_s', 'platform.temperature_warn_c']],
    ['', 'cd nowhere.', []],
    ['eth2/2/1', 'cd ..as', ['..asic']],
    ['eth2/2/1', 'cd eth9/16', ['eth9/16/1']],
    ['eth2/2/1', 'check link.xphy_s', ['link.xphy_sys']],
    ['eth2/2/1.link.qsfp', 'explain LO', ['LOS ']],
  ])('at "%s" completes "%s", and reads nothing', async (path, line, words) => {
    const host = await openHost('sim');
    const sent = host.connection.simulator.log.length;
    expect(completeLine(line, new Session(host, host.resolve(path)[0]), memoryIo())[0]).toEqual(words);
    await new Promise((resolve) => setTimeout(resolve, 5));
    expect(host.connection.simulator.log).toHaveLength(sent);
  });
});
