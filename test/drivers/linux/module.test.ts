import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { describeWith, sharedData } from '../../support/needs.js';
import { fails, IP, ipPrints, NO_CARRIER, openOneNic, RJ45, row, SHUT, settings } from './scripted-host.js';

/** As `dump_hex` in ethtool.c prints. */
function hexDump(bytes, offset = 0) {
  let text = 'Offset\t\tValues\n------\t\t------';
  bytes.forEach((byte, index) => {
    if (index % 16 === 0) text += `\n0x${(offset + index).toString(16).padStart(4, '0')}:\t\t`;
    text += `${byte.toString(16).padStart(2, '0')} `;
  });
  return `${text}\n`;
}

async function readWith(changes) {
  const { device, layout, log } = await openOneNic(changes);
  const reading = await device.module(layout.cages[0]);
  return { ...reading, log, pages: log.commands.flatMap((line) => /page (\d+)/.exec(line)?.[1] ?? []) };
}

const oldWay = (error) => fails(`Cannot get module EEPROM information: ${error}`);
const TOO_OLD = fails('ethtool: bad command line argument(s)');

/** A driver over one memory image. `plainBytes` is how much the plain dump reaches; 0 if the driver refuses it. */
const serving =
  (memory, plainBytes, paging = true) =>
  ({ argv }) => {
    if (!argv.includes('page'))
      return plainBytes ? hexDump(memory.subarray(0, plainBytes)) : oldWay('Invalid argument');
    if (!paging) return TOO_OLD;
    const [page, offset, i2c] = ['page', 'offset', 'i2c'].map((name) => Number(argv[argv.indexOf(name) + 1]));
    const start = (i2c === 0x51 ? 256 : page * 128) + offset;
    return hexDump(memory.subarray(start, start + 128), offset);
  };

const [SFP, QSFP, CMIS] = ['sfp-10g-sr-flexoptix.bin', 'qsfp-cwdm4.bin', 'cmis-400g-lr4.bin'];

describeWith(['data'], 'real module memories through ethtool', () => {
  const expected = () => JSON.parse(readFileSync(sharedData('xcvr', 'expected.json'), 'utf8'));
  const memoryOf = (file) => readFileSync(sharedData('xcvr', file));

  it('gives the same module from the plain dump, from pages, or from both', async () => {
    for (const file of Object.keys(expected())) {
      const memory = memoryOf(file);
      const [plain, mixed, paged] = await Promise.all(
        [memory.length, 256, 0].map((reach) => readWith({ ethtool: serving(memory, reach) })),
      );
      expect(plain.value.partNumber, file).toBe(expected()[file].partNumber);
      expect(mixed.value.lanes, file).toEqual(plain.value.lanes);
      expect(paged.value, file).toEqual(mixed.value);
    }
  });

  it('chooses a page only on a module that has it', async () => {
    const pagesRead = async (file, reach) => (await readWith({ ethtool: serving(memoryOf(file), reach) })).pages;
    expect(await pagesRead(SFP, 512)).toEqual([]);
    expect(await pagesRead(QSFP, 640)).toEqual([]);
    expect(await pagesRead(CMIS, 512)).toEqual(['16', '17']);
  });

  it('says what an old ethtool cannot reach', async () => {
    const { value } = await readWith({ ethtool: serving(memoryOf(CMIS), 512, false) });
    expect(value).toMatchObject({ spec: 'CMIS', partial: expect.stringMatching(/page 11h.*bad command line/) });
    expect(value.lanes?.[0]?.rxPowerDbm).toBeUndefined();
  });
});

describe('a module that gives no memory', () => {
  const port = (flags, shown) => ({ [IP]: ipPrints(row('eth0', { flags })), 'ethtool eth0': settings('eth0', shown) });
  const [EIO, EINVAL] = [oldWay('Input/output error'), oldWay('Invalid argument')];
  const REFUSED = fails('sudo: a password is required');
  const EMPTY = { value: { present: false } };
  const [SKIP, UNKNOWN] = [{ status: 'SKIP' }, { status: 'UNKNOWN' }];

  it.each([
    ['firmware that finds no cable, even without root', port(NO_CARRIER, { link: 'no (No cable)' }), REFUSED, EMPTY],
    ['silence on a link that is down', port(NO_CARRIER, { link: 'no' }), EIO, EMPTY],
    ['a refusal on a port that sees no medium', port(NO_CARRIER, { link: 'no', port: 'Other' }), EINVAL, EMPTY],
    ['a refusal on a port that sees a fibre', port(NO_CARRIER, { link: 'no' }), EINVAL, UNKNOWN],
    ['silence on a link that is up', {}, EIO, UNKNOWN],
    ['silence beside another reason', port(NO_CARRIER, { link: 'no (Overheat)' }), EIO, UNKNOWN],
    ['silence when the settings are unread', { ...port(NO_CARRIER), 'ethtool eth0': '' }, EIO, UNKNOWN],
    ['a bad EEPROM', port(NO_CARRIER, { link: 'no (EEPROM issue)' }), EIO, { value: { busFault: expect.any(String) } }],
    ['a backplane', { 'ethtool eth0': settings('eth0', { ports: 'Backplane', port: 'None' }) }, EINVAL, SKIP],
    ['a port that is shut down', port(SHUT, { link: 'no' }), EIO, SKIP],
    ['RJ45 under an old ethtool', { "ethtool '*'": TOO_OLD, 'ethtool eth0': settings('eth0', RJ45) }, REFUSED, SKIP],
    ['a driver without the feature', {}, oldWay('Operation not supported'), SKIP],
    ['empty output', {}, '', UNKNOWN],
    ['no ethtool', {}, fails('sh: 1: ethtool: not found', 127), UNKNOWN],
    ['no sudo', {}, REFUSED, { ...UNKNOWN, reason: expect.stringContaining('sudo -n was refused') }],
  ])('judges %s', async (_title, changes, ethtool, expected) => {
    expect(await readWith({ ...changes, ethtool })).toMatchObject(expected);
  });

  it('takes a memory of ff for a fault of the bus', async () => {
    const { value, pages } = await readWith({ ethtool: serving(Buffer.alloc(640, 0xff), 640) });
    expect([value.busFault, pages]).toEqual([expect.stringContaining('ff'), []]);
  });
});
