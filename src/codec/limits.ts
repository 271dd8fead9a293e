/** The most that one layout or dump may hold. Array elements and union cases each count. */
export const CODEC_LIMITS = {
  layoutBytes: 65_536,
  fields: 20_000,
  fieldBits: 2_097_152,
  nesting: 16,
  integerBits: 4096,
  dumpBytes: 1_048_576,
  dumpTextLength: 8_388_608,
  dumpLines: 400_000,
  dumpParts: 20_000,
} as const;

/** Counts the work in one layout as it is done, since a short definition can multiply out to a huge one. */
export class Budget {
  private fields = 0;
  private bits = 0;

  spend(fields: number, bits: number, where: { fail(problem: string): never }): void {
    this.fields += fields;
    this.bits += bits;
    if (this.fields > CODEC_LIMITS.fields) where.fail(`over the limit on fields in a layout (${CODEC_LIMITS.fields})`);
    if (this.bits > CODEC_LIMITS.fieldBits) {
      where.fail(`over the limit on bits in all fields of a layout (${CODEC_LIMITS.fieldBits})`);
    }
  }
}
