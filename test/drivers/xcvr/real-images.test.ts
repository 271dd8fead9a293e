import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { decodeModule, pagesCalledFor, readDump } from '../../../src/drivers/xcvr/index.js';
import { diag } from '../../support/cli.js';
import { ethtoolHex, i2cdump, pasted, sfputilRows, wedgeReadReg } from '../../support/dump-forms.js';
import { describeWith, sharedData } from '../../support/needs.js';

const folder = mkdtempSync(join(tmpdir(), 'diag-xcvr-'));
afterAll(() => rmSync(folder, { recursive: true }));

const imageIn = (name) => readFileSync(sharedData('xcvr', name));
const expectations = () => Object.entries(JSON.parse(readFileSync(sharedData('xcvr', 'expected.json'), 'utf8')));
const moduleIn = (name) => decodeModule(readDump(imageIn(name)));

/** The upper pages that a flat image holds. */
function upperPages(bytes) {
  const all = Array.from({ length: bytes.length / 128 - 1 }, (_, page) => [
    page,
    bytes.subarray(128 + 128 * page, 256 + 128 * page),
  ]);
  return all.filter(([page, data]) => page === 0x10 || data.some(Boolean));
}

function textForms(bytes) {
  const [lower, a2] = [bytes.subarray(0, 128), bytes.subarray(256, 384)];
  const flat = {
    xxd: execFileSync('xxd', { input: bytes, encoding: 'utf8' }),
    'hexdump -C': execFileSync('hexdump', ['-C'], { input: bytes, encoding: 'utf8' }),
    plain: `${bytes.toString('hex')}\n`,
    ethtool: ethtoolHex(bytes),
  };
  if (bytes[0] === 0x03) {
    return {
      ...flat,
      sfputil: `EEPROM hexdump for port Ethernet4\n        A0h dump\n${sfputilRows(bytes.subarray(0, 256), 0)}
        A2h dump (lower 128 bytes)\n${sfputilRows(a2, 0)}
        A2h dump (upper 128 bytes) page 0h\n${sfputilRows(bytes.subarray(384), 128)}`,
      i2cdump: `# i2cdump -y 7 0x50 b\n${i2cdump(bytes.subarray(0, 256))}# i2cdump -y 7 0x51 b\n${i2cdump(bytes.subarray(256))}`,
      'ethtool by page': `$ ethtool -m eth0 hex on\n${ethtoolHex(lower)}$ ethtool -m eth0 i2c 0x51\n${ethtoolHex(a2)}`,
      wedge: `${wedgeReadReg(lower, 0)}# wedge_qsfp_util 113 --read-reg --i2c_address 81\n${wedgeReadReg(a2, 0)}`,
    };
  }
  const each = (print) =>
    upperPages(bytes)
      .map(([page, data]) => print(page, data))
      .join('');
  const read = (page) =>
    `# wedge_qsfp_util eth9/1/1 --read-reg --offset 128 --length 128 --page 0x${page.toString(16)}\n`;
  return {
    ...flat,
    sfputil: `EEPROM hexdump for port Ethernet0\n        Lower page 0h\n${sfputilRows(lower, 0)}${each(
      (page, data) => `\n        Upper page ${page.toString(16)}h\n${sfputilRows(data, 128)}`,
    )}`,
    i2cdump: each(
      (page, data) => `# i2cset -y 7 0x50 127 ${page}\n# i2cdump -y 7 0x50 b\n${i2cdump(Buffer.concat([lower, data]))}`,
    ),
    'ethtool by page':
      ethtoolHex(lower) + each((page, data) => `$ ethtool -m swp1 page ${page} offset 128\n${ethtoolHex(data, 128)}`),
    wedge: wedgeReadReg(lower, 0) + each((page, data) => read(page) + wedgeReadReg(data, 128)),
  };
}

