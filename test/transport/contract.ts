import { chmodSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';

export const sh = (script, more = {}) => ({ argv: ['sh', '-c', script], ...more });

export function scratch() {
  const dir = mkdtempSync(join(tmpdir(), 'diag-test-'));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  return dir;
}

export function program(dir, name, body) {
  writeFileSync(join(dir, name), `#!/bin/sh\n${body}\n`);
  chmodSync(join(dir, name), 0o755);
}

export const eventually = (check) => vi.waitFor(check, { timeout: 15_000, interval: 20 });

export const pidIn = (file) =>
  eventually(() => {
    const text = readFileSync(file, 'utf8');
    expect(text).toMatch(/^\d+\n$/);
    return Number(text);
  });

export function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return !/\) Z /.test(existsSync('/proc/self') ? readFileSync(`/proc/${pid}/stat`, 'utf8') : '');
  } catch {
    return false;
  }
}

export async function expectEnded(pidFile) {
  const pid = await pidIn(pidFile);
  await eventually(() => expect(isRunning(pid)).toBe(false));
}

/** What every transport that runs real programs must do. `open(options)` gives one that closes with the test. */
export function behavesAsTransport(open) {
  it('keeps output, errors and exit code apart for each command', async () => {
    const outputs = await open().run([
      sh('echo out; echo err >&2; echo more >&2; exit 3'),
      sh('printf "no newline"; printf "nor here" >&2'),
      { argv: ['true'] },
      sh('printf "é✓\\n\\n\\n"; printf "\\n\\n" >&2'),
      { argv: ['cat'] },
      sh('printf "a\\\\0b"'),
      sh('echo "$LC_ALL"; case :$PATH: in *:/usr/sbin:*) echo sbin; esac'),
    ]);
    expect(outputs).toEqual([
      { stdout: 'out\n', stderr: 'err\nmore\n', code: 3 },
      { stdout: 'no newline', stderr: 'nor here', code: 0 },
      { stdout: '', stderr: '', code: 0 },
      { stdout: 'é✓\n\n\n', stderr: '\n\n', code: 0 },
      { stdout: '', stderr: '', code: 0 },
      { stdout: 'a\0b', stderr: '', code: 0 },
      { stdout: 'C\nsbin\n', stderr: '', code: 0 },
    ]);
  });

  it('answers like a shell for a missing or killed program', async () => {
    const [missing, killed] = await open().run([{ argv: ['no-such-program'] }, sh('kill -9 $$')]);
    expect(missing).toMatchObject({ code: 127, stderr: expect.stringContaining('not found') });
    expect(killed.code).toBe(137);
  });

  it('passes arguments as they are', async () => {
    const words = [
      '',
      ' a  b ',
      "it's",
      '"$HOME"',
      '`id`; $(id)',
      '*',
      '\\n\\',
      'two\nlines',
      '\n} &\n',
      '-n',
      '~',
      'é',
    ];
    const [output, nul] = await open().run([{ argv: ['printf', '[%s]', ...words] }, { argv: ['echo', 'a\0b'] }]);
    expect(output.stdout).toBe(words.map((word) => `[${word}]`).join(''));
    expect(nul.problem.kind).toBe('not_run');
  });

  it('answers many commands and long outputs in order', async () => {
    const counts = Array.from({ length: 30 }, (_, index) => (index % 10 === 3 ? 60_000 : index + 1));
    const outputs = await open().run(counts.map((count) => ({ argv: ['seq', `${count}`] })));
    const expected = counts.map((count) => Array.from({ length: count }, (_, index) => `${index + 1}\n`).join(''));
    expect(outputs.map(({ stdout }, index) => stdout === expected[index])).toEqual(counts.map(() => true));
  });

  it('times out a hung command alone, and ends it and its children', async () => {
    const dir = scratch();
    const hung = sh(`trap "" TERM; echo $$ > ${dir}/own; sleep 60 & echo $! > ${dir}/child; wait`, { timeoutMs: 1500 });
    const others = Array.from({ length: 10 }, (_, index) => ({ argv: ['echo', `${index}`] }));
    const transport = open();
    const [first, ...rest] = await transport.run([hung, ...others]);
    expect(first).toMatchObject({
      code: -1,
      stdout: '',
      problem: { kind: 'timeout', message: 'timed out after 1.5 s' },
    });
    expect(rest.map(({ stdout }) => stdout)).toEqual(others.map((_, index) => `${index}\n`));
    await expectEnded(`${dir}/own`);
    await expectEnded(`${dir}/child`);
    expect((await transport.run([{ argv: ['true'] }]))[0].code).toBe(0);
  });

  it('refuses output over the limit, on either stream', async () => {
    const outputs = await open({ maxOutputBytes: 10_000 }).run([
      { argv: ['yes'] },
      sh('yes >&2'),
      sh('yes | head -c 10001'),
      sh('yes | head -c 10000'),
    ]);
    expect(outputs.map(({ problem }) => problem?.kind)).toEqual(['too_large', 'too_large', 'too_large', undefined]);
    expect(outputs[0].problem.message).toContain('output per command');
    expect(outputs[3].stdout).toHaveLength(10_000);
  });

  it('overlaps reads', async () => {
    const dir = scratch();
    const meet = (own, other) => sh(`touch ${dir}/${own}; until [ -e ${dir}/${other} ]; do sleep 0.02; done`);
    const outputs = await open({ timeoutMs: 10_000 }).run([meet('a', 'b'), meet('b', 'a')]);
    expect(outputs.map(({ code }) => code)).toEqual([0, 0]);
  });

  it('runs writes in order, across batches too, and lets them finish when interrupted', async () => {
    const log = join(scratch(), 'log');
    const write = (word, pause) => sh(`echo $$ > ${log}.pid; sleep ${pause}; echo ${word} >> ${log}`, { writes: true });
    const transport = open();
    const runs = [transport.run([write('a', 0.3), write('b', 0.1)]), transport.run([write('c', 0)])];
    await pidIn(`${log}.pid`);
    transport.interrupt();
    expect((await Promise.all(runs)).flat().map(({ code }) => code)).toEqual([0, 0, 0]);
    expect(readFileSync(log, 'utf8')).toBe('a\nb\nc\n');
  });

  it.each(['interrupt', 'close', 'abort'])('leaves no process behind on %s', async (how) => {
    const pidFile = join(scratch(), 'pid');
    const controller = new AbortController();
    const transport = open({ signal: controller.signal });
    const running = transport.run([sh(`sleep 60 & echo $! > ${pidFile}; wait`)]);
    await pidIn(pidFile);
    await (how === 'abort' ? controller.abort() : transport[how]());
    expect((await running)[0].problem).toEqual({ kind: 'dropped', message: 'interrupted' });
    await expectEnded(pidFile);
    expect((await transport.run([{ argv: ['true'] }]))[0].code).toBe(how === 'interrupt' ? 0 : -1);
  });
}
