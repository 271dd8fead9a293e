import { identify } from './sff8024.js';

export const PAGE_BYTES = 128;

/** `lower` is bytes 0-127 at I2C address A0h, a number is that upper page, and `a2` is bytes 0-127 of an SFP's A2h. */
export type PageId = 'lower' | 'a2' | number;

/** A module's memory, 128 bytes a page. A page that was not captured is absent; one that was cut is short. */
export type ModuleImage = ReadonlyMap<PageId, Uint8Array>;

/** The page at this index of a memory laid out flat: upper page N at 128 + 128 N, or an SFP's A2h at 256. */
export function pageAtIndex(index: number, identifier: number): PageId | undefined {
  if (index < 2) return index === 0 ? 'lower' : 0;
  if (identify(identifier).spec !== 'SFF-8472') return index <= 256 ? index - 1 : undefined;
  return index === 2 ? 'a2' : undefined;
}

/** Where to read a page. */
export interface PageAddress {
  readonly id: PageId;
  /** Seven bits: 0x50 or 0x51. */
  readonly i2cAddress: number;
  readonly page: number;
  readonly offset: number;
}

export function pageAddress(id: PageId): PageAddress {
  const upper = typeof id === 'number';
  return { id, i2cAddress: id === 'a2' ? 0x51 : 0x50, page: upper ? id : 0, offset: upper ? PAGE_BYTES : 0 };
}
