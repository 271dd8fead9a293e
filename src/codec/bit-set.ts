import { CodecError, quoted } from './errors.js';

/** A fixed number of flags, such as one for each lane. Immutable. Iterating gives the indexes that are set. */
export class BitSet implements Iterable<number> {
  constructor(
    readonly length: number,
    /** Index N is bit N. */
    readonly value: bigint = 0n,
  ) {
    if (!Number.isSafeInteger(length) || length < 0 || value >> BigInt(length) !== 0n) {
      throw new CodecError(`${quoted(value)} does not fit a set of ${length} bits`);
    }
  }

  static of(length: number, indexes: Iterable<number>): BitSet {
    let set = new BitSet(length);
    for (const index of indexes) set = set.with(index, true);
    return set;
  }

  private bit(index: number): bigint {
    if (!Number.isInteger(index) || index < 0 || index >= this.length) {
      throw new CodecError(`index ${quoted(index)} is outside 0 to ${this.length - 1}`);
    }
    return 1n << BigInt(index);
  }

  has(index: number): boolean {
    return (this.value & this.bit(index)) !== 0n;
  }

  with(index: number, on: boolean): BitSet {
    return new BitSet(this.length, on ? this.value | this.bit(index) : this.value & ~this.bit(index));
  }

  /** Indexes `start` up to but not including `end`, renumbered from 0. */
  slice(start = 0, end: number = this.length): BitSet {
    if (!Number.isInteger(start) || !Number.isInteger(end) || start < 0 || end < start || end > this.length) {
      throw new CodecError(`slice ${start} to ${end} is outside a set of ${this.length} bits`);
    }
    return new BitSet(end - start, BigInt.asUintN(end - start, this.value >> BigInt(start)));
  }

  /** How many are set. */
  count(): number {
    return this.value.toString(2).replaceAll('0', '').length;
  }

  *[Symbol.iterator](): Iterator<number> {
    const digits = this.value.toString(2);
    for (let index = 0; index < digits.length; index++) {
      if (digits[digits.length - 1 - index] === '1') yield index;
    }
  }

  toJSON(): number[] {
    return [...this];
  }

  toString(): string {
    return `{${[...this].join(',')}}`;
  }
}
