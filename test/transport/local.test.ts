import { readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { openLocal } from '../../src/transport/local.js';
import { behavesAsTransport, program, scratch, sh } from './contract.js';

function open(options) {
  const transport = openLocal(options);
  onTestFinished(() => transport.close());
  return transport;
}

describe('the local transport', () => {
  behavesAsTransport(open);

  it.each([
    [1000, 'sudo -n echo hi\n'],
    [0, 'hi\n'],
  ])('uses sudo only when it is not root (uid %i)', async (uid, stdout) => {
    const dir = scratch();
    program(dir, 'sudo', 'echo sudo "$@"');
    const spy = vi.spyOn(process, 'getuid').mockReturnValue(uid);
    onTestFinished(() => spy.mockRestore());
    expect(await open({ env: { PATH: dir } }).run([{ argv: ['echo', 'hi'], sudo: true }])).toMatchObject([{ stdout }]);
  });

  it('runs at most eight commands at once', async () => {
    const log = `${scratch()}/log`;
    await open().run(Array.from({ length: 20 }, () => sh(`echo 1 >> ${log}; sleep 0.2; echo -1 >> ${log}`)));
    const steps = readFileSync(log, 'utf8').trim().split('\n').map(Number);
    const running = steps.map((_, index) => steps.slice(0, index + 1).reduce((sum, step) => sum + step));
    expect(steps).toHaveLength(40);
    expect(Math.max(...running)).toBeLessThanOrEqual(8);
  });

  it('keeps the SSH password from the programs that it runs', async () => {
    const [{ stdout }] = await open({ env: { DIAG_SSH_PASSWORD: 'hunter2', KEPT: 'yes' } }).run([{ argv: ['env'] }]);
    expect(stdout).toContain('KEPT=yes');
    expect(stdout).not.toContain('DIAG_SSH_PASSWORD');
  });

  it('says when a program cannot be executed', async () => {
    expect(await open().run([{ argv: [scratch()] }])).toMatchObject([{ code: 126 }]);
  });
});
