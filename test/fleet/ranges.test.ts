import fc from 'fast-check';
import { expect, it } from 'vitest';
import { InputError } from '../../src/base/errors.js';
import { namesIn, parseRange } from '../../src/fleet/ranges.js';
import { diag } from '../support/cli.js';
import { example, listed, namesOf } from './support.js';

const expand = (pattern) => [...namesIn(parseRange(pattern, 'here'))].join(' ');

it.each([
  ['rsw[008-011]', 'rsw008 rsw009 rsw010 rsw011'],
  ['r[9..10,14]', 'r9 r10 r14'],
  ['dc[1-2]-r[a-b]', 'dc1-ra dc1-rb dc2-ra dc2-rb'],
  ['w[01:05:2].x', 'w01.x w03.x w05.x'],
  ['w[:2]', 'w0 w1 w2'],
  ['[ams,fra]-1', 'ams-1 fra-1'],
  ['me@[2001:db8::1]:2222', 'me@[2001:db8::1]:2222'],
  ['192.0.2.[1-2]', '192.0.2.1 192.0.2.2'],
])('expands %s', (pattern, names) => expect(expand(pattern)).toBe(names));

it.each([
  ['r[5-1]', 'backwards'],
  ['r[1-', 'brackets'],
  ['r[]', 'not a range'],
  ['r[1-z]', 'mixes'],
  ['r[1:5:0]', 'step of 0'],
  ['rsw[1-999999999]', 'limit on range expansion'],
  ['[1-2000][1-2000]', 'limit on range expansion'],
])('refuses %s', (pattern, why) => expect(() => expand(pattern)).toThrow(why));

it('gives names or its own error for any pattern', () => {
  const pattern = fc.string({ unit: fc.constantFrom(...'[]-:.,019azé '), maxLength: 16 });
  fc.assert(
    fc.property(pattern, (text) => {
      try {
        const names = parseRange(text, 'here');
        expect(names.count).toBeGreaterThan(0);
        expect(names.at(names.count - 1)).not.toMatch(/NaN|undefined/);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }),
    { seed: 6, numRuns: Number(process.env.DIAG_FUZZ_RUNS ?? 200) },
  );
});

it('lists a host once, however it is spelt', async () => {
  const hosts = await listed('--hosts', 'rsw[1-2], RSW2 rsw3', '--hosts', 'rsw1');
  expect(namesOf(hosts)).toEqual(['rsw1', 'rsw2', 'rsw3']);
});

it.each([
  ['tors', 'rsw001 rsw002'],
  ['RSW*,!rsw002', 'rsw001'],
  ['rack=a01,&servers', 'web01 web02'],
  ['web[02-09],spine1', 'spine1 web02'],
  ['all,!role=server,!tor', 'spine1'],
])('--limit %s', async (limit, names) => {
  const hosts = await listed('--inventory', example('inventories/ansible.ini'), '--limit', limit);
  expect(namesOf(hosts).join(' ')).toBe(names);
});

it.each([
  [['--hosts', ''], 'lists no hosts'],
  [['--hosts', 'sim', '--limit', 'other'], 'matches no host'],
  [['--hosts', 'sim', '--limit', 'sim,typo'], '"typo" matches no host'],
  [['--hosts', 'sim', '--limit', '!sim'], 'leaves no host'],
  [['--hosts', 'sim', '--limit', ''], '--limit is empty'],
  [['--hosts', 'sim', '--limit', 'colour=red'], 'no field'],
  [['--hosts', 'a[1-60000],b[1-60000]', '--list'], 'limit on hosts in a list'],
  [['--hosts', 'sim,sim:fleet'], 'whole fleet'],
  [[], 'no hosts were given'],
])('refuses the selection %j', async (args, why) => {
  const { code, stdout, stderr } = await diag('sweep', ...args);
  expect([code, stdout]).toEqual([2, '']);
  expect(stderr).toContain(why);
});
