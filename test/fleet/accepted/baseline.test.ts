import { expect, it } from 'vitest';
import { entryOf, printed, scratch, sweep, unreachable } from '../../report/sweeps.js';
import { diag } from '../../support/cli.js';

const file = scratch();
const CUT = 'qsfp.los@eth2/2/1';

const cut = await entryOf('a', [CUT]);

/** The exit code, and the checks that are not accepted. */
async function against(before, now, flags = {}) {
  const baseline = file('baseline.ndjson', await printed('ndjson', [before].flat()));
  const { code, stdout } = await sweep([now].flat(), { json: true, baseline, ...flags });
  const causes = JSON.parse(stdout).hosts.flatMap(({ rootCauses, warnings }) => [...rootCauses, ...warnings]);
  return [code, ...causes.filter(({ accepted }) => !accepted).map(({ check }) => check)];
}

const changed = (change) => ({ ...cut, rootCauses: [{ ...cut.rootCauses[0], ...change }] });

it('accepts what was there, though its readings differ', async () => {
  expect(await against(cut, changed({ summary: 'darker still' }))).toEqual([0]);
});

it('fails on a new cause, and on the old one on another host', async () => {
  expect(await against(cut, await entryOf('a', [CUT, 'psu.failed']))).toEqual([1, 'power']);
  expect(await against(cut, [cut, { ...cut, host: 'b' }])).toEqual([1, 'LOS']);
});

it('fails on a new port under an old cause', async () => {
  const one = await entryOf('a', ['qsfp.los@Ethernet0'], 'sonic');
  const two = await entryOf('a', ['qsfp.los@Ethernet0', 'qsfp.los@Ethernet2'], 'sonic');
  expect(two.rootCauses.map(({ path }) => path)).toEqual([one.rootCauses[0].path]);
  expect(await against(one, two)).toEqual([1, 'LOS']);
  expect(await against(two, one)).toEqual([0]);
});

it('fails on a new check, a new serial number or a new symptom under an old cause', async () => {
  expect(await against(cut, changed({ also: [{ check: 'voltage', summary: 'low' }] }))).toEqual([1, 'LOS']);
  expect(await against(cut, changed({ part: { serial: 'NEW' } }))).toEqual([1, 'LOS']);
  const linkWasUp = { ...cut, results: cut.results.filter(({ check }) => check !== 'ps_up') };
  expect(await against(linkWasUp, cut)).toEqual([1, 'LOS']);
});

it('fails on a warning that has become a failure, and not the other way round', async () => {
  const warn = (each) => ({ ...each, status: 'WARN' });
  const marginal = { ...warn(cut), rootCauses: [], warnings: cut.rootCauses.map(warn), results: [] };
  expect(await against(marginal, cut)).toEqual([1, 'LOS']);
  expect(await against(cut, marginal, { strict: true })).toEqual([0]);
  expect(await against([], marginal, { strict: true })).toEqual([1, 'LOS']);
});

it('never accepts what could not be read', async () => {
  const partlyRead = { ...cut, unknowns: [{ ...cut.rootCauses[0], status: 'UNKNOWN' }] };
  expect(await against(cut, unreachable('a'))).toEqual([3]);
  expect(await against(unreachable('a'), unreachable('a'))).toEqual([3]);
  expect(await against(partlyRead, partlyRead)).toEqual([3]);
});

it('does not accept a failure for which no cause is named', async () => {
  const unexplained = { ...cut, rootCauses: [] };
  expect(await against(unexplained, unexplained)).toEqual([1]);
});

it('works for one host, and may be the file that the run replaces', async () => {
  const check = ['sim:demo', 'tor:eth2/2/1', 'check', '-o', file('last.json')];
  expect((await diag(...check)).code).toBe(1);
  const { code, stdout } = await diag(...check, '--baseline', file('last.json'));
  expect(stdout).toContain('no light on lanes 1-4 [in the baseline]');
  expect(code).toBe(0);
  const { json } = await diag(...check.slice(0, 3), '--json', '--baseline', file('last.json'));
  expect(json).toMatchObject({ status: 'FAIL', outcome: 'OK', rootCauses: [{ accepted: { by: 'baseline' } }] });
});
