import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ConnectError, InputError } from '../../src/base/errors.js';
import { packCommand } from '../../src/packs/command.js';
import { Recorder } from '../../src/transport/recorder.js';
import { replay } from '../../src/transport/replay.js';
import { isSnapshotFile, readSnapshot, writeSnapshot } from '../../src/transport/snapshot-file.js';
import { scratch } from './contract.js';

const fuzz = { seed: 5, numRuns: Number(process.env.DIAG_FUZZ_RUNS ?? 200) };

/** Version 1 as it was released. Every later release must read it. */
const VERSION_1 = `{"format":"diag-snapshot","version":1,"host":"rsw1","takenAt":"2026-01-02T03:04:05.000Z",
"settings":{"bcm_shell":"bcmcmd"},"platformFiles":["name: x"],"outputs":[
{"command":"sudo -n cat 'a b'","stdout":"1\\n","stderr":"","code":0,"atMs":1000},
{"command":"sudo -n cat 'a b'","secondSample":true,"stdout":"2\\n","stderr":"","code":0,"atMs":2000},
{"command":"hang","stdout":"","stderr":"","code":-1,"problem":{"kind":"timeout","message":"timed out"},"atMs":1000}]}`;

function fileOf(bytes) {
  const path = join(scratch(), 'snapshot');
  writeFileSync(path, bytes);
  return path;
}

const changed = (fields) => gzipSync(JSON.stringify({ ...JSON.parse(VERSION_1), ...fields }));

function recorder() {
  let count = 0;
  const run = async (commands) =>
    commands.map(({ argv }) => ({ stdout: `${argv[1]} ${++count}`, stderr: '', code: 0 }));
  return new Recorder({ run, close: async () => {} });
}

describe('a recording', () => {
  it('replays the live outputs and times, with second samples apart', async () => {
    const [recording, path] = [recorder(), fileOf('')];
    const commands = [
      packCommand({ argv: ['echo', 'a'] }),
      packCommand({ argv: ['echo', 'b'] }),
      packCommand({ argv: ['echo', 'a'], secondSample: true }),
    ];
    const live = await recording.run(commands);
    await recording.run(commands);
    writeSnapshot(path, recording.snapshot({ host: 'rsw1' }));
    expect(live[0]).toMatchObject({ stdout: 'a 1', atMs: expect.any(Number) });
    expect(await replay(readSnapshot(path)).run(commands)).toEqual(live);
  });

  it('holds no write, answers none, and invents no output', async () => {
    const recording = recorder();
    await recording.run([packCommand({ argv: ['set', 'x'], writes: true }), packCommand({ argv: ['echo', 'a'] })]);
    const outputs = await replay(recording.snapshot({ host: 'rsw1' })).run([
      packCommand({ argv: ['set', 'x'] }),
      packCommand({ argv: ['echo', 'a'], writes: true }),
      packCommand({ argv: ['echo', 'a'], secondSample: true }),
    ]);
    expect(outputs.map(({ problem }) => problem.kind)).toEqual(['not_recorded', 'not_run', 'not_recorded']);
  });

  it('tells a request that lost its answer from one that was never made', async () => {
    const recording = new Recorder({ run: () => Promise.reject(new ConnectError('lost', 'other')) });
    const [lost, other] = ['eth0', 'eth1'].map((port) => ({ id: 'toy.port', args: { port }, argv: ['port'] }));
    await expect(recording.run([lost])).rejects.toThrow('lost');
    const replayed = replay(recording.snapshot({ host: 'rsw1' }));
    expect((await replayed.run([lost, other])).map(({ problem }) => problem.kind)).toEqual(['damaged', 'not_recorded']);
    expect(replayed.gaps().map(({ what }) => what)).toEqual(['toy.port', 'toy.port']);
  });

  it('holds no secret, and still finds a command that had one', async () => {
    const [recording, path] = [recorder(), fileOf('')];
    const command = packCommand({ argv: ['tool', '--token=hunter2'] });
    expect((await recording.run([command]))[0].stdout).toContain('hunter2');
    writeSnapshot(path, recording.snapshot({ host: 'rsw1', settings: { wrapper: 'x --password hunter2' } }));
    expect(`${gunzipSync(readFileSync(path))}`).not.toContain('hunter2');
    expect(await replay(readSnapshot(path)).run([command])).toMatchObject([{ stdout: '--token=[redacted] 1' }]);
  });
});

