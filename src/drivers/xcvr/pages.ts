import { type ModuleImage, PAGE_BYTES, type PageId } from './image.js';
import { hexByte } from './sff8024.js';

export function pageName(id: PageId): string {
  if (typeof id === 'number') return `page ${hexByte(id)}`;
  return id === 'a2' ? 'A2h' : 'the lower page';
}

/** `00` or `ff` if every byte is that, which is what a dead bus gives. */
export function blankAs(bytes: Uint8Array): '00' | 'ff' | undefined {
  const first = bytes[0];
  if (first !== 0 && first !== 0xff) return undefined;
  for (let at = 1; at < bytes.length; at++) if (bytes[at] !== first) return undefined;
  return first === 0 ? '00' : 'ff';
}

function sameBytes(a: Uint8Array, b: Uint8Array | undefined): boolean {
  if (a.length !== b?.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

/** Hands out the pages that can be trusted, and keeps account of those that cannot. */
export class Pages {
  private readonly mismatched: string[] = [];
  private summed = false;
  private readonly gaps: string[] = [];

  constructor(private readonly image: ModuleImage) {}

  /** `holds` says what is lost without it. */
  take(id: PageId, holds: string, mayBeZero = false): Uint8Array | undefined {
    const bytes = this.image.get(id);
    const problem = bytes ? this.problemWith(id, bytes, mayBeZero) : 'was not captured';
    if (!problem) return bytes;
    this.lack(`${pageName(id)} (${holds}) ${problem}`);
    return undefined;
  }

  private problemWith(id: PageId, bytes: Uint8Array, mayBeZero: boolean): string | undefined {
    if (bytes.length < PAGE_BYTES) return `is truncated after ${bytes.length} of ${PAGE_BYTES} bytes`;
    const blank = blankAs(bytes);
    if (blank === 'ff' || (blank && !mayBeZero)) return `is blank (all ${blank})`;
    // A module or driver that ignores the page select answers with the first page again.
    const first = id === 'a2' ? 'lower' : 0;
    return id !== 0 && sameBytes(bytes, this.image.get(first)) ? `only repeats ${pageName(first)}` : undefined;
  }

  lack(reason: string): void {
    this.gaps.push(reason);
  }

  /** The low byte of the sum of the bytes from `start` up to `end` must be `stored`. */
  checksum(name: string, page: Uint8Array, start: number, end: number, stored: number): void {
    let sum = 0;
    for (let at = start; at < end; at++) sum += page[at] as number;
    if (sum % 256 !== stored) this.mismatched.push(name);
    this.summed = true;
  }

  /** Absent if no page with a checksum was read. */
  get badChecksums(): string[] | undefined {
    return this.summed ? this.mismatched : undefined;
  }

  get partial(): string | undefined {
    return this.gaps.length > 0 ? this.gaps.join('; ') : undefined;
  }
}
