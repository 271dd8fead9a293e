import { describe, expect, it } from 'vitest';
import pack from '../../examples/vendor-cli/driver.mjs';
import { toyTransport } from '../../examples/vendor-cli/transport.mjs';
import { parseOutput } from '../../src/drivers/parse-output.js';
import { openHost } from '../../src/index.js';
import { openSimulator } from '../../src/sim/open.js';
import { vendorCli } from '../../src/transport/cli-line.js';
import { openLocal } from '../../src/transport/local.js';
import { Runner } from '../../src/transport/runner.js';

const cli = vendorCli((text) => /^% (.+)/m.exec(text)?.[1]);
const showPort = (port) => ({ id: 'toy.port', args: { port }, ...cli`show port ${port} | json` });

function answering(output) {
  const sent = [];
  const run = async (requests) => {
    sent.push(...requests.map(({ line }) => line));
    return requests.map(() => ({ stdout: '', stderr: '', code: 0, ...output }));
  };
  return { sent, runner: new Runner({ kinds: ['cli'], run }) };
}

describe("a line for a vendor's CLI", () => {
  it.each(['Ethernet1/1.10', 'xe-0/0/0:1', 'fe80::1%et1', '10.0.0.0/8', 7])('takes the value %j', async (port) => {
    const { runner, sent } = answering();
    expect((await runner.read(showPort(port))).failure).toBeUndefined();
    expect(sent).toEqual([`show port ${port} | json`]);
  });

  const marks = [...'\n\r\t\0\x03\x1b\x7f\u0085\u2028 |;?&<>$`"\'\\!#*(é'];
  it.each([...marks.flatMap((mark) => [`p1${mark}x`, `p1${mark}`]), '', '-x', 'x'.repeat(257), undefined])(
    'is not sent with the value %j',
    async (port) => {
      const { runner, sent } = answering();
      const ran = await runner.read(showPort(port));
      expect(parseOutput(ran, String)).toMatchObject({
        status: 'UNKNOWN',
        reason: expect.stringContaining('plain word'),
      });
      expect([sent, runner.log.commands, ran.line]).toEqual([[], [], 'show port [refused] | json']);
    },
  );

  it("is not sent with a line break in the driver's own text", async () => {
    const { runner, sent } = answering();
    expect((await runner.read({ id: 'toy.two', ...cli(['show a\nshow b']) })).problem.kind).toBe('not_run');
    expect(sent).toEqual([]);
  });

  it.each([
    [{ stdout: '\n% Invalid input\n' }, 'Invalid input'],
    [{ stderr: '% Not allowed\n' }, 'Not allowed'],
    [{ stdout: 'no\n', code: 16 }, 'exited 16: no'],
  ])('has failed on %j', async (output, why) => {
    const reading = parseOutput(await answering(output).runner.read(showPort('p1')), String);
    expect(reading).toMatchObject({ status: 'UNKNOWN', reason: `show port p1 | json: ${why}` });
  });
});

describe('a transport', () => {
  it('is given only the kinds that it carries, and POSIX commands if it names none', async () => {
    for (const transport of [openLocal(), await openSimulator('server', {})]) {
      const { failure } = await new Runner(transport).read(showPort('p1'));
      expect(failure).toContain("does not carry lines for a vendor's CLI");
    }
    const { runner, sent } = answering();
    expect((await runner.read({ id: 'linux.clock', argv: ['date'] })).failure).toContain(
      'does not carry POSIX commands',
    );
    expect(sent).toEqual([]);
  });

  it("of a library user's serves that user's driver", async () => {
    const links = { p1: 'up', p2: 'down' };
    const host = await openHost('toy1', { packs: [pack], transport: toyTransport(links) });
    expect(await host.check()).toMatchObject({ model: 'T-2', status: 'FAIL', rootCauses: [{ affects: ['p2'] }] });
    links.p2 = 'up';
    expect((await host.check()).status).toBe('OK');
    links.p2 = '';
    expect((await host.check()).unknowns[0].summary).toContain('show port p2 | json: Invalid input');
    Object.assign(links, { p2: 'up', 'p3;reload': 'up' });
    const report = await host.check();
    expect([report.status, report.commands.join()]).toEqual(['UNKNOWN', expect.not.stringContaining('reload')]);
  });

  it('must have its methods', async () => {
    await expect(openHost('toy1', { transport: {} })).rejects.toThrow('run and close');
  });
});

describe('discovery', () => {
  it.each(['minipack', 'sonic', 'server'])("costs %s no more for a CLI's driver", async (model) => {
    const tripsWith = async (packs) => {
      const simulator = await openSimulator(model, {});
      const trips = [];
      const run = (requests) => {
        trips.push(requests.map(({ id }) => id));
        return simulator.run(requests);
      };
      await openHost('h', { packs, transport: { kinds: ['posix', 'cli'], run, close: async () => {} } });
      return trips;
    };
    const trips = await tripsWith([pack]);
    expect(trips).toHaveLength(2);
    expect(trips).toEqual(await tripsWith([]));
  });
});
