import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CodecError, readDumpBlocks, readDumpBytes } from '../../src/codec/index.js';
import { ethtoolHex, i2cdump, pasted, sfputilRows, wedgeReadReg } from '../support/dump-forms.js';
import { describeWith } from '../support/needs.js';
import { RUNS } from './model.js';

const hexOf = (input) => Buffer.from(readDumpBytes(input)).toString('hex');

/** Text columns that look like hex, bars and stars; rows that repeat; and a short last row. */
const TRICKY = Buffer.concat([
  Buffer.from('ab cd ef 01 23 4| 12  34 |*  XX 0123456789abcdef'),
  Buffer.alloc(80),
  Buffer.from(Array.from({ length: 48 }, (_, index) => index * 5)),
  Buffer.alloc(48, 0xff),
  Buffer.from('12 34 56'),
]);

describeWith(['xxd', 'hexdump', 'od'], 'the output of real tools', () => {
  it.each([
    'xxd',
    'xxd -a',
    'xxd -g1',
    'xxd -g1 -c8',
    'xxd -u -g4 -c32',
    'xxd -p',
    'xxd -i',
    'hexdump -C',
    'od -tx1',
    'od -Ax -tx1',
  ])('%s', (command) => {
    const [program, ...args] = command.split(' ');
    for (const input of [TRICKY, TRICKY.subarray(0, 128), TRICKY.subarray(0, 3), TRICKY.subarray(0, 11)]) {
      const output = execFileSync(program, args, { input, encoding: 'utf8' });
      expect(hexOf(output)).toBe(input.toString('hex'));
      expect(hexOf(pasted(output, `${command} eeprom.bin`))).toBe(input.toString('hex'));
    }
  });

  it.each([
    ['hexdump', [], '16-bit words hide the byte order'],
    ['xxd', ['-e'], 'byte-swapped'],
  ])('refuses %s %s, which swaps bytes', (program, args, message) => {
    expect(() => hexOf(execFileSync(program, args, { input: TRICKY }))).toThrow(message);
  });
});

describe('a dump', () => {
  const whole = TRICKY.subarray(0, 224);

  it.each([ethtoolHex, i2cdump, sfputilRows, wedgeReadReg])('is read from %o', (print) => {
    expect(hexOf(pasted(print(whole, 0)))).toBe(whole.toString('hex'));
  });

  it('is read however the file was saved', () => {
    const text = pasted(ethtoolHex(whole));
    const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
    const coloured = `\u001b]0;title\u0007\u001b[01;32m➜\u001b[0m ${text.toUpperCase()}`;
    const forms = [Buffer.from(`\ufeff${text}`), utf16, utf16.subarray(2), Buffer.from(utf16).swap16()];
    for (const form of [
      ...forms,
      Buffer.from(coloured),
      Buffer.from(text.replace('\r\n', '\r\0\n')),
      text.replaceAll('\r\n', '\r'),
      text.replaceAll(' ', '\u00a0'),
    ]) {
      expect(hexOf(form)).toBe(whole.toString('hex'));
    }
    expect(hexOf(Buffer.from('\ufeff0a0b\r\n'))).toBe('0a0b');
  });

  it.each([
    '0a1b2c',
    'root@3f2a9c1b7d44:/# cat x\n0a1b2c\nroot@3f2a9c1b7d44:/# ',
    '0x0A1B2C',
    '0a 1b\n2c',
    '0a:1b:2c',
    '0a-1b-2c',
    '{0xa, 0x1b, 0x2c}',
    '\\x0a\\x1b\\x2c',
    '# one\n0a1b\n# two\n2c',
  ])('is read from the plain hex %j', (text) => expect(hexOf(text)).toBe('0a1b2c'));

  it.each(['00', 'ffff', 'fffe0102', '00310032', '80818283', '110700'])('takes the file %s as binary', (hex) => {
    expect(hexOf(Buffer.from(hex, 'hex'))).toBe(hex);
  });

  it('leaves out what i2cdump could not read or was told to skip', () => {
    const [header] = i2cdump(Buffer.alloc(0)).split('\n');
    const text = `${header}\n10:          0a 0b XX 0d                               ??X?\n`;
    expect(readDumpBlocks(text).map(({ address, bytes }) => [address, ...bytes])).toEqual([
      [0x13, 0x0a, 0x0b],
      [0x16, 0x0d],
    ]);
  });

  it.each([
    ['', 'it is empty'],
    ['Cannot get module EEPROM information', 'no hex bytes'],
    ['0a1b2', 'line 1: "0a1b2" is truncated'],
    ['0a 1b 2c 3g 4e\n5f 60', 'line 1: "0a 1b 2c 3g 4e" is not hex'],
    ['0a 1g\n2c 3d', 'line 1: "0a 1g" is not hex'],
    ['0a 1b\noops\n2c', 'line 2: "oops" is not hex'],
    ['0000: 0a 1b zz 2c', 'line 1: "zz" is not hex'],
    ['0000: 0a 1b 2', 'line 1: truncated'],
    ['0000: 0a 1b\n0004: 2c', 'line 2: the bytes from 0x2 up to 0x4 are missing'],
    ['0000: 0a 1b\n0000: 2c', 'line 2: the address goes back'],
    ['00000000  00 00\n*\n', 'line 2: truncated'],
    ['00000000  00 00\n*\nffffffff0\n', 'over the limit on dump size'],
    ['00: XX XX', 'every one is XX'],
  ])('refuses %j', (text, message) => expect(() => hexOf(text)).toThrow(message));

  it.each([
    ['ab', 1_048_577, '1048576 bytes'],
    ['ab:', 3_000_000, '8388608 bytes of text'],
    ['\n', 400_001, '400000 lines'],
    ['0080: 00\n', 20_001, '20000 parts'],
  ])('refuses %j %i times over', (text, times, limit) => {
    expect(() => readDumpBlocks(`${text.repeat(times)}00`)).toThrow(`over the limit on dump size (${limit})`);
  });

  it('gives bytes or a CodecError, however it is damaged', () => {
    const samples = [ethtoolHex, i2cdump, sfputilRows].map(
      (print) => `${print(whole.subarray(0, 48), 0)}*\n00000100\n`,
    );
    const edit = fc.tuple(
      fc.nat(330),
      fc.nat(20),
      fc.oneof(fc.string(), fc.constantFrom('\n', '*\n', ' ', 'XX', 'ff')),
    );
    const damaged = fc
      .tuple(fc.constantFrom(...samples), fc.array(edit, { maxLength: 4 }))
      .map(([text, edits]) =>
        edits.reduce((now, [at, cut, add]) => now.slice(0, at) + add + now.slice(at + cut), text),
      );
    fc.assert(
      fc.property(fc.oneof(damaged, fc.string(), fc.uint8Array()), (input) => {
        try {
          return readDumpBytes(input).length > 0;
        } catch (error) {
          return error instanceof CodecError;
        }
      }),
      { ...RUNS, numRuns: 5 * RUNS.numRuns },
    );
  });
});
