export function hexOf(bytes: Uint8Array, separator = ''): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(separator);
}

/** `0a1b`, `0x0a1b`, `0a 1b` or `0a:1b`. Undefined for anything else. */
export function bytesOfHex(text: string): Uint8Array | undefined {
  const digits = text.replace(/\b0x|[\s:,_-]/gi, '');
  if (digits.length % 2 !== 0 || /[^0-9a-f]/i.test(digits)) return undefined;
  const bytes = new Uint8Array(digits.length / 2);
  for (let at = 0; at < bytes.length; at++) bytes[at] = Number.parseInt(digits.slice(2 * at, 2 * at + 2), 16);
  return bytes;
}

/** A whole number in decimal, `0x`, `0o` or `0b`, with an optional sign and underscores. */
export function integerOfText(text: string): bigint | undefined {
  const match = /^([+-]?)(0x[0-9a-f]+|0o[0-7]+|0b[01]+|\d+)$/i.exec(text.trim().replaceAll('_', ''));
  if (!match?.[2] || match[2].length > 5000) return undefined;
  return match[1] === '-' ? -BigInt(match[2]) : BigInt(match[2]);
}
