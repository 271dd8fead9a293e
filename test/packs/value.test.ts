import { describe, expect, it } from 'vitest';
import { loadPacks } from '../../src/packs/load.js';
import { resultOf, scratch } from './support.js';

const { write } = scratch();
const number = { value: { pattern: 'temp: *(\\S*)' }, expect: { min: 0, max: 80 }, prefer: { max: 70 } };
const json = (path, expect) => ({ value: { json: path }, expect });
const LINKS = JSON.stringify([
  { name: 'a', mtu: 9000, up: true, 'x.y': 1, tags: [], none: null },
  { name: 'b', mtu: 1500, up: true },
]);
const layout = {
  size: 2,
  byteOrder: 'little',
  fields: { lock: { bits: 15, type: 'bool' }, snr: { bits: '11:0', fraction: 4 } },
};
const register = (field, expect, more) => ({ value: { layout, field, ...more }, expect });
const exit = { value: 'exit_code', expect: { is: 0 } };

describe('a value against what is expected', () => {
  it.each([
    [number, 'temp: 45.5\n', 'OK', 'it is 45.5'],
    [number, 'temp: 80\r\n', 'WARN', 'it is 80; preferred at most 70'],
    [number, 'temp: 8.01e1', 'FAIL', 'it is 8.01e1; expected at most 80'],
    [number, 'temp: -1', 'FAIL', 'it is -1; expected at least 0'],
    [number, 'temp: 40\ntemp: 99\ntemp: 41\n', 'FAIL', 'it is 99; expected at most 80 (the worst of 3 values)'],
    [{ expect: { is: ['up', 'dormant'] } }, ' dormant\n', 'OK', 'it is dormant'],
    [{ expect: { is: ['up', 'dormant'] } }, 'upper', 'FAIL', 'it is upper; expected up or dormant'],
    [{ expect: { not: 'down' } }, 'down\n', 'FAIL', 'it is down; expected anything but down'],
    [{ expect: { is: 16 } }, '0x10', 'OK', 'it is 0x10'],
    [{ expect: { is: '1.10' } }, '1.1', 'FAIL', 'it is 1.1; expected 1.10'],
    [{ expect: { is: true } }, 'True', 'OK', 'it is True'],
    [{ expect: { matches: '(?i)^V2\\.\\d{1,2}$' } }, 'v2.14', 'OK', 'it is v2.14'],
    [{ expect: { matches: '^v2' } }, 'v3', 'FAIL', 'it is v3; expected a match for ^v2'],
    [{ value: { pattern: '^{host} (\\w+)$' }, expect: { is: 'up' } }, 'box10 down\r\nbox1 up\r\n', 'OK', 'it is up'],
    [json('[name=a].mtu', { min: 9000 }), LINKS, 'OK', 'it is 9000'],
    [json('$[*].mtu', { min: 9000 }), LINKS, 'FAIL', 'it is 1500; expected at least 9000 (the worst of 2 values)'],
    [json('[0]["x.y"]', { is: 1 }), LINKS, 'OK', 'it is 1'],
    [json('.[1].up', { is: true }), LINKS, 'OK', 'it is true'],
    [{ value: { json: 'v', pattern: '(\\d+)G' }, expect: { is: 100 } }, '{"v":"100G"}', 'OK', 'it is 100'],
    [register('snr', { min: 19 }), '0x8188\n', 'OK', 'it is 24.5'],
    [register('lock', { is: true }), '00000000: 88 01\n', 'FAIL', 'it is false; expected true'],
    [register('lock', { is: true }, { pattern: 'reg=(\\S+)' }), 'reg=0x8000', 'OK', 'it is true'],
    [register('snr', { min: 19 }, { json: 'reg' }), '{"reg":32}', 'FAIL', 'it is 2; expected at least 19'],
    [exit, '', 'OK', 'the exit code is 0'],
    [exit, { code: 3, stdout: 'inactive\n' }, 'FAIL', 'the exit code is 3; expected 0 (inactive)'],
    [{ exits: [0, 1], expect: { is: 0 } }, { code: 1, stdout: '0\n' }, 'OK', 'it is 0'],
    [
      { parse: (text) => text.split(',').map(Number), expect: { max: 2 } },
      '1,2',
      'OK',
      'it is 1 (the worst of 2 values)',
    ],
    [{ judge: (value, { host }) => ({ status: 'WARN', summary: `${host} ${value}` }) }, 'x\n', 'WARN', 'box1 x'],
  ])('%j on %j is %s', async (check, output, status, summary) => {
    expect(await resultOf(check, output)).toMatchObject({ status, summary, evidence: [{ command: 'tool' }] });
  });

  it('takes a bound from a setting, which must then be a number', async () => {
    const declared = { most: { description: 'The most.', default: 5 } };
    const check = { expect: { max: '{most}' } };
    expect((await resultOf(check, '7', { declared })).status).toBe('FAIL');
    expect((await resultOf(check, '7', { declared, settings: { most: '7' } })).status).toBe('OK');
    await expect(resultOf(check, '7', { declared, settings: { most: 'many' } })).rejects.toThrow('must be a number');
  });

  it('quotes what a device said in the next step, which people paste', async () => {
    const { action } = await resultOf({ expect: { is: 'a' }, action: 'Run unset {value}' }, '$(id)');
    expect(action).toBe("Run unset '$(id)'");
  });

  it("finds a layout's file beside the pack, and names that file's line when it is wrong", async () => {
    const pack = write(
      'deep/pack.yaml',
      'version: 1\ncommands:\n  - { name: reg, at: xphy, run: [x], value: { layout: map.yaml, field: a } }\n',
    );
    write('deep/map.yaml', 'fields:\n  a: { bits: 3 }\n');
    await loadPacks([pack]);
    write('deep/map.yaml', 'fields:\n  a: { bitz: 3 }\n');
    await expect(loadPacks([pack])).rejects.toThrow(/pack.yaml:3: commands\[0\].value.layout: .*map.yaml:2: fields.a/);
  });
});

