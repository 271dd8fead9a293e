import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { describeWith } from '../../support/needs.js';
import { startSshd } from '../../support/sshd.js';
import { inTerminal, sandbox } from '../../support/tmux.js';

describeWith(['tmux'], 'the browser in a pseudo-terminal', () => {
  it('completes, goes to a port, checks it, jumps to the cause, and outlives Ctrl-C', async () => {
    const box = sandbox();
    const terminal = inTerminal('diag sim:demo', box);
    await terminal.endsWith('sim:demo system<modelA>>');
    await terminal.tab('cd eth2/2');
    await terminal.endsWith('sim:demo system<modelA>> cd eth2/2/1');
    terminal.press('Enter');
    const atPort = 'sim:demo system.intf[eth2/2/1]>';
    await terminal.endsWith(atPort);

    await terminal.tab('che');
    await terminal.endsWith(`${atPort} check`);
    terminal.press('Enter');
    await terminal.shows('1. system.platform.pim1.qsfp10  FAIL LOS');
    await terminal.endsWith(atPort);
    terminal.enter('1');
    await terminal.endsWith('sim:demo system.platform.pim1.qsfp10<QSFP28>>');
    await terminal.tab('explain rx_p');
    await terminal.endsWith('sim:demo system.platform.pim1.qsfp10<QSFP28>> explain rx_power');
    terminal.press('C-c');
    await terminal.endsWith('sim:demo system.platform.pim1.qsfp10<QSFP28>>');
    expect(terminal.screen()).not.toContain('[check]');

    terminal.enter('back');
    await terminal.endsWith(atPort);
    terminal.enter('set sample 10m');
    await terminal.shows(`set sample 10m\n${atPort}`);
    terminal.enter('check');
    await terminal.endsWith(`${atPort} check`);
    terminal.press('C-c');
    await terminal.shows(`${atPort} check\n^C\n${atPort}`);
    terminal.enter('pwd');
    await terminal.shows(`pwd\nsystem.intf[eth2/2/1]\n${atPort}`);
    terminal.press('C-d');
    await terminal.endsWith('exit code 0');

    const file = join(box.home, '.local/state/diag/history');
    expect(statSync(file).mode & 0o777).toBe(0o600);
    expect(readFileSync(file, 'utf8')).toBe('cd eth2/2/1\ncheck\n1\nback\nset sample 10m\ncheck\npwd\n');
    const again = inTerminal('diag sim', box);
    await again.endsWith('sim system<modelA>>');
    again.press('Up', 'Up', 'Up');
    await again.endsWith('sim system<modelA>> set sample 10m');
  });

  it('asks before PRBS, and restores the port on Ctrl-C before the prompt returns', async () => {
    const terminal = inTerminal('diag sim:demo tor:eth2/2/1 -v -n prbs_time=10m');
    const prompt = 'sim:demo system.intf[eth2/2/1]>';
    await terminal.endsWith(prompt);
    terminal.enter('prbs');
    await terminal.shows('Run it? [y/N]');
    terminal.enter('y');
    await terminal.shows('prbs xphy_system state prbs31');
    terminal.press('C-c');
    await terminal.shows(`The port is as it was.\n${prompt}`);
    expect(terminal.screen().split('^C')[1]).toMatch(/xphy_system state off\n.*asic state off\n/);
  });

  it('restores the port when the terminal hangs up, and ends without a crash', async () => {
    const box = sandbox();
    const terminal = inTerminal('(trap : HUP; diag sim:demo -v -n prbs_time=10m 2>log; echo ended >>log)', box);
    const logged = (pattern) =>
      vi.waitFor(() => expect(readFileSync(join(box.home, 'log'), 'utf8')).toMatch(pattern), { timeout: 20_000 });
    await terminal.endsWith('sim:demo system<modelA>>');
    terminal.enter('eth2/2/1 prbs --yes');
    await logged(/xphy_system state prbs31/);
    terminal.hangUp();
    await logged(/asic state off\nended\n$/);
  });
});

describeWith(['tmux', 'sshd'], 'the browser over SSH', () => {
  it('keeps one connection, also when Ctrl-C ends a command that hangs', async () => {
    const sshd = await startSshd();
    onTestFinished(() => sshd.stop());
    const box = sandbox();
    const started = join(box.home, 'started');
    const check = { value: 'exit_code', expect: { is: 0 }, action: 'None.' };
    const pack = {
      version: 1,
      root: { name: 'lab' },
      nodes: ['quick', 'slow'].map((name) => ({ name, at: 'lab' })),
      checks: [
        { ...check, name: 'ends', at: 'quick', run: ['true'] },
        { ...check, name: 'ends', at: 'slow', run: [join(box.home, 'hang')], timeout: '5m' },
      ],
    };
    writeFileSync(join(box.home, 'hang'), `#!/bin/sh\ntouch ${started}\nexec sleep 40\n`, { mode: 0o755 });
    writeFileSync(join(box.home, 'lab.yaml'), JSON.stringify(pack));
    const terminal = inTerminal(`diag box lab --pack lab.yaml -n ssh_config=${sshd.configFile}`, box);
    await terminal.endsWith('box lab>');
    terminal.enter('check slow');
    await vi.waitFor(() => expect(existsSync(started)).toBe(true), { timeout: 20_000 });
    terminal.press('C-c');
    await terminal.shows('^C\nbox lab>');
    terminal.enter('check quick');
    await terminal.shows('OK box (lab) lab.quick');
    expect(sshd.log().match(/Accepted publickey/g)).toHaveLength(1);
  });
});