describeWith(['data'], 'real module images', () => {
  it("agree with SONiC's decoder in diag decode xcvr --json", async () => {
    const close = (value) =>
      typeof value === 'number' ? expect.toSatisfy((ours) => Math.abs(ours - value) < 0.00051) : value;
    const monitors = ['temperatureC', 'voltageV', 'rxPowerMw', 'txPowerMw', 'txBiasMa', 'rxLos', 'txDisabled'];
    expect(expectations()).toHaveLength(16);
    for (const [name, expected] of expectations()) {
      const { code, json } = await diag('decode', 'xcvr', sharedData('xcvr', name), '--json');
      expect(code, name).toBe(0);
      for (const key of new Set([...Object.keys(expected), ...monitors])) {
        const value = expected[key];
        expect(json[key], `${name} ${key}`).toEqual(Array.isArray(value) ? value.map(close) : close(value));
      }
    }
  });

  it('decode the same from only the pages that the lower page calls for', () => {
    for (const [name] of expectations()) {
      const bytes = imageIn(name);
      const lower = bytes.subarray(0, 128);
      const pages = pagesCalledFor(lower).map(({ id, i2cAddress, page, offset }) => [
        id,
        bytes.subarray(i2cAddress === 0x51 ? 256 : offset + 128 * page).subarray(0, 128),
      ]);
      expect(decodeModule(new Map([['lower', lower], ...pages.filter(([, page]) => page.length > 0)])), name).toEqual(
        moduleIn(name),
      );
    }
  });

  it.each([
    [
      'cmis-400g-xdr4.bin',
      { formFactor: 'QSFP-DD', powerClass: 5, hostLaneCount: 8, mediaLaneCount: 4, badChecksums: [] },
    ],
    ['cmis-200g-fr4.bin', { hostLaneCount: 4, mediaLaneCount: 4 }],
    ['cmis-2x400g-fr4-lpo.bin', { formFactor: 'OSFP', hostLaneCount: 8, mediaLaneCount: 8 }],
    ['cmis-800g-zr.bin', { hostLaneCount: 8, mediaLaneCount: 1, applications: { length: 15 } }],
    ['cmis-800g-aec.bin', { medium: 'copper', partial: undefined }],
    ['cmis-400g-cr8.bin', { medium: 'copper', lanes: undefined, limits: undefined, partial: undefined }],
    ['qsfp28-dac.bin', { medium: 'copper', lanes: undefined, partial: undefined }],
    ['qsfp-cwdm4.bin', { badChecksums: [], limits: { temperatureC: { highAlarm: 75, lowAlarm: -5 } } }],
    ['qsfp-cwdm4-bad-checksum.bin', { badChecksums: ['CC_EXT'] }],
    ['qsfp28-100g-pam4-inphi.bin', { powerClass: 7, mediaLaneCount: 2, partial: 'page 03h (limits) was not captured' }],
    ['sfp-10g-base-t.bin', { medium: 'copper', partial: undefined }],
    ['sfp-10g-sr-flexoptix.bin', { badChecksums: [], applications: [{ name: '10GBASE-SR', speedMbps: 10_000 }] }],
  ])('%s has its form, lanes and checksums', (name, facts) => expect(moduleIn(name)).toMatchObject(facts));

  it('show the checks and latched flags of a dark module, and still exit 0', async () => {
    const { code, stdout } = await diag('decode', 'xcvr', sharedData('xcvr', 'cmis-2x400g-fr4-dark.bin'), '--fields');
    expect(code).toBe(0);
    expect(stdout).toMatch(/^FAIL +LOS +no light on lanes 1-8$/m);
    expect(stdout).toMatch(/Flags set +temperature high alarm\n/);
    expect(stdout).toContain('tx bias low warning on lanes 1-8');
    expect(stdout).toMatch(/^rxLosFlags\[7\] +byte 147\[7\] +0x1 +true$/m);
  });

  it("include SONiC's own sfputil output", () => {
    const module = decodeModule(readDump(readFileSync(sharedData('sonic', 'sfputil-hexdump.txt'))));
    expect(module).toMatchObject({ vendor: 'Molex Inc.', serial: '611030929', medium: 'copper', badChecksums: [] });
  });

  it("include FBOSS's own output of one page, which is too little for a module", async () => {
    const file = sharedData('fboss', 'output', 'wedge-qsfp-util-read-reg.txt');
    expect(await diag('decode', 'xcvr', file)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('holds only page 10h'),
    });
    const { json } = await diag('decode', 'cmis-page10', file, '--json');
    expect(json.values.stagedApplication).toEqual([1, 1, 1, 1, 0, 0, 0, 0]);
  });

  it.each([
    [
      'cut in the lower page',
      (bytes) => bytes.subarray(0, 100),
      'truncated: the lower page ends after 100 of 128 bytes',
    ],
    ['cut after the lower page', (bytes) => bytes.subarray(0, 128), 'truncated: page 00h (identity) was not captured'],
    ['cut in page 00h', (bytes) => bytes.subarray(0, 200), 'page 00h (identity) is truncated after 72 of 128 bytes'],
    ['all 00', (bytes) => bytes.fill(0), 'blank: every byte reads 00'],
    ['all ff', (bytes) => bytes.fill(255), 'blank: every byte reads ff'],
    ['of an unknown kind', (bytes) => bytes.fill(0x7b, 0, 1), 'unknown module: identifier 7bh'],
    ['empty', () => '', 'it is empty'],
  ])('%s get a message that says so', async (_, damage, message) => {
    const file = join(folder, 'damaged.bin');
    for (const name of ['cmis-400g-xdr4.bin', 'qsfp-cwdm4.bin']) {
      writeFileSync(file, damage(imageIn(name)));
      expect(await diag('decode', 'xcvr', file)).toMatchObject({
        code: 2,
        stdout: '',
        stderr: expect.stringContaining(message),
      });
    }
  });

  it('cut after their identity say what is missing, and no light check is OK', async () => {
    const file = join(folder, 'short.bin');
    writeFileSync(file, imageIn('cmis-400g-xdr4.bin').subarray(0, 300));
    const { code, json } = await diag('decode', 'xcvr', file, '--json');
    expect([code, json.vendor, json.rxPowerMw]).toEqual([0, 'Arista Networks', undefined]);
    expect(json.partial).toMatch(
      /^page 01h .* is truncated after 44 of 128 bytes; page 02h .* was not captured; page 11h/,
    );
    const unknown = json.checks.filter(({ status }) => status === 'UNKNOWN').map(({ check }) => check);
    expect(unknown).toEqual(expect.arrayContaining(['LOS', 'rx_power', 'tx_power', 'datapath', 'temperature']));
  });
});

describeWith(['data', 'xxd', 'hexdump'], 'real module images as text', () => {
  it('give the same result in every form', async () => {
    const file = join(folder, 'pasted.txt');
    // A flat file holds zeros where a dump by page holds nothing.
    const alike = (json) => JSON.stringify(json).replaceAll('is blank (all 00)', 'was not captured');
    for (const [name] of expectations()) {
      const expected = alike((await diag('decode', 'xcvr', sharedData('xcvr', name), '--json')).json);
      for (const [form, text] of Object.entries(textForms(imageIn(name)))) {
        writeFileSync(file, pasted(text));
        const result = await diag('decode', 'xcvr', file, '--json');
        expect(result.stderr || alike(result.json), `${name} as ${form}`).toBe(expected);
      }
    }
  });
});
