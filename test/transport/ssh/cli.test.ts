import { join } from 'node:path';
import { expect, it } from 'vitest';
import { toyCli } from '../../../examples/vendor-cli/transport.mjs';
import { packagePath } from '../../../src/base/package-root.js';
import { vendorCli } from '../../../src/transport/cli-line.js';
import { diag } from '../../support/cli.js';
import { finish, startCliServer } from '../../support/cli-server.js';
import { describeWith } from '../../support/needs.js';
import { eventually, scratch } from '../contract.js';
import { ANSWERED, CLIENTS, HELLO, open, ownSshd } from './support.js';

const cli = vendorCli(() => undefined);
const show = (word, more = {}) => ({ id: 'toy.show', args: { word }, ...cli`show ${word} | json`, ...more });
const echo = (line) => (line.startsWith('show') ? `${line}\n` : '% Invalid input\n');
const PACK = ['--pack', packagePath('examples/vendor-cli/driver.mjs')];

for (const client of CLIENTS) {
  describeWith(['ssh', 'sshd'], `a vendor's CLI, by ${client}`, () => {
    async function connected(answer, { mostSessions, ...options } = {}) {
      const { configFile, seen } = await startCliServer(answer, { mostSessions });
      return { transport: open('switch', { client, configFile, ...options }), seen };
    }

    it.each([10, 2, 1])('answers many lines in order, where %i sessions are allowed', async (mostSessions) => {
      const { transport, seen } = await connected(echo, { mostSessions });
      const requests = Array.from({ length: 12 }, (_, at) => show(at));
      const outputs = requests.map(({ line }) => ({ stdout: `${line}\n`, stderr: '', code: 0 }));
      expect(await transport.run(requests)).toEqual(outputs);
      expect([seen.lines.length, seen.connections, seen.terminals]).toEqual([12, 1, 0]);
    });

    it('keeps a long output, the errors and the exit status apart', async () => {
      const long = 'é line\n'.repeat(400_000);
      const { transport } = await connected((_, channel) => {
        channel.stderr.write('warning\n', () => finish(channel, long, 16));
      });
      const [{ stdout, ...rest }] = await transport.run([show('log')]);
      expect([stdout === long, rest]).toEqual([true, { stderr: 'warning\n', code: 16 }]);
    });

    it('gives up on a line that hangs, floods or breaks off, and on no other', async () => {
      const { transport } = await connected(
        (line, channel) => {
          if (line.includes('flood')) return 'x'.repeat(10_001);
          if (line.includes('cut')) channel.end('half');
          else if (!line.includes('hang')) return echo(line);
        },
        { maxOutputBytes: 10_000 },
      );
      const outputs = await transport.run([
        show('hang', { timeoutMs: 300 }),
        ...['flood', 'cut', 'ok'].map((word) => show(word)),
      ]);
      expect(outputs.map(({ problem }) => problem?.kind)).toEqual(['timeout', 'too_large', 'dropped', undefined]);
    });

    it('does not trust an exit status that is followed by a lost connection, and reconnects', async () => {
      const { transport, seen } = await connected((line, channel, socket) => {
        if (!line.includes('cut')) return echo(line);
        channel.write('half', () => {
          channel.exit(0);
          socket.end();
        });
      });
      expect(await transport.run([show('cut')])).toMatchObject([{ stdout: '', problem: { kind: 'dropped' } }]);
      await eventually(async () => expect(await transport.run([show('ok')])).toMatchObject([{ code: 0 }]));
      expect(seen.connections).toBe(2);
    });

    it('never sends a write twice', async () => {
      const { transport, seen } = await connected((line, _, socket) => (line.includes('ok') ? 'ok' : socket.end()));
      await transport.run([show('ok')]);
      const write = { id: 'toy.clear', ...cli`clear counters`, writes: true };
      expect(await transport.run([write])).toMatchObject([{ problem: { kind: 'dropped' } }]);
      expect(seen.lines).toEqual(['show ok | json', 'clear counters']);
    });

    it('ends a read when interrupted, and stays usable', async () => {
      const { transport, seen } = await connected((line) => (line.includes('hang') ? undefined : echo(line)));
      const running = transport.run([show('hang')]);
      await eventually(() => expect(seen.lines).toHaveLength(1));
      transport.interrupt();
      expect(await running).toMatchObject([{ problem: { message: 'interrupted' } }]);
      expect(await transport.run([show('ok')])).toMatchObject([{ code: 0 }]);
    });

    it('refuses POSIX commands alone, and tries for a shell only once', async () => {
      const { transport, seen } = await connected(echo);
      const refused = {
        problem: { kind: 'not_carried', message: expect.stringContaining('cannot run sh: % Invalid') },
      };
      for (const word of ['a', 'b']) {
        expect(await transport.run([...HELLO, show(word)])).toMatchObject([refused, { code: 0 }]);
      }
      expect(seen.lines).toEqual(['exec sh', 'show a | json', 'show b | json']);
    });

    it('is not spoken to an account that has a shell', async () => {
      const transport = open('switch', { client, configFile: (await ownSshd()).configFile });
      expect(await transport.run([...HELLO, show('a')])).toMatchObject([
        ...ANSWERED,
        { problem: { kind: 'not_carried' } },
      ]);
    });

    it('is discovered, checked, recorded and replayed', async () => {
      const { configFile, seen } = await startCliServer((line) => toyCli(line, { p1: 'up', p2: 'down' }));
      const reach = ['-n', `ssh_config=${configFile}`, '-n', `ssh_client=${client}`];
      const { json } = await diag('switch', 'check', '--json', ...PACK, ...reach);
      expect(json).toMatchObject({ model: 'T-2', status: 'FAIL', rootCauses: [{ affects: ['p2'] }], unknowns: [] });
      expect(seen.lines.filter((line) => !line.startsWith('show '))).toEqual(['exec sh']);

      const file = join(scratch(), 'toy.snap');
      await diag('snapshot', 'switch', '-o', file, ...PACK, ...reach);
      const { rootCauses, notExamined } = json;
      expect((await diag(`file:${file}`, 'check', '--json', ...PACK)).json).toMatchObject({ rootCauses, notExamined });
    });

    it('that no driver knows is told by what it said to sh', async () => {
      const { configFile } = await startCliServer(() => '% Unknown command\n');
      const reach = ['-n', `ssh_config=${configFile}`, '-n', `ssh_client=${client}`];
      const { code, stderr } = await diag('switch', 'check', ...PACK, ...reach);
      expect([code, stderr]).toEqual([3, expect.stringContaining('cannot run sh: % Unknown command')]);
    });
  });
}
