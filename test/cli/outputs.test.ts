import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { planOutputs } from '../../src/cli/outputs/plan.js';
import { openSweepOutputs } from '../../src/cli/outputs.js';
import { Spool } from '../../src/report/formats/spool.js';
import { entryOf, scratch, sweep } from '../report/sweeps.js';
import { diag } from '../support/cli.js';
import { memoryIo } from '../support/io.js';

const file = scratch();
const CHECK = ['sim:demo', 'tor:eth2/2/1', 'check'];

describe('which format goes where', () => {
  it.each([
    [{ format: ['JUnit'] }, 'junit:-'],
    [{ format: ['junit'], output: ['r.xml'] }, 'junit:r.xml table:-'],
    [{ output: ['r.XML', 'r.html', 'r.txt'] }, 'junit:r.XML html:r.html table:r.txt table:-'],
    [{ format: ['nagios'], output: ['r.html'] }, 'html:r.html nagios:-'],
    [{ format: ['junit,tap', 'csv'], output: ['a', 'r.xml', 'b.txt'] }, 'tap:a junit:r.xml csv:b.txt table:-'],
    [{ format: ['ndjson'], output: ['r.json'] }, 'ndjson:r.json table:-'],
    [{ format: ['csv'], output: ['/dev/stdout'] }, 'csv:-'],
    [{ json: true, output: ['r.json'] }, 'json:r.json json:-'],
  ])('%j', (flags, plan) => {
    expect(
      planOutputs(flags)
        .map((output) => `${output.format}:${output.file}`)
        .join(' '),
    ).toBe(plan);
  });
});

it('writes several files from one check, and prints the table', async () => {
  // The evidence holds the time, and two runs are compared.
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => vi.useRealTimers());
  const { code, stdout } = await diag(...CHECK, '-o', file('one.xml'), '-o', file('one.json'));
  expect([code, stdout]).toEqual([1, (await diag(...CHECK)).stdout]);
  expect(readFileSync(file('one.xml'), 'utf8')).toContain('name="sim:demo system.platform.pim1.qsfp10 LOS"');
  expect(JSON.parse(readFileSync(file('one.json'), 'utf8'))).toMatchObject((await diag(...CHECK, '--json')).json);
});

it.each([
  [['--format', 'yaml'], 'is one of table, json'],
  [['--format', 'dot'], 'dot goes with show deps'],
  [['--format', 'csv', '--json'], 'json has nowhere to go'],
  [['-o', file('r.pdf')], 'its name tells no format'],
  [['-o', file('r.xml'), '-o', file('r.xml')], 'is given twice'],
  [['-o', file('missing/r.xml')], 'no such file or folder'],
  [['--format', 'csv', '-o', file()], 'it is a folder'],
  [['--baseline', file('missing.json')], 'no such file or folder'],
  [['--waivers', file('missing.yaml')], 'no such file or folder'],
])('refuses %j before any command is run', async (flags, message) => {
  const { code, stdout, stderr } = await diag(...CHECK, '-v', ...flags);
  expect(stderr).toMatch(/^diag: .*\n$/);
  expect(stderr).toContain(message);
  expect([code, stdout]).toEqual([2, '']);
});

it.each([[['--bogus']], [['-n', 'bogus=1']]])('tells Nagios that bad usage (%j) is UNKNOWN', async (flags) => {
  const { code, stdout } = await diag(...CHECK, '--format=nagios', ...flags);
  expect(stdout).toMatch(/^DIAG UNKNOWN - .*bogus.*\n$/);
  expect(code).toBe(3);
});

it('refuses an output for a verb that writes no report', async () => {
  const { code, stderr } = await diag('sim', 'show', '-o', file('show.html'));
  expect([code, stderr]).toEqual([2, 'diag: -o goes with check, and not with show\n']);
});

it('keeps the old file, and leaves no other, when a sweep is abandoned or refused', async () => {
  mkdirSync(file('kept'));
  const old = file('kept/r.json', 'old');
  const outputs = await openSweepOutputs({ output: [old] }, memoryIo(), { path: '' });
  outputs.add(await entryOf('a'));
  outputs.abandon();
  await expect(sweep([], { output: [old, file('missing/r.xml')] })).rejects.toThrow('cannot write');
  expect([readdirSync(file('kept')), readFileSync(old, 'utf8')]).toEqual([['r.json'], 'old']);
});

it.runIf(existsSync('/dev/full'))('completes the other outputs when one disk is full, and then fails', async () => {
  const flags = { format: ['junit'], output: ['/dev/full', file('whole.json')] };
  await expect(sweep([await entryOf('a')], flags)).rejects.toThrow('cannot write /dev/full: the disk is full');
  expect(JSON.parse(readFileSync(file('whole.json'), 'utf8')).finished).toBe(true);
});

it('prints each host as it comes', async () => {
  const io = memoryIo();
  const outputs = await openSweepOutputs({ format: ['ndjson'] }, io, { path: '' });
  outputs.add(await entryOf('first'));
  expect(io.stdout).toContain('"host":"first"');
  outputs.abandon();
});

it('gets back from a spool on disk what went in', () => {
  const spool = new Spool();
  const piece = 'a€😀'.repeat(1001);
  for (let at = 0; at < 100; at++) spool.write(piece);
  let copy = '';
  spool.copyTo((text) => {
    copy += text;
  });
  spool.close();
  expect(copy === piece.repeat(100)).toBe(true);
});
