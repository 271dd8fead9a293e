import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { diag } from '../support/cli.js';
import { describeWith, findProgram } from '../support/needs.js';
import { inRepo, scratch } from './support.js';

const { folder } = scratch();

async function listening(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return server;
}

describeWith(['redis-server', 'redis-cli', 'curl'], 'the software stack, as real processes', () => {
  let data: string, port: number, redis: ChildProcess, service: Server, url: string;
  const ask = (...words) => promisify(execFile)('redis-cli', ['-e', '-p', `${port}`, ...words]);
  const stopRedis = async () => {
    if (redis.exitCode === null && redis.kill('SIGKILL')) await once(redis, 'exit');
  };
  const stack = (...args) => {
    const settings = [
      `health_url=${url}`,
      `redis_port=${port}`,
      `data_dir=${data}`,
      'disk_full_percent=100',
      'disk_tight_percent=100',
    ];
    return diag(
      'local',
      '--pack',
      inRepo('examples/packs/stack.yaml'),
      ...settings.flatMap((pair) => ['-n', pair]),
      ...args,
    );
  };
  const diagnose = async (...args) => {
    const { code, json } = await stack('stack:service', 'check', '--json', ...args);
    const failed = json.results.filter(({ status }) => status === 'FAIL').map(({ path }) => path);
    return { code, failed, causes: json.rootCauses.map(({ path, check, owner }) => `${path} ${check} ${owner}`) };
  };

  beforeEach(async () => {
    data = join(mkdtempSync(join(folder, 'run-')), 'data');
    mkdirSync(data);
    const probe = await listening();
    port = probe.address().port;
    await new Promise((resolve) => probe.close(resolve));
    const options = ['--bind', '127.0.0.1', '--port', `${port}`, '--dir', data, '--save', '3600 1'];
    redis = spawn(findProgram('redis-server'), options, { stdio: 'ignore' });
    await vi.waitFor(() => ask('ping'), { timeout: 10_000 });
    service = await listening((_, response) =>
      ask('incr', 'visits').then(
        () => response.end('well'),
        () => response.writeHead(503).end(),
      ),
    );
    url = `http://127.0.0.1:${service.address().port}/health`;
  });

  afterEach(async () => {
    service.close();
    await stopRedis();
  });

  it('is OK while all runs, in one round trip', async () => {
    const { code, json } = await stack('stack', 'check', '--json');
    expect({ code, ...json }).toMatchObject({ code: 0, counts: { OK: 4, SKIP: 0 }, roundTrips: 1 });
  });

  it('blames the service when only it has stopped', async () => {
    await new Promise((resolve) => service.close(resolve));
    expect(await diagnose()).toEqual({ code: 1, failed: ['stack.service'], causes: ['stack.service answers web'] });
  });

  it('blames the database when it has died', async () => {
    await stopRedis();
    expect(await diagnose()).toEqual({
      code: 1,
      failed: ['stack.service', 'stack.database'],
      causes: ['stack.database ping storage'],
    });
  });

  it('blames the disk when its loss stops the database, and so the service', async () => {
    rmSync(data, { recursive: true });
    await ask('bgsave');
    await vi.waitFor(() => expect(ask('ping')).rejects.toThrow('MISCONF'), { timeout: 10_000 });
    expect(await diagnose()).toEqual({
      code: 1,
      failed: ['stack.service', 'stack.database', 'stack.disk'],
      causes: ['stack.disk folder storage'],
    });
    expect((await stack('stack:database', 'persistence')).stdout).toContain('rdb_last_bgsave_status:err');
  });

  it('judges the real file system by a setting', async () => {
    expect((await diagnose('-n', 'disk_full_percent=-1')).causes).toEqual(['stack.disk space storage']);
  });

  it('saves only when the user has agreed', async () => {
    await stack('stack', 'check');
    expect((await stack('stack:database', 'save')).code).toBe(2);
    expect(existsSync(join(data, 'dump.rdb'))).toBe(false);
    expect((await stack('stack:database', 'save', '--yes')).code).toBe(0);
    expect(existsSync(join(data, 'dump.rdb'))).toBe(true);
  });
});