describe('a snapshot file', () => {
  it.each([
    ['as written', gzipSync(VERSION_1)],
    ['decompressed', VERSION_1],
    [
      'reformatted and saved on Windows',
      Buffer.from(`\ufeff${JSON.stringify(JSON.parse(VERSION_1), null, 2)}\r\n`, 'utf16le'),
    ],
  ])('of version 1 is read %s', async (_, bytes) => {
    const path = fileOf(bytes);
    const snapshot = readSnapshot(path);
    expect(isSnapshotFile(path)).toBe(true);
    expect(snapshot).toMatchObject({ host: 'rsw1', settings: { bcm_shell: 'bcmcmd' }, platformFiles: ['name: x'] });
    const cat = packCommand({ argv: ['cat', 'a b'], sudo: true });
    expect(
      await replay(snapshot).run([cat, { ...cat, secondSample: true }, packCommand({ argv: ['hang'] })]),
    ).toMatchObject([{ stdout: '1\n', atMs: 1000 }, { stdout: '2\n', atMs: 2000 }, { problem: { kind: 'timeout' } }]);
  });

  it('is told from an archive, a folder and an empty file', () => {
    const archive = gzipSync(Buffer.concat([Buffer.from('sonic_dump_rsw1/'), Buffer.alloc(10_000)]));
    expect([fileOf(archive), scratch(), fileOf(''), fileOf('{}')].filter(isSnapshotFile)).toEqual([]);
    expect(isSnapshotFile(fileOf(gzipSync(VERSION_1).subarray(0, -40)))).toBe(true);
  });

  it.each([
    ['empty', () => '', /is empty/],
    ['cut', () => gzipSync(VERSION_1).subarray(0, -40), /cut short/],
    ['cut after decompressing', () => VERSION_1.slice(0, -40), /cut short/],
    ['damaged', () => gzipSync(VERSION_1).fill(0, 60, 64), /damaged/],
    ['foreign', () => gzipSync('{"name": "x"}'), /not a diag snapshot/],
    ['not JSON', () => 'hello', /not a diag snapshot/],
    ['newer', () => changed({ version: 3, outputs: null }), /version 3 is newer.*upgrade/],
    [
      'without an exit code',
      () => changed({ outputs: [{ command: 'a', stdout: '', stderr: '', atMs: 1 }] }),
      /outputs\[0\]/,
    ],
    [
      'without its list of what was asked',
      () => changed({ version: 2, kinds: ['posix'], outputs: [] }),
      /asked is missing/,
    ],
    ['without its keys', () => changed({ version: 2, kinds: ['posix'], asked: [] }), /outputs\[0\]/],
    ['a compression bomb', () => gzipSync(Buffer.alloc(65 * 2 ** 20), { level: 1 }), /limit on decompressed size/],
    ['a bomb of values', () => gzipSync(`{"a\\"":[${'{},'.repeat(1e6)}0]}`, { level: 1 }), /limit on values/],
  ])('that is %s says so', (_, bytes, message) => {
    const path = fileOf(bytes());
    expect(() => readSnapshot(path)).toThrow(message);
  });

  it('may hold any amount of JSON in its outputs', () => {
    const [path, stdout] = [fileOf(''), '{"a":["b"]},'.repeat(400_000)];
    const outputs = [{ key: 'dump', command: 'dump', stdout, stderr: '', code: 0, atMs: 1 }];
    writeSnapshot(path, { ...readSnapshot(fileOf(VERSION_1)), outputs });
    expect(readSnapshot(path).outputs[0].stdout === stdout).toBe(true);
  });

  it('is not written if it could not be read', () => {
    const path = join(scratch(), 'snapshot');
    const snapshot = { ...readSnapshot(fileOf(VERSION_1)), platformFiles: ['x'.repeat(65 * 2 ** 20)] };
    expect(() => writeSnapshot(path, snapshot)).toThrow(/limit on decompressed size/);
    expect(existsSync(path)).toBe(false);
  });

  it('gives a snapshot or our own error, however it is damaged', () => {
    const path = fileOf('');
    const spliced = (whole) =>
      fc
        .tuple(fc.nat(whole.length), fc.nat(20), fc.uint8Array({ maxLength: 3 }))
        .map(([at, cut, bytes]) => Buffer.concat([whole.subarray(0, at), bytes, whole.subarray(at + cut)]));
    const field = fc.constantFrom(...Object.keys(JSON.parse(VERSION_1)));
    const retyped = fc.tuple(field, fc.jsonValue()).map(([key, value]) => changed({ [key]: value }));
    fc.assert(
      fc.property(fc.oneof(spliced(Buffer.from(VERSION_1)), spliced(gzipSync(VERSION_1)), retyped), (bytes) => {
        writeFileSync(path, bytes);
        isSnapshotFile(path);
        try {
          replay(readSnapshot(path));
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      }),
      fuzz,
    );
  });
});
