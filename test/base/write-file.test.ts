import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { execa } from 'execa';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/base/errors.js';
import { openAtomicFile, writeFileAtomic } from '../../src/base/write-file.js';
import { expectEnded, pidIn, scratch } from '../transport/contract.js';

function oldFile() {
  const dir = scratch();
  const path = join(dir, 'report');
  fs.writeFileSync(path, 'old');
  const state = () =>
    Object.fromEntries(fs.readdirSync(dir).map((name) => [name, `${fs.readFileSync(join(dir, name))}`]));
  return { dir, path, state };
}

/** A program of its own, for what only a whole process can show. */
function programOf(body) {
  const outfile = join(scratch(), 'program.mjs');
  fs.symlinkSync(resolve('node_modules'), join(outfile, '../node_modules'));
  const contents = `import { openAtomicFile, writeFileAtomic } from './src/base/write-file.ts';
    import { openLocal } from './src/transport/local.ts';
    ${body}`;
  const options = { bundle: true, platform: 'node', format: 'esm', packages: 'external' };
  buildSync({ stdin: { contents, resolveDir: resolve('.') }, outfile, ...options });
  return outfile;
}

describe('writing a file', () => {
  it('shows the old file until the new one is whole, and keeps its mode', () => {
    const { path, state } = oldFile();
    fs.chmodSync(path, 0o640);
    const file = openAtomicFile(path);
    for (const piece of ['a', Buffer.from('b'), 'é'.repeat(100_000), 'c']) file.write(piece);
    expect(state().report).toBe('old');
    file.commit();
    file.discard();
    expect(state()).toEqual({ report: `ab${'é'.repeat(100_000)}c` });
    expect(fs.statSync(path).mode & 0o777).toBe(0o640);
  });

  it('leaves nothing when discarded', () => {
    const { path, state } = oldFile();
    const file = openAtomicFile(path);
    file.write(Buffer.from('half'));
    file.discard();
    expect(() => file.commit()).toThrow(InputError);
    expect(state()).toEqual({ report: 'old' });
  });

  it.each(['report', 'not-yet'])('writes through a link to %s', (name) => {
    const { dir, state } = oldFile();
    fs.symlinkSync(name, join(dir, 'link'));
    writeFileAtomic(join(dir, 'link'), 'new');
    expect(fs.readlinkSync(join(dir, 'link'))).toBe(name);
    expect(state()[name]).toBe('new');
  });

  it('writes into a FIFO instead of replacing it', async () => {
    const fifo = join(scratch(), 'fifo');
    execFileSync('mkfifo', [fifo]);
    const reader = execa('cat', [fifo]);
    writeFileAtomic(fifo, 'through');
    expect((await reader).stdout).toBe('through');
    expect(fs.statSync(fifo).isFIFO()).toBe(true);
  });

  it.each([
    ['absent/report', 'no such file or folder'],
    ['.', 'it is a folder'],
    ['report/inside', 'part of the path is not a folder'],
  ])('explains why it cannot write %s', (name, why) => {
    const { dir, state } = oldFile();
    expect(() => writeFileAtomic(`${dir}/${name}`, 'new')).toThrow(
      new InputError(`cannot write ${dir}/${name}: ${why}`),
    );
    expect(state()).toEqual({ report: 'old' });
  });

  it.runIf(fs.existsSync('/dev/full'))('says that the disk is full', () => {
    expect(() => writeFileAtomic('/dev/full', 'new')).toThrow('cannot write /dev/full: the disk is full');
  });

  it('keeps the old file when space runs out half-way', async () => {
    const { path, state } = oldFile();
    const program = programOf(
      `try { writeFileAtomic(process.argv[2], 'x'.repeat(1e5)) } catch (e) { console.log(e.message) }`,
    );
    const { stdout } = await execa('sh', ['-c', 'ulimit -f 8; exec "$@"', '-', process.execPath, program, path]);
    expect(stdout).toMatch(/^cannot write /);
    expect(state()).toEqual({ report: 'old' });
  });

  it('appends to standard output, and takes a closed pipe quietly', async () => {
    const { path, state } = oldFile();
    const program = programOf(`process.stdout; writeFileAtomic(process.argv[2], 'x'.repeat(process.argv[3]))`);
    const script = 'set -o pipefail; "$@" /dev/stdout 2 >> "$0"; "$@" - 1000000 | wc -c; "$@" - 1000000 | head -c 3';
    const { stdout, stderr } = await execa('bash', ['-c', script, path, process.execPath, program]);
    expect([stdout.trim(), stderr, state()]).toEqual(['1000000\nxxx', '', { report: 'oldxx' }]);
  });
});

describe('a process that is ended', () => {
  it.each(['SIGINT', 'SIGTERM'])('by %s leaves no temporary file and no command running', async (signal) => {
    const { path, state } = oldFile();
    const pidFile = join(scratch(), 'pid');
    const program = programOf(`openAtomicFile(process.argv[2]).write(Buffer.from('half'));
      openLocal().run([{ argv: ['sh', '-c', 'echo $$ > ${pidFile}; exec sleep 60'] }]);`);
    const child = execa(process.execPath, [program, path], { reject: false });
    await pidIn(pidFile);
    child.kill(signal);
    expect((await child).signal).toBe(signal);
    expect(state()).toEqual({ report: 'old' });
    await expectEnded(pidFile);
  });

  it('goes on writing when the program handles the signal itself', async () => {
    const { path, state } = oldFile();
    const program = programOf(`const alive = setTimeout(() => {}, 30000);
      process.once('SIGINT', () => setTimeout(() => { file.write('new'); file.commit(); clearTimeout(alive) }, 20));
      const file = openAtomicFile(process.argv[2]);
      process.kill(process.pid, 'SIGINT');`);
    await execa(process.execPath, [program, path]);
    expect(state()).toEqual({ report: 'new' });
  });
});
