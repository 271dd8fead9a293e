import { describe, expect, it } from 'vitest';
import { allCases, pickPair, seeded, trial } from '../../bench/accuracy/trials.js';
import { openHost } from '../../src/host/open.js';
import { blames } from '../support/blame.js';
import { diag } from '../support/cli.js';

const models = await allCases();
const FOUND = expect.stringMatching(/^(named|candidate)$/);

describe('the fault catalogue', () => {
  it('lists each fault with its models', async () => {
    const ids = {
      qsfp: 'absent los rx_low tx_disabled tx_fault low_power overheat bad_checksum i2c_stuck wrong_type datapath',
      xphy: 'dead config line_pll sys_snr polarity',
      iphy: 'no_signal pll',
      port: 'admin_down fec_mismatch speed_mismatch remote_fault flapping high_ber',
      pim: 'absent fpga',
      psu: 'failed',
      fan: 'failed',
      agent: 'down out_of_sync',
    };
    const { json } = await diag('sim', 'faults', '--json');
    for (const id of Object.entries(ids).flatMap(([part, names]) =>
      names.split(' ').map((name) => `${part}.${name}`),
    )) {
      expect(json).toContainEqual({ id, models: expect.arrayContaining(['modelA']), description: expect.any(String) });
    }
  });

  it.each(models)('a healthy $model is OK', async (model) => {
    const { report } = await trial(model, []);
    expect(report).toMatchObject({ status: 'OK', rootCauses: [], warnings: [], unknowns: [] });
  });

  it.each(models)('on $model each fault is found at a seeded port, from the port and from the top', async (model) => {
    const random = seeded(5);
    for (const fault of new Set(model.cases.map((one) => one.fault))) {
      const cases = model.cases.filter((one) => one.fault === fault);
      const one = cases[random(cases.length)];
      const outcome = model.model === 'modelA' ? 'named' : FOUND;
      expect(await trial(model, [one]), one.spec).toMatchObject({
        outcomes: [outcome],
        healthyBlamed: [],
        wrote: false,
      });
      if (!one.port) continue;
      const report = await (await openHost(`sim:${model.model}`, { settings: { fault: one.spec } })).check(
        `intf[${one.port.name}]`,
      );
      expect([report.status, report.rootCauses.length, blames(report, model.layout, one.spec)], one.spec).toEqual([
        'FAIL',
        1,
        outcome,
      ]);
    }
  });

  it('still finds a bad module when the agent is down', async () => {
    const { json } = await diag(
      'sim:wedge400',
      'check',
      '--json',
      '-n',
      'fault=agent.down',
      '-n',
      'fault=qsfp.overheat@eth1/1/1',
    );
    expect(json.rootCauses.map(({ check }) => check)).toEqual(['running', 'temperature']);
  });

  it('finds both of two faults', async () => {
    const random = seeded(2);
    for (let count = 0; count < 20; count++) {
      const { model, pair } = pickPair(models, random);
      const specs = pair.map(({ spec }) => spec).join();
      expect(await trial(model, pair), specs).toMatchObject({ outcomes: [FOUND, FOUND], healthyBlamed: [] });
    }
  });
});
