import { describe, expect, it } from 'vitest';
import { openHost } from '../../src/host/open.js';
import { loadPacks } from '../../src/packs/load.js';
import { diag } from '../support/cli.js';
import { resultOf, scratch, scripted } from './support.js';

const { write } = scratch();
const packOf = (check) => ({ version: 1, checks: [{ name: 'mine', at: 'intf', action: 'Mend it.', ...check }] });

async function judge(check, { host = 'sim', path = 'eth2/2/1', ...settings } = {}) {
  const open = (extensions) => openHost(host, { extensions, settings });
  const report = await (await open([await loadPacks([packOf(check)])])).check(path);
  const without = await (await open([])).check(path);
  return { report, without, result: report.results.find(({ check }) => check === 'mine') };
}

describe("a pack's check of a built-in reading", () => {
  it('runs no command of its own, and reports the number with its unit and limits', async () => {
    const check = { reading: 'qsfp.module', field: 'lanes[*].rxPowerDbm', expect: { min: -8 }, prefer: { min: -5 } };
    const { result, report, without } = await judge(check);
    expect(result).toMatchObject({
      status: 'OK',
      measures: [{ name: 'mine', unit: 'dBm', limits: { lowAlarm: -8, lowWarning: -5 } }],
    });
    expect(report.commands).toEqual(without.commands);
    const dark = (await judge(check, { fault: 'qsfp.lane_dark@eth2/2/1' })).result;
    expect(dark).toMatchObject({ status: 'FAIL', measures: [{ value: -40 }] });
    expect(dark.evidence[0].command).toContain('wedge_qsfp_util');
  });

  it('is the same on every network OS', async () => {
    for (const [host, path] of [
      ['sim', 'eth2/2/1'],
      ['sim:sonic', 'Ethernet8'],
      ['sim:server', 'eth0'],
    ]) {
      const { result } = await judge({ reading: 'port.state', field: 'speedMbps', expect: { is: 1 } }, { host, path });
      expect(result.summary).toMatch(/^mine is \d+000; expected 1$/);
    }
  });

  const rate = { reading: 'port.counters', field: 'rxErrors', rate: true, expect: { max: 0.5 } };

  it("judges a counter's rate, and not its total", async () => {
    const faulty = { fault: 'port.high_ber@eth2/2/1' };
    expect((await judge(rate, { ...faulty, sample: '150ms' })).result).toMatchObject({
      status: 'FAIL',
      measures: [{ unit: '/s' }],
    });
    expect((await judge(rate, { sample: '1ms' })).result).toMatchObject({ status: 'OK', measures: [{ value: 0 }] });
    const { result, report } = await judge(rate, faulty);
    expect(result.status).toBe('SKIP');
    expect(report.notExamined).toContainEqual(
      expect.objectContaining({ what: expect.stringContaining('intf.mine'), why: expect.stringContaining('sample=') }),
    );
  });

  it('is not examined where the field is not reported, and UNKNOWN where the reading is lost', async () => {
    const { result, report } = await judge({ reading: 'port.state', field: 'lag.name', expect: { is: 'x' } });
    expect(result.status).toBe('SKIP');
    expect(report.notExamined).toContainEqual(expect.objectContaining({ why: 'port.state lag.name is not reported' }));
    const lost = await judge({ reading: 'port.state', field: 'mtu', expect: { min: 1 } }, { fault: 'agent.down' });
    expect(lost.result).toMatchObject({ status: 'UNKNOWN', explainedBy: 'system.agent.process' });
  });

  it.each([
    [{ reading: 'port.countres' }, /reading: there is no reading "port.countres"; nearest: port.counters/],
    [{ field: 'rxErors' }, /field: port.counters has no field "rxErors"; nearest: rxErrors/],
    [{ field: 'rxErrors.x' }, /has no field "x"; it is one value/],
    [{ field: '{nothing}' }, /^(?!.*field:.*field:).*field: .*\{nothing\}/],
    [{ field: undefined }, /field: it is not one value; name one of atMs/],
    [{ reading: 'qsfp.module', field: 'lanes.rxLos' }, /is a list; write \[\*\].rxLos/],
    [{ at: 'fan' }, /port.counters is a reading of one port, which fan does not stand for/],
    [{ reading: 'port.state', field: 'mtu', rate: true }, /rate: only a counter has a rate; port.state has none/],
    [{ run: ['true'] }, /run: it does not go with reading/],
    [{ reading: undefined, field: undefined }, /run: missing; give run or reading/],
    [{ reading: undefined, run: ['true'] }, /field: it needs reading/],
  ])('is refused with %j', (change, message) =>
    expect(
      loadPacks([packOf({ reading: 'port.counters', field: 'rxErrors', expect: { max: 0 }, ...change })]),
    ).rejects.toThrow(message),
  );

  it('is refused under a root that is no switch', () =>
    expect(
      loadPacks([
        { ...packOf({ at: 'box', reading: 'asic.sdk', field: 'version', expect: { is: 1 } }), root: { name: 'box' } },
      ]),
    ).rejects.toThrow('has no readings'));
});

