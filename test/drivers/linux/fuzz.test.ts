import fc from 'fast-check';
import { expect, it } from 'vitest';
import { hostReadings } from '../../../src/drivers/linux/host.js';
import { healthySwitch } from '../../../src/sim/build.js';
import { linuxServerPersonality, serverLayout } from '../../../src/sim/linux/index.js';
import { Simulator } from '../../../src/sim/simulator.js';
import { Runner } from '../../../src/transport/runner.js';
import { openLinux } from './scripted-host.js';

const options = { seed: 4, numRuns: Number(process.env.DIAG_FUZZ_RUNS ?? 200) };

/** Every reading of a server whose eth0 has a cut fibre, with the output of some commands changed by `spoil`. */
async function readAll(spoil) {
  const simulator = new Simulator(healthySwitch('h', serverLayout()), [linuxServerPersonality]);
  simulator.box.ports.get('eth0').fibreLossDb = Infinity;
  let count = 0;
  const answer = ({ argv }) => {
    const output = simulator.answer(argv);
    return { ...output, stdout: spoil(output.stdout, count++) };
  };
  const runner = new Runner({ run: async (commands) => commands.map(answer) });
  const { device, layout } = await openLinux(runner);
  const host = hostReadings(runner, { services: [{ units: ['a', 'b'], essential: true }], managementInterface: 'm' });
  const ofPort = (port) => ['port', 'pcs', 'counters', 'flaps', 'lldp'].map((name) => device[name](port, 'first'));
  const readings = await Promise.all([
    ...layout.ports.flatMap(ofPort),
    ...layout.cages.map(device.module),
    ...Object.values(host).map((reading) => reading()),
    device.temperatures(),
  ]);
  for (const reading of readings) {
    expect(['READ', 'SKIP', 'UNKNOWN']).toContain(reading.status);
    JSON.stringify(reading.value, (_key, value) => {
      if (typeof value === 'number') expect(value).not.toBeNaN();
      return value;
    });
  }
  const broken = layout.ports.find(({ name }) => name === 'eth0');
  if (broken) expect((await device.port(broken)).value?.linkUp).not.toBe(true);
}

it('survives output that is cut, or has text put into it', async () => {
  const change = fc.record({ every: fc.integer({ min: 1, max: 4 }), at: fc.nat(), drop: fc.nat(3000) });
  await fc.assert(
    fc.asyncProperty(change, fc.string({ unit: 'binary', maxLength: 6 }), ({ every, at, drop }, junk) =>
      readAll((text, index) => {
        const start = at % (text.length + 1);
        return (index + at) % every === 0 ? text.slice(0, start) + junk + text.slice(start + drop) : text;
      }),
    ),
    options,
  );
});

it('survives any value in any place of the JSON', async () => {
  await fc.assert(
    fc.asyncProperty(fc.nat(70), fc.jsonValue({ maxDepth: 2 }), (place, value) =>
      readAll((text) => {
        let seen = 0;
        const swap = (_key, old) => (seen++ === place ? value : old);
        return /^[[{]/.test(text) ? JSON.stringify(JSON.parse(text), swap) : text;
      }),
    ),
    options,
  );
});

// A pattern that backtracks would take minutes over a megabyte, far past the test's time limit.
it.each([' ', '1', '1.', '\n', ':', 'Settings for x:\n', '['])('gets through a megabyte of %j', async (piece) => {
  const flood = piece.repeat(2 ** 20 / piece.length);
  await readAll((text, index) => (index === 0 ? text : flood));
});
