import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/base/errors.js';
import { vocabulary } from '../../src/nodes/system/roles.js';
import { openCatalog } from '../../src/platform/catalog.js';
import { compile } from '../../src/platform/compile.js';
import { expandWords, foldWords } from '../../src/platform/word-list.js';

const numRuns = Number(process.env.DIAG_FUZZ_RUNS ?? 200);
const catalog = await openCatalog([]);
const { text } = await catalog.get('modelA');

describe('a mistake in a platform file', () => {
  it.each([
    ['version: 1', 'version: 2', 'version: 2 is newer than this diag reads (1)'],
    ['name: modelA', 'name: model A', 'name: a name is up to 64'],
    ['psus:', 'psu:', 'psu: unknown key; nearest: psus'],
    ['id: 16-31', 'id: 15-30', 'cages[1].id: 15 is given twice'],
    ['id: 16-31', 'id: 16-30', 'cages[1].id: 15 values cannot be shared evenly among the 16 in qsfp'],
    ['id: 16-31', 'id: 31-16', 'cages[1].id: "31-16" is not a number or a rising range'],
    ['id: 16-31', 'id: 1-999999999', "cages[1].id: over the limit on items in a platform file's list (8192)"],
    ['eth3/[1-16]/1', 'eth[1-999]/[1-999]/1', 'ports[1].name: over the limit on items'],
    ['eth3/[1-16]/1', 'eth3/[1-16/1', 'ports[1].name: "eth3/[1-16/1" has an unmatched bracket'],
    ['eth3/[1-16]/1', 'eth2/[1-16]/1', 'ports[1].name: eth2/1/1 is given twice'],
    ['eth3/[1-16]/1', 'eth3;[1-16]', "ports[1].name: eth3;1: a port's name is a letter"],
    ['ce[16-31]', 'ce[16-31];init', "ports[1].sdk_name: eth3/1/1: expected the SDK's name"],
    ['asic_port: 17-32', 'asic_port: x', 'ports[1].asic_port: expected a whole number, not "x"'],
    ['qsfp: 1 10 3-9', 'qsfp: 1 17 3-9', 'ports[0].qsfp: eth2/2/1: pim1.qsfp17 is not under cages'],
    ['pattern: p[1,6', 'pattern: p[9,6', 'ports[0].pattern: eth2/1/1: no pattern "p9"; nearest: p1'],
    ['profile: 8', 'profile: 9', 'ports[0].profile: eth2/1/1: pattern p1 has profiles 4,8, not 9'],
    ['profiles: 4 8', 'profiles: 4 7', 'patterns.p1[0].profiles: profile 7 is not under profiles'],
    ['module: 0-3', 'module: 0-2', 'patterns.p1[0].module: needs as many lanes as xphy_line has (4)'],
    ['iphy: 4-5', 'iphy: 0-32', "patterns.p1[0].iphy: over the limit on a port's lanes (32)"],
    ['xphy_sys: 4-5', 'xphy_sys: 4 16', 'patterns.p1[0]: the shell reaches gearbox lanes 0-15 only'],
    ['rx_swap: 9-11', 'rx_swap: 7', 'patterns.p1[0].rx_swap: lane 7 is not among xphy_line'],
    ['snr_min_db: 16', 'snr_min: 16', 'limits.xphy_sys.snr_min: unknown limit; nearest: xphy_sys.snr_min_db'],
    ['snr_min_db: 16', 'snr_min_db: low', 'limits.xphy_sys.snr_min_db: expected a number, not "low"'],
    ['bits: 2, type: bool', 'bits: 2', 'registers.lane.fields.pll_lock: pll_lock must be a field of type bool'],
    ['bits: "5:0"', 'bits: "9:0"', 'registers.lane.fields.vga'],
    ['all lane[0-3] = OK', 'all lanes fine', 'dependencies.xphy[0]: xphy: no comparison'],
  ])('%s -> %s is named by file, line and key', async (from, to, message) => {
    const line = text.slice(0, text.indexOf(from)).split('\n').length;
    const checkDependency = (kind, dependency) => {
      if (!dependency.includes('=')) throw new Error(`${kind}: no comparison`);
    };
    await expect(compile(text.replace(from, to), 'f.yaml', { ...vocabulary, checkDependency })).rejects.toThrow(
      `f.yaml:${line}: ${message}`,
    );
  });

  it('refuses two default ports on one lane', async () => {
    await expect(compile(text.replace('qsfp: 1 10 3-9', 'qsfp: 1 1 3-9'), 'f')).rejects.toThrow(
      'eth2/2/1: eth2/1/1 already uses module lane 0',
    );
  });

  it('points from a mapping to the importer', async () => {
    await expect(compile('{"ports": {}, "chips": []}', 'f')).rejects.toThrow('diag platform import');
  });

  it('is a one-line error and never a crash', { timeout: 600_000 }, async () => {
    const words = [...text.matchAll(/[\w./[\],-]+/g)];
    const odd = fc.constantFrom('', 'none', '0', '-1', '1e99', '[]', '{}', 'null', '1-9999', 'constructor', '"\\e\\n"');
    const swap = fc.oneof(odd, fc.constantFrom(...words.map(([word]) => word)));
    const property = fc.asyncProperty(fc.constantFrom(...words), swap, async ({ 0: word, index }, other) => {
      const changed = text.slice(0, index) + other + text.slice(index + word.length);
      await compile(changed, 'f').catch((error) => {
        expect(error).toBeInstanceOf(InputError);
        expect(error.message).toMatch(/^f:\d+: [^\p{Cc}]+$/u);
      });
    });
    await fc.assert(property, { seed: 3, numRuns });
  });
});

describe('a platform file from text', () => {
  it('replaces the shipped model in a new catalog only, and loses to an earlier one', async () => {
    const withLimit = (db) => text.replace('snr_min_db: 16', `snr_min_db: ${db}`);
    const changed = await (await catalog.withText(withLimit(17), 'a')).withText(withLimit(18), 'b');
    const limitIn = async (from) => (await from.recognise('fboss', 'MODELA')).layout().limits['xphy_sys.snr_min_db'];
    expect([await limitIn(changed), await limitIn(catalog)]).toEqual([17, 16]);
    expect(changed.names().sort()).toEqual(catalog.names().sort());
  });

  it('may use capitals for a choice, and leave its description empty', async () => {
    const typed = text
      .replace('os: fboss', 'os: FBOSS')
      .replace('rs528', 'RS528')
      .replace(/description: .*/, 'description:');
    expect(await compile(typed, 'f')).toEqual({ ...(await compile(text, 'f')), description: '' });
  });

  it('is not parsed again when it is the shipped one', async () => {
    expect(await catalog.withText(text, 'a')).toBe(catalog);
  });
});

describe('lists', () => {
  it('writes out ranges, leftmost slowest', () => {
    expect(expandWords('e[1-2]/[1, 5] 08..10,x')).toEqual(['e1/1', 'e1/5', 'e2/1', 'e2/5', '08', '09', '10', 'x']);
  });

  it('folds any words so that they expand to the same words', () => {
    const number = fc.oneof(fc.nat(4).map(String), fc.constantFrom('01', '10', '9'));
    const word = fc.oneof(
      number,
      fc.tuple(fc.constantFrom('eth', 'a-'), number, number).map(([a, b, c]) => `${a}${b}/${c}`),
    );
    const property = fc.property(fc.array(word, { maxLength: 30 }), (words) => {
      expect(expandWords(foldWords(words))).toEqual(words);
    });
    fc.assert(property, { seed: 5, numRuns });
  });
});
