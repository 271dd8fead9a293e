import { describe, expect, it } from 'vitest';
import { parseDependency } from '../../src/checks/dependency.js';
import { walk } from '../../src/checks/walk.js';
import { resolve } from '../../src/tree/resolve.js';
import { Toy } from '../support/toy-tree.js';

const check = (children, path = 'a') => walk(resolve(new Toy({ children }), path));
const causes = ({ rootCauses }) => rootCauses.map(({ path }) => path);
const symptom = { symptom: true };

describe("a node's status", () => {
  it.each([
    [['OK', 'SKIP'], 'OK'],
    [['OK', 'WARN'], 'WARN'],
    [['WARN', 'UNKNOWN'], 'UNKNOWN'],
    [['UNKNOWN', 'FAIL'], 'FAIL'],
    [['SKIP', undefined], 'SKIP'],
    [[undefined, undefined], 'SKIP'],
  ])('of %j is %s', async ([own, other], status) => {
    expect((await check({ a: { is: own, deps: ['..b == OK'] }, b: { is: other } })).status).toBe(status);
    expect((await check({ a: { is: own, children: { b: { is: other } } } })).status).toBe(status);
  });

  it.each([
    ['any psu[*] == OK', ['OK', 'FAIL'], 'OK'],
    ['any psu[*] == OK', ['UNKNOWN', 'FAIL'], 'UNKNOWN'],
    ['any psu[*] == OK', ['SKIP', 'FAIL'], 'FAIL'],
    ['all psu[1-2] = OK', ['OK', 'FAIL'], 'FAIL'],
    ['psu[*] != FAIL', ['OK', 'WARN'], 'OK'],
    ['psu[*] != FAIL', ['OK', 'UNKNOWN'], 'UNKNOWN'],
    ['psu[*] != FAIL', ['SKIP', 'SKIP'], 'SKIP'],
    ['psu[*] != SKIP', ['OK', 'SKIP'], 'FAIL'],
  ])('with "%s" over %j is %s', async (dependency, [one, two], status) => {
    const walked = await check({
      a: { deps: [dependency], children: { 'psu[1]': { is: one }, 'psu[2]': { is: two } } },
    });
    expect(walked.status).toBe(status);
    expect(walked.rootCauses.length > 0).toBe(status === 'FAIL');
  });

  it.each([
    [['OK', 'OK', 'FAIL'], 'OK'],
    [['OK', 'WARN', 'FAIL'], 'WARN'],
    [['OK', 'UNKNOWN', 'FAIL'], 'UNKNOWN'],
    [['OK', 'FAIL', 'FAIL'], 'FAIL'],
    [['OK', 'SKIP', 'FAIL'], 'FAIL'],
    [['OK', 'SKIP', 'SKIP'], 'UNKNOWN'],
    [['SKIP', 'SKIP', 'SKIP'], 'SKIP'],
  ])('with "at least 2" over %j is %s, and says why', async (statuses, status) => {
    const children = Object.fromEntries(statuses.map((is, at) => [`fan[${at}]`, { is }]));
    const walked = await check({ a: { deps: ['at least 2 fan[*] == OK'], children } });
    expect(walked.status).toBe(status);
    expect([walked.rootCauses, walked.unknowns, walked.warnings].map(({ length }) => length > 0)).toEqual(
      ['FAIL', 'UNKNOWN', 'WARN'].map((one) => one === status),
    );
  });

  it('is UNKNOWN when a check throws', async () => {
    const judge = () => undefined.field;
    expect((await check({ a: { is: 'OK', check: { judge } } })).status).toBe('UNKNOWN');
  });
});

describe('dependencies', () => {
  it.each([
    'a',
    'a == FINE',
    '== OK',
    'process.exit() || a == OK',
    'a == OK == OK',
    'at least 0 a == OK',
    'at least a == OK',
  ])('refuses "%s"', (text) => expect(() => parseDependency(text)).toThrow(/^dependency ".*the form is/));

  it('names a dangling path', () =>
    expect(check({ a: { deps: ['..c == OK'] } })).rejects.toThrow('dependency "..c == OK" of root.a leads nowhere'));

  const chain = (length, deps) =>
    Object.fromEntries(
      Array.from({ length }, (_, at) => [
        `n[${at}]`,
        {
          is: 'FAIL',
          check: symptom,
          deps: deps(at)
            .filter((to) => to < length)
            .map((to) => `..n${to} == OK`),
        },
      ]),
    );

  it('refuses a chain past the limit', () =>
    expect(
      check(
        chain(300, (at) => [at + 1]),
        'n0',
      ),
    ).rejects.toThrow('over the limit on dependency depth (200)'));

  it('checks a node once, however many ways lead to it', async () => {
    const root = new Toy({ children: chain(100, (at) => [at + 1, at + 2]) });
    expect(causes(await walk(resolve(root, 'n0')))).toEqual(['root.n99']);
    expect(root.children().map(({ judged }) => judged)).toEqual(Array(100).fill(1));
  });
});

describe('root causes', () => {
  const explained = { explainedBy: [{ id: 'b.health' }] };

  it('are failures that no other explains, whatever their depth', async () => {
    const walked = await check({ a: { is: 'FAIL', check: explained }, b: { is: 'FAIL' }, c: { is: 'FAIL' } }, '');
    expect(causes(walked)).toEqual(['root.b', 'root.c']);
    expect(walked.results[0].explainedBy).toBe('root.b');
  });

  it('explain only what shares a port, and only wholly', async () => {
    const b = { is: 'FAIL', ports: ['p1'] };
    for (const ports of [['p2'], ['p1', 'p2']]) {
      expect(causes(await check({ a: { is: 'FAIL', check: explained, ports }, b }, ''))).toEqual(['root.a', 'root.b']);
    }
  });

  it('are unconfirmed when what might explain them is UNKNOWN', async () => {
    const { rootCauses } = await check({ a: { is: 'FAIL', check: explained }, b: { is: 'UNKNOWN' } }, '');
    expect(rootCauses).toMatchObject([{ path: 'root.a', unconfirmed: expect.stringContaining('root.b') }]);
  });

  it('are never hidden by a warning', async () => {
    expect(causes(await check({ a: { is: 'FAIL', check: explained }, b: { is: 'WARN' } }, ''))).toEqual(['root.a']);
  });

  it('remain when two checks explain each other', async () => {
    const walked = await check(
      { a: { is: 'FAIL', check: explained }, b: { is: 'FAIL', check: { explainedBy: [{ id: 'a.health' }] } } },
      '',
    );
    expect(walked.rootCauses).toHaveLength(1);
  });
});
