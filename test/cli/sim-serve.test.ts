import { existsSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { openHost } from '../../src/host/open.js';
import { diag } from '../support/cli.js';
import { memoryIo } from '../support/io.js';
import { describeWith } from '../support/needs.js';
import { freePort } from '../support/sshd.js';
import { eventually } from '../transport/contract.js';
import { fileWith, ownSshd } from '../transport/ssh/support.js';

async function serve(...args) {
  const io = memoryIo();
  const running = diag('sim', 'serve', ...args, io);
  const stop = () => {
    io.interrupt();
    return running;
  };
  onTestFinished(stop);
  await eventually(() => expect(io.stdout + io.stderr).toContain('\n'));
  expect(io.stderr).toBe('');
  return { printed: io.stdout, stop };
}

const verdicts = ({ code, json }) => ({
  code,
  roundTrips: json.roundTrips,
  causes: json.rootCauses.map(({ path, check, affects }) => [path, check, affects]),
  results: json.results.map(({ path, check, status }) => `${path} ${check} ${status}`),
});

describe('diag sim serve', () => {
  it.each([
    ['modelA', 'eth2/2/1', ['qsfp.los@eth2/2/1'], 1],
    ['modelA', 'eth4/9/1', ['xphy.line_pll@eth4/9/1'], 1],
    ['modelA', '', ['xphy.sys_snr@eth4/9/1', 'pim.absent@eth9/1/1'], 1],
    ['sonic', '', [], 0],
    ['server', '', [], 0],
  ])('gives the verdicts of %s %s in process, with faults %j', async (model, port, faults, code) => {
    const inject = faults.flatMap((fault) => ['-n', `fault=${fault}`]);
    const { host, configFile, dir } = JSON.parse((await serve(model, ...inject, '--json')).printed);
    const check = [...(port ? [port] : []), 'check', '--json'];
    const overSsh = await diag(host, '-n', `ssh_config=${configFile}`, ...check, memoryIo({ env: { PATH: dir } }));
    expect(overSsh).toMatchObject({ code, stderr: '' });
    expect(verdicts(overSsh)).toEqual(verdicts(await diag(`sim:${model}`, ...inject, ...check)));
  });

  it('prints the command to use, and cleans up on Ctrl-C', async () => {
    const port = await freePort();
    const { printed, stop } = await serve('--port', `${port}`);
    const [, dir] = /^ {2}PATH=(\S+):"\$PATH" diag simswitch -n ssh_config=\1\/ssh_config check$/m.exec(printed);
    expect(printed).toContain(`127.0.0.1 port ${port}`);
    expect(existsSync(`${dir}/bcm_shell`)).toBe(true);
    expect((await stop()).code).toBe(0);
    expect(existsSync(dir)).toBe(false);
    expect((await diag(`127.0.0.1:${port}`, 'check')).code).toBe(3);
  });

  it.each([
    [['modelZ'], 'modelZ'],
    [['--port', '70000'], 'not a port'],
    [['-n', 'user=me'], 'only setting'],
    [['-n', 'fault=qsfp.gone@eth2/2/1'], 'qsfp.gone'],
    [['--dir', '/dev/null/folder'], 'cannot write'],
  ])('refuses %j in one line', async (args, message) => {
    const { code, stderr } = await diag('sim', 'serve', ...args);
    expect([code, stderr.trimEnd().split('\n')]).toEqual([2, [expect.stringContaining(message)]]);
  });
});

describe('a host that cannot be reached', () => {
  it('exits 3 with one line', async () => {
    const { code, stderr } = await diag('127.0.0.1', '-n', `port=${await freePort()}`, 'check');
    expect([code, stderr]).toEqual([3, expect.stringMatching(/^.*connection refused\n$/)]);
  });

  it('suggests the simulator when its name does not resolve', async () => {
    const ssh = { env: {}, configFile: 'none', resolve: () => Promise.reject(new Error('ENOTFOUND')) };
    const refusal = { exitCode: 3, message: expect.stringContaining('host=sim') };
    await expect(openHost('host001', { ssh })).rejects.toMatchObject(refusal);
  });
});

describeWith(['sshd'], 'the CLI and a real sshd', () => {
  it('logs in with a key, and exits 3 once the host key has changed', async () => {
    const [sshd, other] = [await ownSshd(), await ownSshd()];
    const show = (...more) => diag('rsw1', '-n', `ssh_config=${sshd.configFile}`, ...more, 'show');
    expect(await show()).toMatchObject({ code: 0, stderr: '' });
    const changed = await show('-n', `known_hosts=${fileWith(`* ${other.hostKeys[0]}\n`)}`);
    expect(changed).toMatchObject({ code: 3, stderr: expect.stringMatching(/^.*has changed.*\n$/) });
  });
});
