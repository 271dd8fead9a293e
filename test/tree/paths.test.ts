import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/base/errors.js';
import { parseDependency } from '../../src/checks/dependency.js';
import { openHost } from '../../src/host/open.js';
import { foldKeys } from '../../src/tree/fold.js';
import { selectKeys } from '../../src/tree/selector.js';

const host = await openHost('sim');
const paths = (path, from = '') => host.resolve(path, host.resolve(from)[0]).map((node) => node.path);
const runs = { seed: 7, numRuns: Number(process.env.DIAG_FUZZ_RUNS ?? 200) };
const LANES = [0, 1, 2, 3].map((lane) => `system.platform.pim1.xphy2.lane${lane}`);

describe('paths', () => {
  it.each([
    ['', '', ['system']],
    ['system.platform.pim[1]', '', ['system.platform.pim1']],
    ['PLATFORM.Pim1', '', ['system.platform.pim1']],
    ['eth4/9/1.link', '', ['system.intf[eth4/9/1].link']],
    ['asic.port2', '', ['system.asic.ports.port2']],
    ['..asic', 'eth2/2/1', ['system.asic']],
    ['...asic.port[2]', 'eth2/2/1.link', ['system.asic.ports.port2']],
    ['..', 'platform.pim1', ['system.platform']],
    ['system.sdk', 'eth2/2/1.link', ['system.sdk']],
    ['xphy.lane1', 'eth4/9/1', ['system.intf[eth4/9/1].link.xphy_sys.lane1']],
    ['lane[0-3]', 'platform.pim1.xphy2', LANES],
    ['lane[0..3]', 'platform.pim1.xphy2', LANES],
    ['lane[*]', 'platform.pim1.xphy2', LANES],
    ['[*]', 'platform.pim1.xphy2', LANES],
    ['lane[0,2]', 'platform.pim1.xphy2', [LANES[0], LANES[2]]],
    ['intf[eth[2..3]/16/1]', '', ['system.intf[eth2/16/1]', 'system.intf[eth3/16/1]']],
  ])('%s from "%s"', (path, from, expected) => expect(paths(path, from)).toEqual(expected));

  it.each([
    ['platfrom', /system has no "platfrom"; nearest: platform/],
    ['platform.pim9', /has no "pim9"; nearest: pim1/],
    ['eth2/22/1', /nearest: eth2\/2\/1/],
    ['platform.pim[1-9]', /has no "pim\[1-9\]"/],
    ['platform.pim[1-999999999999]', /has no/],
    ['platform..pim1', /a name is missing/],
    ['intf[eth2/2/1', /not closed/],
    ['intf[]', /empty/],
    ['..asic', /system has no parent/],
    ['sdk.x', /it has no children/],
    ['a'.repeat(2000), /over the limit/],
  ])('refuses %.30s', (path, message) => expect(() => paths(path)).toThrow(message));

  it('gives every node a path that leads back to it', () => {
    const nodes = [host.root];
    for (const node of nodes) nodes.push(...node.children());
    expect(nodes.length).toBeGreaterThan(2000);
    expect(nodes.filter((node) => host.resolve(node.path)[0] !== node)).toEqual([]);
  });

  it("writes each interface's dependencies so that they lead to its wired parts", () => {
    for (const intf of host.resolve('intf[*]')) {
      const targets = intf.dependencies.map((text) => host.resolve(parseDependency(text).path.text, intf)[0].path);
      expect(targets).toEqual([intf.paths.asicPort, intf.paths.gearbox, intf.paths.module]);
    }
  });

  it('answers any text with nodes or an error of ours', () => {
    const token = fc.constantFrom(
      ...'. .. [ ] * , - / 1 9 intf pim lane eth2 platform __proto__ == != OK all any'.split(' '),
      ' ',
    );
    const text = fc.oneof(
      fc.string(),
      fc.array(token, { maxLength: 14 }).map((tokens) => tokens.join('')),
    );
    const ours = (work) => {
      try {
        work();
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    };
    fc.assert(
      fc.property(text, (typed) => ours(() => expect(host.resolve(typed).length).toBeGreaterThan(0))),
      runs,
    );
    fc.assert(
      fc.property(text, (typed) => ours(() => host.resolve(parseDependency(typed).path.text))),
      runs,
    );
  });
});

describe('folding', () => {
  it('folds runs of numbers', () => {
    expect(foldKeys(['1', '2', '3', '7'])).toBe('1..3,7');
    expect(foldKeys(['eth1/1', 'eth1/2', 'eth2/1', 'eth2/2', 'mgmt'])).toBe('eth[1..2]/[1..2],mgmt');
  });

  it('gives a selector that picks exactly the folded keys', () => {
    const all = host.layout.ports.map(({ name }) => name);
    fc.assert(
      fc.property(fc.subarray(all, { minLength: 1 }), (keys) => {
        expect(selectKeys(all, foldKeys(keys))).toEqual({ keys, missing: undefined });
      }),
      { ...runs, numRuns: runs.numRuns / 10 },
    );
  });

  it('takes * as every key, even beside a key of that name', () => {
    expect(selectKeys(['a', '*'], '*').keys).toEqual(['a', '*']);
  });
});
