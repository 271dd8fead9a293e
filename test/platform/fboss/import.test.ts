import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../src/base/errors.js';
import { openCatalog } from '../../../src/platform/catalog.js';
import { importMapping } from '../../../src/platform/fboss/import.js';

const catalog = await openCatalog([]);
const core = (asic) => `NPU-TH5_NIF-slot1/chip${asic}/core0`;
const [CAGE, BACKPLANE] = ['TRANSCEIVER-OSFP-slot1/chip3', 'BACKPLANE-EXAMAX-slot1/chip4'];
const pins = (chip, from, count) => Array.from({ length: count }, (_, step) => ({ id: { chip, lane: from + step } }));
const wired = (asic, far, from, count) => ({
  iphy: pins(core(asic), from, count),
  transceiver: pins(far, from, count),
});
const port = (id, name, supportedProfiles, portType = 0) => ({ mapping: { id, name, portType }, supportedProfiles });
const profile = (profileID, speed) => ({ factor: { profileID }, profile: { speed, iphy: { fec: 11 } } });

/** Two ASICs in the newer naming, with an 800G cage that splits, a backplane port and a recycle port. */
const MAPPING = {
  ports: {
    9: port(9, 'eth1/3/1', {
      38: { pins: wired(1, CAGE, 0, 4) },
      39: { subsumedPorts: [10], pins: wired(1, CAGE, 0, 8) },
    }),
    10: port(10, 'eth1/3/5', { 38: { pins: wired(1, CAGE, 4, 4) } }),
    2049: port(2049, 'eth1/4/1', { 999: { pins: wired(2, BACKPLANE, 0, 2) } }),
    1: port(1, 'rcy1/1/55', { 999: { pins: { iphy: pins(core(2), 7, 1) } } }, 3),
  },
  chips: [
    ...[1, 2].map((asic) => ({ name: core(asic), type: 1, physicalID: 0 })),
    { name: CAGE, type: 3, physicalID: 2 },
    { name: BACKPLANE, type: 4, physicalID: 3 },
  ],
  platformSupportedProfiles: [profile(38, 400_000), profile(39, 800_000), profile(999, 200_000)],
};
const json = JSON.stringify(MAPPING);

async function imported(source, options = {}) {
  const text = await importMapping(source, 'm', { name: 'mine', ...options });
  return (await catalog.withText(text, 'mine.yaml')).get('mine');
}

describe('importing an FBOSS mapping', () => {
  it('finds the ASICs and cages, and leaves subsumed and internal ports out of the default', async () => {
    const platform = await imported(json);
    const { asics, cages, ports } = platform.layout();
    expect(asics).toEqual([0, 1].map((index) => ({ index, type: 'TH5' })));
    expect(cages).toEqual([{ number: 3, id: 2, chip: CAGE }]);
    expect(
      ports.map(({ name, asicPort, profile, module }) => [name, asicPort, profile.id, module?.lanes.length]),
    ).toEqual([
      ['eth1/3/1', { asic: 0, number: 9 }, 39, 8],
      ['eth1/4/1', { asic: 1, number: 2049 }, 999, undefined],
    ]);
    expect([...platform.ports()].map(([name, profiles]) => [name, profiles.at(-1).name])).toEqual([
      ['eth1/3/1', 'PROFILE_800G_8_PAM4_RS544X2N_OPTICAL'],
      ['eth1/3/5', 'PROFILE_400G_4_PAM4_RS544X2N_OPTICAL'],
      ['eth1/4/1', 'PROFILE_999'],
      ['rcy1/1/55', 'PROFILE_999'],
    ]);
  });

  it('takes JSON out of C++, and asks which when there are several', async () => {
    const constant = (name) => `constexpr auto ${name} = R"(\n${json}\n)";\n`;
    expect((await imported(`namespace {\n${constant('kOne')}}`)).text).toBe((await imported(json)).text);
    const both = constant('kOne') + constant('kTwo');
    await expect(imported(both)).rejects.toThrow('choose one of its mappings with --constant: kOne, kTwo');
    expect((await imported(both, { constant: 'kTwo' })).layout().ports).toHaveLength(2);
  });

  it('keeps any product name as text', async () => {
    const product = 'Box: "1"\nshell: broadcom #';
    expect(await imported(json, { product })).toMatchObject({ productName: product, shell: undefined });
  });

  it.each([
    ['hello', 'm: not an FBOSS platform mapping, as JSON or inside C++'],
    [`{"chips": [${'{},'.repeat(600_000)}{}]}`, 'm: over the limit on values in a mapping'],
    [json.slice(0, 200), 'm: not valid JSON'],
    ['{"ports": {}}', 'm: not an FBOSS platform mapping: chips: missing; expected a list'],
    [JSON.stringify({ ...MAPPING, ports: {} }), 'm: the mapping has no ports'],
    [JSON.stringify({ ...MAPPING, chips: [] }), `m: port eth1/3/1 is wired to ${CAGE}, which is not among the chips`],
    [
      json.replace('"eth1/3/5"', '"eth1/3/1"'),
      'm: its wiring is not consistent: ports[0].name: eth1/3/1 is given twice',
    ],
  ])('refuses bad input (%#)', async (source, message) => {
    await expect(imported(source)).rejects.toThrow(message);
  });

  it('gives a valid file or a one-line error for a damaged mapping', { timeout: 600_000 }, async () => {
    const values = [...json.matchAll(/"[^"]*"|\d+/g)];
    const other = fc.constantFrom('null', '[]', '{}', '-1', '0', '"none"', '"a: b"', ...values.map(([value]) => value));
    const property = fc.asyncProperty(fc.constantFrom(...values), other, async ({ 0: value, index }, replacement) => {
      await imported(json.slice(0, index) + replacement + json.slice(index + value.length)).catch((error) => {
        expect(error).toBeInstanceOf(InputError);
        expect(error.message).toMatch(/^m: .+$/);
      });
    });
    await fc.assert(property, { seed: 6, numRuns: Number(process.env.DIAG_FUZZ_RUNS ?? 200) });
  });
});
