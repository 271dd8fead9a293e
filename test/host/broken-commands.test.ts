import { describe, expect, it } from 'vitest';
import { allCases, seeded } from '../../bench/accuracy/trials.js';
import { DiagError } from '../../src/base/errors.js';
import { openHost } from '../../src/host/open.js';
import { openSimulator } from '../../src/sim/open.js';
import { commandLine } from '../../src/transport/command.js';
import { problemOutput } from '../../src/transport/output.js';

const printing = (stdout) => ({ stdout, stderr: '', code: 0 });
const BREAKAGES = {
  failing: () => ({ stdout: '', stderr: 'it failed\n', code: 1 }),
  missing: () => ({ stdout: '', stderr: 'sh: not found\n', code: 127 }),
  hanging: () => problemOutput('timeout', 'timed out after 30 s'),
  empty: () => printing(''),
  'an empty object': () => printing('{}\n'),
  cut: ({ stdout }, random) => printing(stdout.slice(0, random(Math.ceil(stdout.length * 0.8)))),
  garbled: ({ stdout }, random) =>
    printing(stdout.replace(/\S/g, (char) => (random(6) ? char : '#?\u001b~'[random(4)]))),
};
// These leave the link up, so only one reading stands between them and a false OK.
const QUIET = /bad_checksum|i2c_stuck|voltage|rx_high|flapping|high_ber|miscabled|pim\.fpga/;
const thorough = process.env.DIAG_FUZZ_RUNS !== undefined;
const models = (await allCases()).filter(
  ({ model }) => thorough || ['modelA', 'minipack', 'sonic', 'server'].includes(model),
);

async function checkWith({ model }, { spec, port }, broken, breakage) {
  const simulator = await openSimulator(model, { faults: [spec] });
  const answer = (command) => {
    const output = simulator.answer(command.argv);
    return commandLine(command) === broken ? breakage(output) : output;
  };
  const transport = { run: async (commands) => commands.map(answer), close: async () => {} };
  return (await openHost('sim', { transport })).check(`intf[${port.name}]`, { brief: true });
}

describe('with one command broken', () => {
  it.each(models)(
    'no faulty link of $model is reported good, and nothing crashes',
    async (model) => {
      const random = seeded(3);
      const port = model.layout.ports[1];
      const cases = model.cases.filter(
        (one) => one.port === port && (thorough || QUIET.test(one.spec) || /\.los@|admin_down/.test(one.spec)),
      );
      const passed = [];
      for (const one of cases) {
        for (const command of (await checkWith(model, one)).commands) {
          for (const [name, breakage] of Object.entries(BREAKAGES)) {
            // From Redis that is a true answer: there is no such key.
            if (name === 'an empty object' && command.startsWith('sonic-db-dump')) continue;
            const report = await checkWith(model, one, command, (output) => breakage(output, random)).catch((error) => {
              if (!(error instanceof DiagError)) throw error;
            });
            const crashed = report?.results.some(({ summary }) =>
              /check itself failed|could not be read: .*(undefined|null)/.test(summary),
            );
            if (crashed || (report && !['FAIL', 'UNKNOWN'].includes(report.status))) {
              passed.push(`${one.spec} with ${command.slice(0, 70)} ${name}: ${crashed ? 'crashed' : report.status}`);
            }
          }
        }
      }
      expect(cases.length).toBeGreaterThan(3);
      expect(passed).toEqual([]);
    },
    600_000,
  );
});
