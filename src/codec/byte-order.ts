// A "place" is where a bit lies in memory: 8 * byte + bit, with bit 0 the byte's least significant.

export const QUIRKS = ['LITTLE_ENDIAN', 'LSW32_IS_FIRST', 'MSB_ON_THE_RIGHT'] as const;

/** The three departures from big-endian that Linux `lib/packing` knows. */
export type Quirk = (typeof QUIRKS)[number];

export type ByteOrder = readonly Quirk[];

export const BYTE_ORDERS: Readonly<Record<'big' | 'little', ByteOrder>> = {
  big: [],
  little: ['LITTLE_ENDIAN', 'LSW32_IS_FIRST'],
};

/** Adds to `places` those of `width` bits, from bit `lowest` up, of a number that fills `size` bytes at `start`. */
export function addPlaces(
  places: number[],
  lowest: number,
  width: number,
  start: number,
  size: number,
  order: ByteOrder,
): number[] {
  const littleEndian = order.includes('LITTLE_ENDIAN');
  const lowWordFirst = order.includes('LSW32_IS_FIRST');
  const mirror = order.includes('MSB_ON_THE_RIGHT') ? 7 : 0;
  for (let bit = lowest; bit < lowest + width; ) {
    const byte = bit >> 3;
    const wordStart = byte & ~3;
    // Only the most significant word can be short.
    const wordSize = Math.min(4, size - wordStart);
    const wordAddress = lowWordFirst ? wordStart : size - wordStart - wordSize;
    const first = 8 * (start + wordAddress + (littleEndian ? byte & 3 : wordSize - 1 - (byte & 3)));
    for (const end = Math.min(lowest + width, 8 * byte + 8); bit < end; bit++)
      places.push(first + ((bit & 7) ^ mirror));
  }
  return places;
}

/** The place of every bit of a number that fills `size` bytes, least significant first. */
export function placesOf(size: number, order: ByteOrder): number[] {
  return addPlaces([], 0, 8 * size, 0, size, order);
}

/** The inverse of `placesOf`: for each place, which bit of the number lies there. */
export function bitsByPlace(size: number, order: ByteOrder): number[] {
  const bits = new Array<number>(8 * size);
  for (const [bit, place] of placesOf(size, order).entries()) bits[place] = bit;
  return bits;
}

/** A value's places in groups of eight. Sorted by address if each group is one byte of memory. */
export function bytesIn(places: readonly number[]): { bytes: number[][]; whole: boolean } {
  const bytes: number[][] = [];
  for (let at = 0; at < places.length; at += 8) bytes.push(places.slice(at, at + 8));
  const address = (byte: number[]) => (byte[0] ?? 0) >> 3;
  const whole = bytes.every((byte) => byte.length === 8 && byte.every((place) => place >> 3 === address(byte)));
  return { bytes: whole ? bytes.sort((a, b) => address(a) - address(b)) : bytes.reverse(), whole };
}
