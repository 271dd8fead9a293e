import type { Evidence } from '../../base/reading.js';
import type { Module } from '../../readings/module.js';
import type { Runner } from '../../transport/runner.js';
import { decodeModule, type PageId, pagesCalledFor } from '../xcvr/index.js';
import { type Range, readRanges } from './read-reg.js';

type Spec = NonNullable<Module['spec']>;

export interface Memory {
  /** Its latched flags were not read, and all show as clear. */
  readonly module: Module;
  readonly evidence: readonly Evidence[];
}

const PAGE_BYTES = 128;
const bytes = (first: number, last: number, page?: number): Range => ({
  page,
  offset: first,
  length: last - first + 1,
});

// The gaps between these ranges hold the latched flags. Reading one would clear it before qsfp_service saw it.
const LOWER: Readonly<Record<Spec, readonly Range[]>> = {
  'SFF-8472': [bytes(0, 127)],
  'SFF-8636': [bytes(0, 2), bytes(22, 127)],
  CMIS: [bytes(0, 3), bytes(14, 127)],
};
const IDENTITY = bytes(128, 223, 0);
const UNPAGED = [bytes(128, 223)];
const PAGED: Readonly<Record<Spec, readonly Range[]>> = {
  'SFF-8472': [],
  'SFF-8636': [IDENTITY, bytes(128, 199, 3)],
  CMIS: [
    IDENTITY,
    bytes(128, 255, 0x01),
    bytes(128, 255, 0x02),
    bytes(128, 130, 0x10),
    bytes(128, 131, 0x11),
    bytes(154, 213, 0x11),
  ],
};

/** Selecting a page writes byte 127, which in a memory without pages may be plain EEPROM. */
function upperRanges(spec: Spec, paged: boolean): readonly Range[] {
  return paged || spec === 'SFF-8472' ? PAGED[spec] : UNPAGED;
}

/** Collects ranges into pages. A page is dropped if any range of it is missing. */
class PageReader {
  readonly image = new Map<PageId, Uint8Array>();
  readonly evidence: Evidence[] = [];
  silent = false;
  problem: string | undefined;

  constructor(
    private readonly runner: Runner,
    private readonly id: number,
  ) {}

  async read(ranges: readonly Range[]): Promise<void> {
    const readings = await readRanges(this.runner, this.id, ranges);
    const lost: PageId[] = [];
    readings.forEach((reading, index) => {
      const { page = 0, offset } = ranges[index] as Range;
      const id = offset < PAGE_BYTES ? 'lower' : page;
      this.evidence.push(...reading.evidence);
      if (reading.status !== 'READ') this.problem ??= reading.reason;
      else if (!reading.value) this.silent = true;
      if (reading.status === 'READ' && reading.value) this.place(id, offset, reading.value);
      else lost.push(id);
    });
    for (const id of lost) this.image.delete(id);
  }

  private place(id: PageId, offset: number, values: Uint8Array): void {
    // The gaps of a page that reads all ff are ff too, so that it is still seen to be blank.
    const page =
      this.image.get(id) ?? Buffer.allocUnsafe(PAGE_BYTES).fill(values.every((byte) => byte === 255) ? 255 : 0);
    page.set(values, offset % PAGE_BYTES);
    this.image.set(id, page);
  }
}

/** Decodes a module's own memory. Where `paged` is not known, the lower page is asked first. */
export async function readMemory(runner: Runner, id: number, spec: Spec, paged: boolean | undefined): Promise<Memory> {
  const reader = new PageReader(runner, id);
  await reader.read(paged === undefined ? LOWER[spec] : [...LOWER[spec], ...upperRanges(spec, paged)]);
  const { image, evidence } = reader;
  const lower = image.get('lower');
  if (!lower) {
    const why = reader.silent ? { busFault: 'it does not answer on its bus' } : { partial: reader.problem };
    return { module: { present: true, ...why }, evidence };
  }
  const pageCount = paged === undefined ? pagesCalledFor(lower).length : 0;
  if (pageCount > 0) await reader.read(upperRanges(spec, pageCount > 1));
  const module = decodeModule(image);
  // An SFP keeps its monitors and limits at a second address, which qsfp_service does not read for others.
  const partial = reader.problem ?? (module.spec === 'SFF-8472' ? undefined : module.partial);
  return { module: partial === module.partial ? module : { ...module, partial }, evidence };
}