describe("a command's value", () => {
  it('is a number in the report only where the pack asks, and where it is one', async () => {
    const check = { expect: { not: 'bad' }, measure: { name: 'offset', unit: 's' } };
    expect((await resultOf(check, '0.25')).measures).toMatchObject([{ name: 'offset', value: 0.25, unit: 's' }]);
    expect((await resultOf(check, 'N/A')).measures).toBeUndefined();
    expect((await resultOf({ expect: { max: 1 } }, '0.25')).measures).toBeUndefined();
  });

  it('reaches Prometheus', async () => {
    const pack = write(
      'n.yaml',
      `version: 1\nroot: { name: box }\nchecks:\n  - { name: volts, at: box, run: [echo, 230], expect: { min: 207 }, measure: { unit: V }, action: None. }`,
    );
    const { stdout } = await diag('local', 'box', 'check', '--pack', pack, '--format', 'prometheus');
    expect(stdout).toMatch(/^diag_reading\{.*part="box",name="volts",unit="V".*\} 230$/m);
  });
});

describe("a pack's driver", () => {
  const port = {
    name: 'p1',
    adminUp: true,
    linkUp: true,
    cage: 1,
    pim: 2,
    asic: { port: 7, lanes: [4] },
    gearbox: { number: 3, systemLanes: [0], lineLanes: [8] },
  };

  async function check(readings, settings) {
    let samples = 0;
    const driver = {
      name: 'acme',
      recognise: async () => true,
      ports: async () => [port],
      psus: async () => ['left'],
      fans: async () => ['rear'],
      readings,
    };
    const transport = scripted(([program]) => (program === 'count' ? `${1000 * samples++}` : { code: 127 }));
    return (
      await openHost('sw1', { extensions: [await loadPacks([{ version: 1, drivers: [driver] }])], transport, settings })
    ).check();
  }

  it.each([
    ['psu.state', { name: 'left' }, { present: true, healthy: false }, 'platform.psu1 power'],
    ['fan.state', { name: 'rear' }, { present: false }, 'platform.fan1 spinning'],
    ['pim.state', { pim: 2 }, { present: false }, 'platform.pim2 present'],
    ['xphy.state', { gearbox: 3 }, { responding: false }, 'platform.pim2.xphy3 responding'],
    ['qsfp.module', { cage: 1 }, { present: true, busFault: 'stuck' }, 'platform.pim2.qsfp1 i2c'],
    ['lane.receiver', { port: 'p1', side: 'iphy', lane: 0 }, { pllLock: false }, 'asic.ports.port7 pll_lock'],
    [
      'platform.temperatures',
      {},
      [{ name: 'cpu', unit: 'C', value: 99, limits: { highAlarm: 90 } }],
      'platform temperatures',
    ],
  ])('provides %s, which the built-in checks judge', async (id, thing, value, cause) => {
    const { rootCauses } = await check({
      [id]: async (_, of) => (JSON.stringify(of) === JSON.stringify(thing) ? value : undefined),
    });
    expect(rootCauses.map(({ path, check }) => `${path} ${check}`)).toEqual([`system.${cause}`]);
  });

  it('gives counters, which are read again for a rate', async () => {
    const { rootCauses } = await check(
      { 'port.counters': async (read) => ({ crcErrors: Number(await read(['count'])) }) },
      { sample: '10ms' },
    );
    expect(rootCauses).toMatchObject([{ check: 'errors', summary: expect.stringMatching(/^1,?000 CRC errors in/) }]);
  });

  it.each([
    [{ present: 'no' }, 'psu.state.present: expected true or false'],
    [{ healthy: true }, 'psu.state.present: missing'],
    [{ present: true, helthy: false }, 'psu.state has no "helthy"; nearest: healthy'],
    ['fine', 'psu.state: expected an object'],
  ])('that gives %j leaves the check UNKNOWN', async (value, why) => {
    expect((await check({ 'psu.state': async () => value })).unknowns).toMatchObject([
      { check: 'power', summary: expect.stringContaining(why) },
    ]);
  });

  it('is refused for a reading that does not exist', () =>
    expect(check({ 'psu.stat': async () => ({}) })).rejects.toThrow(
      'there is no reading "psu.stat"; nearest: psu.state',
    ));
});