describe('what cannot be read is UNKNOWN', () => {
  const timeout = { code: -1, problem: { kind: 'timeout', message: 'timed out' } };
  it.each([
    [number, '', /nothing matches/],
    [number, 'temp: ', /it is empty/],
    [number, 'temp: N/A', /"N\/A" is not a number/],
    [number, 'temp: 45C', /not a number/],
    [number, 'temp: 40\ntemp: ?\n', /not a number/],
    [number, { code: 1, stdout: 'temp: 40' }, /tool exited 1/],
    [number, timeout, /timed out/],
    [number, 'temp: 1\n'.repeat(10_001), /more than 10000 times/],
    [{ expect: { not: 'down' } }, '\n', /it is empty/],
    [{ expect: { not: 0 } }, 'N/A', /not a number/],
    [{ expect: { not: false } }, 'N/A', /not true or false/],
    [json('a', { not: 'x' }), '{}', /has no "a"/],
    [json('a', { not: 'x' }), '{"a":', /not JSON/],
    [json('constructor', { not: 'x' }), '{}', /has no "constructor"/],
    [json('[*].a', { not: 'x' }), '[]', /nothing for \[\*\]/],
    [json('[*]["x.y"]', { is: 1 }), LINKS, /has no "x.y"/],
    [json('[name=c].mtu', { min: 1 }), LINKS, /has no "name=c"/],
    [json('[0].none', { not: 'x' }), LINKS, /it is null/],
    [json('[0].tags', { not: 'x' }), LINKS, /it is empty/],
    [json('[0]', { not: 'x' }), LINKS, /not one value/],
    [register('lock', { is: false }), '00', /no value/],
    [register('lock', { is: false }), '0x10000', /no value/],
    [register('lock', { is: false }), 'timeout', /no value/],
    [{ ...exit, expect: { not: 0 } }, { code: 127 }, /not installed/],
    [{ ...exit, expect: { not: 0 } }, { code: 137 }, /exited 137/],
    [{ ...exit, expect: { not: 0 } }, timeout, /timed out/],
    [{ ...exit, sudo: true, expect: { is: 1 } }, { code: 1, stderr: 'sudo: a password is required' }, /needs root/],
    [{ ...exit, exits: [0, 3] }, { code: 4 }, /exited 4/],
    [{ exits: [1], expect: { is: 'a' } }, 'a', /exited 0, and not 1/],
    [{ parse: () => undefined, expect: { not: 'x' } }, 'a', /undefined/],
    [{ parse: () => Number.NaN, expect: { not: 1 } }, 'a', /NaN/],
    [{ parse: () => [], expect: { not: 1 } }, 'a', /empty/],
    [{ parse: (text) => JSON.parse(text), expect: { not: 1 } }, 'a', /JSON/],
    [{ parse: async () => Promise.reject(new Error('late')), expect: { not: 1 } }, 'a', /must not be async/],
    [{ judge: () => true }, 'a', /no status/],
    [{ judge: () => ({ status: 'ok', summary: '' }) }, 'a', /no status/],
  ])('case %#', async (check, output, summary) => {
    expect(await resultOf(check, output)).toMatchObject({ status: 'UNKNOWN', summary: expect.stringMatching(summary) });
  });

  it('says which setting is missing', async () => {
    const result = await resultOf({ ...exit, run: ['tool', '{db}'] }, '', {
      declared: { db: { description: 'A name.' } },
    });
    expect(result).toMatchObject({ status: 'UNKNOWN', summary: 'it needs -n db=VALUE', evidence: [] });
  });
});
