import { expect, it } from 'vitest';
import { decodeText } from '../../src/base/files.js';

it('reads text as people save it', () => {
  const utf16 = Buffer.from('\ufeffa\r\nb\r', 'utf16le');
  for (const bytes of [Buffer.from('\ufeffa\r\nb\r'), utf16, Buffer.from(utf16).swap16()])
    expect(decodeText(bytes)).toBe('a\nb\n');
});

it('keeps a CRLF whole wherever it falls in a long text', () => {
  for (const lead of ['', 'x'])
    expect(decodeText(Buffer.from(lead + '\r\n'.repeat(100_000)))).toBe(lead + '\n'.repeat(100_000));
});
