import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { failed, printed } from '../../../src/sim/personality.js';
import { serveSimulator } from '../../../src/sim/serve/index.js';
import { splitLines } from '../../../src/sim/serve/words.js';
import { Simulator } from '../../../src/sim/simulator.js';
import { quoteArgument } from '../../../src/transport/command.js';
import { describeWith } from '../../support/needs.js';
import { scratch } from '../../transport/contract.js';
import { open } from '../../transport/ssh/support.js';

const fuzz = { seed: 2, numRuns: Number(process.env.DIAG_FUZZ_RUNS ?? 200) };

const programs = {
  args: (args) => printed(JSON.stringify(args)),
  fail: () => failed('it failed', 4, 'half'),
  long: () => printed('é'.repeat(2_000_000)),
  bcm_shell: (args) => failed('warning', 5, JSON.stringify(args)),
  broken: () => {
    throw new Error('a bug');
  },
};

async function serve(options = {}) {
  const simulator = new Simulator({ hostname: 'rsw1' }, [{ programs }]);
  const served = await serveSimulator(simulator, options);
  onTestFinished(() => served.close());
  return { simulator, served, transport: open(served.host, { ...served, env: { PATH: served.dir } }) };
}

describe('a served simulator', () => {
  it('answers a batch as it does in process, on one channel', async () => {
    const { simulator, served, transport } = await serve();
    const commands = [
      ...Array.from({ length: 20 }, (_, index) => ({ argv: ['args', `${index}`] })),
      { argv: ['args', "it's\nrun 0 user fail\n", '', '$HOME'], sudo: true },
      ...['fail', 'absent', 'long'].map((name) => ({ argv: [name] })),
      { argv: ['bcm_shell', 'rsw1', '-c', 'ps; x', '', '--version'], onOperator: true },
    ];
    expect(await transport.run(commands)).toEqual(await simulator.run(commands));
    expect(await transport.run([{ argv: ['args'] }])).toMatchObject([{ stdout: '[]' }]);
    expect(served.counts).toEqual({ connections: 1, execChannels: 1, batches: 2 });
  });

  it('gets any arguments unchanged', async () => {
    const { transport } = await serve();
    const word = fc.string({ unit: fc.constantFrom(...'a \n\t\'"\\$`{}|&é\r\u2028', 'run 1 user ') });
    const lists = fc.sample(fc.array(word, { maxLength: 4 }), { ...fuzz, numRuns: Math.min(fuzz.numRuns, 2000) });
    const outputs = await transport.run(lists.map((args) => ({ argv: ['args', ...args] })));
    expect(outputs.map(({ stdout }) => JSON.parse(stdout))).toEqual(lists);
  });

  it('outlives a program that throws', async () => {
    const { transport } = await serve();
    const outputs = await transport.run([{ argv: ['broken'] }, { argv: ['args'] }]);
    expect(outputs).toMatchObject([{ code: 1, stderr: 'broken: a bug\n' }, { code: 0 }]);
  });

  it("refuses another server's key", async () => {
    const [{ served }, other] = [await serve(), await serve()];
    const options = { port: served.port, knownHostsFile: served.knownHosts, configFile: other.served.configFile };
    await expect(open('rsw1', options).run([{ argv: ['args'] }])).rejects.toMatchObject({ failure: 'login' });
  });

  it('keeps its files private, and removes them', async () => {
    const { served } = await serve();
    const modes = [served.dir, served.key, served.bcmShell].map((path) => statSync(path).mode & 0o077);
    expect(modes).toEqual([0, 0, 0]);
    const copy = join(scratch(), 'bcm_shell');
    writeFileSync(copy, readFileSync(served.bcmShell), { mode: 0o700 });
    await served.close();
    expect(existsSync(served.dir)).toBe(false);
    await expect(execa(copy)).rejects.toMatchObject({ exitCode: 1, stderr: expect.stringContaining('not running') });
  });

  it("overwrites nothing in the user's folder, and leaves it as it was", async () => {
    const dir = scratch();
    writeFileSync(join(dir, 'known_hosts'), 'mine');
    await expect(serve({ dir })).rejects.toThrow(/known_hosts exists/);
    expect(readdirSync(dir)).toEqual(['known_hosts']);
    expect(readFileSync(join(dir, 'known_hosts'), 'utf8')).toBe('mine');
  });

  it('works from a folder with an awkward name', async () => {
    const { transport } = await serve({ dir: join(scratch(), `a "b" it's 100%`) });
    const outputs = await transport.run([{ argv: ['args'] }, { argv: ['bcm_shell'], onOperator: true }]);
    expect(outputs.map(({ stdout }) => stdout)).toEqual(['[]', '[]']);
  });

  it('says when the port is taken', async () => {
    const { served } = await serve();
    await expect(serve({ port: served.port })).rejects.toThrow(/it is in use/);
  });

  it('splits what was quoted, and never throws', () => {
    fc.assert(
      fc.property(fc.array(fc.string(), { minLength: 1 }), fc.string(), (words, junk) => {
        expect(splitLines(words.map(quoteArgument).join(' '))).toEqual([words]);
        splitLines(junk);
      }),
      fuzz,
    );
  });
});

describeWith(['ssh'], "a served simulator and OpenSSH's client", () => {
  const ssh = (served, command, input = '') =>
    execa('ssh', ['-F', served.configFile, served.host, ...command], { reject: false, input });

  it('answers one plain command', async () => {
    const { served } = await serve();
    expect(await ssh(served, [`sudo args show "a b" 'c'`])).toMatchObject({
      exitCode: 0,
      stdout: '["show","a b","c"]',
    });
    expect(await ssh(served, ['fail'])).toMatchObject({ exitCode: 4, stdout: 'half', stderr: 'it failed' });
  });

  it('never runs a real program or shell', async () => {
    const { served } = await serve();
    const touch = `touch ${scratch()}/touched`;
    const results = await Promise.all([
      ssh(served, [touch]),
      ssh(served, [`args; ${touch}`]),
      ssh(served, ['exec sh'], `${touch}\n`),
      ssh(served, [], `${touch}\n`),
    ]);
    expect(results.map(({ exitCode }) => exitCode)).toEqual([127, 2, 2, 2]);
    expect(existsSync(touch.slice(6))).toBe(false);
  });
});
