import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseDsc } from '../../../src/drivers/bcm/dsc.js';
import { parseNetifs } from '../../../src/drivers/bcm/knet.js';
import { blockParser } from '../../../src/drivers/bcm/lw-dsc.js';
import { parsePs, speedMbpsOf } from '../../../src/drivers/bcm/ps.js';
import { gearboxRegisters } from '../../../src/platform/registers.js';
import { describeWith, sharedData } from '../../support/needs.js';
import { modelA } from './rig.js';

const capture = (name) => readFileSync(sharedData('bcm', name), 'utf8');

const PS = {
  'ps-bcmcmd.txt': `port|number|link|Lns|duplex|scan|neg?|state|discrd|ops|face|frame|thru?
    xe0|104|up|2|40G FD|SW|No|Forward|None|F|CR4|9122|No
    xe1|105|up|2|40G FD|SW|No|Forward|None|F|CR4|9122|No
    xe2|102|!ena|2|40G FD|SW|No|Forward|None|FA|CR4|9122|No
    xe4|70|up|2|40G FD|SW|No|Forward|None|F|CR4|9122|No
    xe10|42|up|2|40G FD|SW|No|Forward|None|FA|CR4|9122|No`,
  'ps-fec.txt': `port|number|link|Lns|duplex|scan|neg?|state|discrd|ops|medium|frame|thru|FEC
    d3c28|126|up|8|800G FD|HW|No|Forward|Untag|FA|Backplane|9122|No|RS544-2xN-ETC`,
  'ps-lanes.txt': `port|number|link|Lns|duplex|scan|neg?|state|pause|discrd|ops|face|frame|thru?
    ce0|1|down|4|100G FD|SW|No|Forward|TX RX|None|FA|CAUI4|9412|No
    ce1|9|!ena|4|100G FD|SW|No|Block||None|F|CAUI4|9412|No
    xe0|10|!ena|1|-|None|No|Forward||None|FA|Null|16356|No
    xe6|21|down|1|25G FD|SW|No|Forward||None|FA|CR|9412|No`,
  'ps-no-lanes.txt': `port|number|link|duplex|scan|neg?|state|pause|discrd|ops|face|frame
    xe0|1|down|10G FD|SW|No|Forward|TX RX|None|FA|SFI|9412
    xe1|2|up|10G FD|SW|No|Forward|TX RX|None|FA|SFI|9412
    xe2|3|down|10G FD|SW|No|Forward|TX RX|None|FA|SFI|9412`,
};

