import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { readLldp } from '../../../src/drivers/linux/lldp.js';
import { diag } from '../../support/cli.js';
import { findProgram } from '../../support/needs.js';
import { startSshd } from '../../support/sshd.js';
import { createNamespace, describeWithNamespaces } from './namespace.js';
import { scriptedRunner } from './scripted-host.js';

const BIN = join(import.meta.dirname, '../../../bin/diag.js');
const ODD_NAMES = ['-s', '*', `a'b"$(x);\\`, 'ü.7'];
const rootCauses = ({ json }) => json.rootCauses.map(({ path, summary }) => `${path}: ${summary}`);

describeWithNamespaces(['sshd', 'ethtool'], 'real veth pairs, through sshd, ip and ethtool', () => {
  const lab = {};
  const check = (path, ...more) =>
    diag('-n', 'host=lab', '-n', `ssh_config=${lab.sshd.configFile}`, path, 'check', '--json', ...more);

  beforeAll(async () => {
    lab.namespace = createNamespace();
    lab.namespace.veth('up0', 'up1');
    lab.namespace.veth('lone0', 'shut0', ['lone0']);
    lab.namespace.veth(ODD_NAMES[0], ODD_NAMES[1]);
    lab.namespace.veth(ODD_NAMES[2], ODD_NAMES[3]);
    // iproute2 prints this escape raw, which makes its JSON invalid.
    lab.namespace.ip('link', 'set', 'dev', 'up0', 'alias', 'to \x1b[31m"up1"');
    lab.sshd = await startSshd({ netns: lab.namespace.name });
  });

  afterAll(async () => {
    await lab.sshd?.stop();
    lab.namespace?.remove();
  });

  it('finds a link that is up OK, in three round trips and without root', async () => {
    const { code, json } = await check('server:intf[up0]');
    expect([code, json.status, json.roundTrips]).toEqual([0, 'OK', 3]);
    expect(json.results).toContainEqual(expect.objectContaining({ summary: expect.stringMatching(/^up, 10G/) }));
    expect(json.commands.join('\n')).not.toContain('sudo');
  });

  it('fails a link whose peer is down, for no carrier', async () => {
    const result = await check('server:intf[lone0]');
    expect([result.code, result.json.status]).toEqual([1, 'FAIL']);
    expect(rootCauses(result)).toEqual([expect.stringMatching(/intf\[lone0\].*no carrier/)]);
  });

  it('skips a port that is shut down', async () => {
    const { code, json } = await check('server:intf[shut0]');
    expect([code, json.status]).toEqual([0, 'SKIP']);
  });

  it('blames only the broken link among all, whatever their names', async () => {
    const result = await check('server:system');
    // The disks and the kernel are those of the machine that runs the tests, and may be unwell.
    const ofLinks = rootCauses(result).filter((cause) => cause.startsWith('system.intf'));
    expect(ofLinks).toEqual([expect.stringContaining('intf[lone0]')]);
    expect(result.json.results.filter(({ status }) => status === 'UNKNOWN')).toEqual([]);
    expect(result.json.results.filter(({ check, status }) => check === 'ps_up' && status === 'OK')).toHaveLength(6);
  });

  it('replays a snapshot with the same result, whichever link is asked for', async () => {
    const file = join(lab.sshd.dir, 'lab.snapshot');
    expect((await diag('snapshot', 'lab', '-n', `ssh_config=${lab.sshd.configFile}`, '-o', file)).code).toBe(0);
    for (const path of ['server:intf[up0]', 'server:intf[lone0]']) {
      const [live, replayed] = [await check(path), await diag(`file:${file}`, path, 'check', '--json')];
      expect(replayed.json.results).toEqual(live.json.results);
    }
  });

  it('is UNKNOWN, and still sees the carrier, where ethtool cannot run', async () => {
    const path = join(lab.sshd.dir, 'programs');
    mkdirSync(path);
    writeFileSync(join(path, 'ethtool'), '#!/bin/sh\nexit 127\n', { mode: 0o755 });
    const sshd = await startSshd({ netns: lab.namespace.name, path });
    const checkThere = (name) =>
      diag('lab', `server:intf[${name}]`, 'check', '--json', '-n', `ssh_config=${sshd.configFile}`);
    try {
      const up = await checkThere('up0');
      expect([up.code, up.stdout]).toEqual([3, expect.stringContaining('ethtool is not installed')]);
      expect((await checkThere('lone0')).code).toBe(1);
    } finally {
      await sshd.stop();
    }
  });

  it('gives the same verdicts as `diag local check` inside the namespace', () => {
    const { status, stdout } = lab.namespace.run(process.execPath, BIN, 'local', 'check', '--json');
    const failures = JSON.parse(stdout).rootCauses.filter(({ path }) => path.includes('intf'));
    expect([status, failures.map(({ path }) => path)]).toEqual([1, ['system.intf[lone0]']]);
  });
});

describeWithNamespaces(['lldpd', 'lldpctl'], 'a real lldpd', () => {
  it('names the far end of a veth pair', async () => {
    const namespace = createNamespace();
    const folder = mkdtempSync(join(tmpdir(), 'diag-lldpd-'));
    const socket = join(folder, 'socket');
    // lldpd and lldpctl both drop root.
    chmodSync(folder, 0o755);
    namespace.veth('near', 'far');
    const argv = ['netns', 'exec', namespace.name, findProgram('lldpd'), '-d', '-u', socket, '-O', '/dev/null'];
    const lldpd = spawn(findProgram('ip'), argv, { stdio: 'ignore' });
    const exited = once(lldpd, 'exit');
    const lldpctl = ({ argv }) => {
      const { stdout, stderr, status } = namespace.run(...argv, '-u', socket);
      return { stdout, stderr, code: status };
    };
    try {
      const heard = async () => (await readLldp(scriptedRunner({ lldpctl }), 'near')).value?.neighbour;
      await expect
        .poll(heard, { timeout: 15_000, interval: 250 })
        .toEqual({ host: expect.stringContaining(hostname().split('.')[0]), port: 'far' });
    } finally {
      lldpd.kill();
      await exited;
      namespace.remove();
      rmSync(folder, { recursive: true });
    }
  });
});
