import { existsSync } from 'node:fs';
import { InputError } from '../../base/errors.js';
import { readBytes } from '../../base/files.js';
import { clip } from '../../base/text.js';
import { type Layout, readDumpBytes } from '../../codec/index.js';
import { type PageId, readDump } from '../../drivers/xcvr/index.js';
import { pageName } from '../../drivers/xcvr/pages.js';
import { blaming } from './layouts.js';

export interface Input {
  /** For messages. */
  readonly name: string;
  readonly data: string | Uint8Array;
}

export interface InputFlags {
  readonly binary?: boolean;
  readonly number?: boolean;
  readonly offset?: string;
  readonly port?: string;
}

/** `FILE`, `-`, or hex in one word or several. A file wins over hex that is spelled like its name. */
export function readInput(words: readonly string[]): Input {
  const [first = '-'] = words;
  const typed = words.join(' ');
  const isHex = /^[0-9a-fx\s:,_\\-]*$/i.test(typed) && first !== '-';
  if (words.length > 1 || (isHex && !existsSync(first))) {
    if (!isHex) throw new InputError(`give one file, or hex, not "${clip(typed, 80)}"`);
    // Commas, so that a long first word is not taken for an address.
    return { name: `"${clip(typed, 40)}"`, data: typed.includes('\n') ? typed : typed.trim().split(/\s+/).join(',') };
  }
  return { name: first === '-' ? 'standard input' : first, data: readBytes(first) };
}

function wholeNumber(text: string): bigint {
  const digits = text.trim().replaceAll('_', '');
  if (!/^(?:0x[0-9a-f]{1,5000}|0b[01]{1,5000}|\d{1,5000})$/i.test(digits)) {
    throw new InputError(`"${clip(digits, 40)}" is not a whole number such as 4096 or 0x1000`);
  }
  return BigInt(digits);
}

function allBytes({ data }: Input, layout: Layout, page: PageId | undefined, flags: InputFlags): Uint8Array {
  if (flags.number)
    return layout.fromNumber(wholeNumber(typeof data === 'string' ? data : Buffer.from(data).toString()));
  if (flags.binary && typeof data !== 'string') return data;
  if (page === undefined || flags.offset !== undefined) return readDumpBytes(data);
  // The map of a module's page takes that page from a whole module, or else the only page that there is.
  const image = readDump(data, flags.port);
  const bytes = image.get(page) ?? (image.size === 1 ? [...image.values()][0] : undefined);
  if (!bytes) throw new InputError(`it does not hold ${pageName(page)}`);
  return bytes;
}

/** The bytes from `--offset` on: at least enough for the layout. */
export function bytesFor(input: Input, layout: Layout, page: PageId | undefined, flags: InputFlags): Uint8Array {
  const offset = blaming('--offset', () => Number(wholeNumber(flags.offset ?? '0')));
  return blaming(input.name, () => {
    const bytes = allBytes(input, layout, page, flags).subarray(offset);
    if (bytes.length >= layout.size) return bytes;
    const from = offset > 0 ? ` from offset ${offset}` : '';
    const hint = /^0x[^,]*$/i.test(String(input.data)) ? '; for the value of a register, add --number' : '';
    throw new InputError(
      `truncated: ${layout.name} needs ${layout.size} bytes, and there are ${bytes.length}${from}${hint}`,
    );
  });
}
