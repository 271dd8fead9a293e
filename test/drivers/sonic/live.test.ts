import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { openSsh } from '../../../src/transport/ssh/index.js';
import { describeWith, sharedData } from '../../support/needs.js';
import { startSshd } from '../../support/sshd.js';
import { everyReading, folderWith, openDump, openSonic, techsupport } from './support.js';

const FOLDER = sharedData('sonic/switch');
const NUMBERS = { APPL_DB: 0, COUNTERS_DB: 2, CONFIG_DB: 4, STATE_DB: 6 };
const SECRET = 'not-for-tickets';

async function startRedis(socket) {
  const redis = spawn('redis-server', ['--port', '0', '--unixsocket', socket, '--save', '']);
  await new Promise((resolve, reject) => {
    redis.stdout.on('data', (text) => /ready to accept/i.test(text) && resolve());
    redis.on('exit', () => reject(new Error('redis-server did not start')));
  });
  for (const [name, number] of Object.entries(NUMBERS)) {
    const keys = JSON.parse(readFileSync(join(FOLDER, `dump/${name}.json`), 'utf8'));
    keys['TACPLUS|global'] = { value: { passkey: SECRET } };
    // Redis has no empty hash.
    const rows = Object.entries(keys).filter(([, { value }]) => Object.keys(value).length > 0);
    const lines = rows.map(([key, { value }]) => ['HSET', key, ...Object.entries(value).flat()]);
    const input = lines.map((words) => `${words.map((word) => JSON.stringify(word)).join(' ')}\n`).join('');
    execFileSync('redis-cli', ['-s', socket, '-n', `${number}`], { input });
  }
  return redis;
}

describeWith(['data', 'sshd', 'redis-server', 'redis-cli'], "SONiC's test databases in a real Redis, over SSH", () => {
  const live = {};

  beforeAll(async () => {
    const script = `#!/bin/sh\nexec '${process.execPath}' '${join(import.meta.dirname, 'sonic-db-dump.cjs')}' "$@"\n`;
    const bin = folderWith({ 'sonic-db-dump': script });
    chmodSync(join(bin, 'sonic-db-dump'), 0o755);
    live.redis = await startRedis(join(bin, 'redis'));
    live.sshd = await startSshd({ path: bin, env: { REDIS_SOCKET: join(bin, 'redis') } });
    const files = readdirSync(join(FOLDER, 'dump')).map((name) => [
      `dump/${name}`,
      readFileSync(join(FOLDER, 'dump', name)),
    ]);
    const tar = techsupport(Object.fromEntries(files));
    live.archive = `${tar}.gz`;
    writeFileSync(live.archive, gzipSync(readFileSync(tar)));
  });

  afterAll(async () => {
    await live.sshd?.stop();
    if (live.redis?.kill()) await once(live.redis, 'exit');
  });

  it('give the same layout and readings as the folder and the archive, and no secret', async () => {
    const ssh = openSsh('tor', { configFile: live.sshd.configFile });
    let heard = '';
    const run = async (commands) => {
      const outputs = await ssh.run(commands);
      heard += JSON.stringify(outputs);
      return outputs;
    };
    try {
      const folder = await openDump(FOLDER);
      const expected = await everyReading(folder.device);
      for (const other of [await openDump(live.archive), await openSonic({ run })]) {
        expect(other.layout).toEqual(folder.layout);
        expect(await everyReading(other.device)).toEqual(expected);
      }
      expect(heard).toContain('High temperature');
      expect(heard).not.toContain(SECRET);
    } finally {
      await ssh.close();
    }
  }, 60_000);
});
