/** Adjacent bits of one byte, which are also adjacent in the value. */
export interface Piece {
  readonly byte: number;
  /** Where it starts in the byte. */
  readonly shift: number;
  /** Where it starts in the value. */
  readonly at: number;
  width: number;
}

/** A field's bits before they have a meaning: a number up to 53 bits, a bigint, or bytes. */
export type Raw = number | bigint | Uint8Array;

export type RawForm = 'number' | 'bigint' | 'bytes';

/** Unlike `instanceof`, true also of bytes from another realm, such as a test runner's sandbox. */
export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array';
}

function piecesOf(places: readonly number[], form: RawForm): Piece[] {
  const pieces: Piece[] = [];
  let last: Piece | undefined;
  for (let at = 0; at < places.length; at++) {
    const place = places[at] as number;
    const startsByte = (place & 7) === 0 || (form === 'bytes' && (at & 7) === 0);
    if (last && !startsByte && place === 8 * last.byte + last.shift + last.width) last.width++;
    else {
      last = { byte: place >> 3, shift: place & 7, at, width: 1 };
      pieces.push(last);
    }
  }
  return pieces;
}

/** Bits of a buffer that together hold one raw value. */
export interface Slot {
  readonly form: RawForm;
  readonly width: number;
  readonly pieces: readonly Piece[];
}

export function slotOf(places: readonly number[], form: RawForm): Slot {
  return { form, width: places.length, pieces: piecesOf(places, form) };
}

function take(piece: Piece, bytes: Uint8Array, offset: number): number {
  return ((bytes[offset + piece.byte] as number) >> piece.shift) & ((1 << piece.width) - 1);
}

export function readRaw({ form, width, pieces }: Slot, bytes: Uint8Array, offset: number): Raw {
  if (form === 'number') {
    let raw = 0;
    for (const piece of pieces) raw += take(piece, bytes, offset) * 2 ** piece.at;
    return raw;
  }
  if (form === 'bigint') {
    let raw = 0n;
    for (const piece of pieces) raw |= BigInt(take(piece, bytes, offset)) << BigInt(piece.at);
    return raw;
  }
  const raw = new Uint8Array(Math.ceil(width / 8));
  for (const piece of pieces) {
    raw[piece.at >> 3] = (raw[piece.at >> 3] as number) | (take(piece, bytes, offset) << (piece.at & 7));
  }
  return raw;
}

export function writeRaw({ pieces }: Slot, raw: Raw, bytes: Uint8Array, offset: number): void {
  for (const { byte, shift, at, width } of pieces) {
    let bits: number;
    if (typeof raw === 'number') bits = Math.floor(raw / 2 ** at) % 256;
    else if (typeof raw === 'bigint') bits = Number(BigInt.asUintN(8, raw >> BigInt(at)));
    else bits = (raw[at >> 3] ?? 0) >> (at & 7);
    const mask = ((1 << width) - 1) << shift;
    bytes[offset + byte] = ((bytes[offset + byte] as number) & ~mask) | ((bits << shift) & mask);
  }
}