describeWith(['data'], 'real output of the Broadcom shell', () => {
  it('has a test for every capture', () => {
    expect(readdirSync(sharedData('bcm'))).toEqual(['dsc-falcon.txt', 'dsc-peregrine.txt', ...Object.keys(PS)]);
  });

  it.each(Object.entries(PS))('reads every cell of %s, with LF or CRLF', (name, table) => {
    const [columns, ...rows] = table.split('\n').map((line) => line.trim().split('|'));
    const expected = rows.map((row) =>
      Object.fromEntries(row.flatMap((cell, at) => (cell ? [[columns[at], cell]] : []))),
    );
    for (const text of [capture(name), capture(name).replaceAll('\n', '\r\n')]) {
      const found = [...parsePs(text).rows].map(([port, row]) => ({ port, number: String(row.number), ...row.cells }));
      expect(found).toEqual(expected);
    }
  });

  it('reads every cell of a Falcon dsc, which has no core table', () => {
    const [row, ...others] = parseDsc(capture('dsc-falcon.txt'));
    expect(others).toEqual([]);
    expect(row.cells).toEqual({
      ...{ LN: '0', MODE: '(OSx1,0x4)', SD: '1', LCK: '1', RXPPM: '0', 'PF(M,L)': '0,2', VGA: '16', DCO: '4' },
      ...{ 'DFE(1,2,3,4,5,6)': '48,-7,5,2,0,0', TXPPM: '0', 'TXEQ(n1,m,p1,p2,p3)': '0,100,12,0,0' },
      ...{ 'EYE(L,R,U,D)': '171,359,82,82', LINK_TIME: '94.5' },
    });
    expect(row.lane).toEqual({ signalDetect: true, cdrLock: true, changed: false, peak: 0, vga: 16, ppm: 0 });
  });

  it('reads every cell of a Peregrine dsc', () => {
    const rows = parseDsc(capture('dsc-peregrine.txt'));
    expect(rows[1].cells).toEqual({
      ...{ LN: '1', MODE: '(++P4N,BRx1:x1,0x5004,0x00_0000,0,0,01)', SD: '1*', LCK: '1*', RXPPM: '-2' },
      ...{ 'PF(M,L,H)': '(0,11,6)', VGA: '56', DCO: '-9', 'TP(0,1,2)': '(0,17,2)' },
      ...{ 'RXFFE(n3,n2,n1,m,p1,p2)': '(-4,5,-19,146,35,-2)', 'DFE(1,2)': '(13,0)', 'FLT(M,S)': '(-3,19)' },
      ...{ TXPPM: '0', 'TXEQ(n3,n2,n1,m,p1,p2)': '(0,0,-24,140,-4,0)', 'NLC(U,L)': '(+0,+0)' },
      ...{ 'EYE(U,M,L)': '(82,82,84)', LINK_TIME: '458.8', SNR: '24.98', BER: '!chk_en' },
    });
    const locked = { signalDetect: true, cdrLock: true, pllLock: true, changed: true };
    expect(rows.map(({ number, lane }) => [number, lane])).toEqual([
      [0, { ...locked, snrDb: 26.16, peak: 3, vga: 56, ppm: 0 }],
      [1, { ...locked, snrDb: 24.98, peak: 0, vga: 56, ppm: -2 }],
      [2, { ...locked, snrDb: 25.35, peak: 10, vga: 48, ppm: 0 }],
      [3, { ...locked, snrDb: 25.09, peak: 0, vga: 56, ppm: -1 }],
    ]);
  });

  it('sees a lost signal and an unlocked PLL', () => {
    const text = capture('dsc-peregrine.txt').replace(') 1* 1*', ') 0* 0 ').replace('170        1', '170        0');
    expect(parseDsc(text)[0].lane).toMatchObject({ signalDetect: false, cdrLock: false, pllLock: false });
  });

  it('gives a result or a plain error for damaged captures', () => {
    const parsers = [parsePs, parseDsc, parseNetifs, blockParser(gearboxRegisters(modelA.registers))];
    const texts = [...readdirSync(sharedData('bcm')).map(capture), 'chip a1d0 0203\nlane 5 0017 0188 0c14 8064\n'];
    const noise = fc.oneof(fc.string(), fc.constantFrom('(', ')', ',', '\n', ' '.repeat(50_000), '('.repeat(400)));
    const property = fc.property(
      fc.constantFrom(...texts),
      fc.nat(1600),
      fc.nat(20),
      noise,
      (text, at, lost, added) => {
        const place = at % text.length;
        for (const parse of parsers) {
          try {
            parse(text.slice(0, place) + added + text.slice(place + lost));
          } catch (error) {
            expect(error.constructor).toBe(Error);
          }
        }
      },
    );
    fc.assert(property, { seed: 2, numRuns: Number(process.env.DIAG_FUZZ_RUNS ?? 200) });
  });
});

describe('ps', () => {
  const table = (row) => `port link Lns duplex scan neg? state pause discrd ops face frame thru? back encap\n${row}`;

  it('tells a loopback from the empty cells around it', () => {
    const { cells } = parsePs(table('ge0( 1) up 1 2.5G HD SW Yes Forward RX All FA GMII 9412 MAC IEEE\n')).rows.get(
      'ge0',
    );
    expect(cells).toMatchObject({ pause: 'RX', back: 'MAC', encap: 'IEEE' });
    expect(speedMbpsOf(cells)).toBe(2500);
  });

  it('does not trust a cut, repeated or strange row', () => {
    const row = 'ce0( 1) up 4 100G FD SW No Forward None FA KR4 9412 No';
    expect(parsePs(table(row)).rows.size).toBe(0);
    for (const text of [`${row}\n${row}\n`, `${row} XYZ\n`, 'ce0( 1) up 4 100G\n']) {
      expect(parsePs(table(text)).rows.get('ce0').cells).toBeUndefined();
    }
    expect(() => parsePs('port link colour\nce0( 1) up red\n')).toThrow('a column that is not known: colour');
  });
});

describe('dsc of a core with two PLLs', () => {
  const tables = (locks, lane, plls) =>
    `CORE RST_ST AVG_TMON PLL_LOCK PLL_COMP_THRESH\n 00 3,0,00 (13) 57C ${locks} -450mV,-200mV\n` +
    `LN (RX , STP,PLL) SD LCK BER\n ${lane} (P4N , 01, ${plls}) 1 1\n**** END ****\n`;

  it('judges each lane by the PLLs that it uses, in its own pair of tables', () => {
    const text = tables('0 , 1', 0, '1,1') + tables('0 , 1', 1, '0,1') + tables('1*, 0', 2, '0,0');
    expect(parseDsc(text).map(({ lane }) => lane.pllLock)).toEqual([true, false, true]);
  });
});
