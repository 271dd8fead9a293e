import { printable } from '../../base/text.js';

/** What JSON has no form for goes as text: bytes in hex, and wide integers and infinities in decimal. */
function plain(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key];
  if (original instanceof Uint8Array) return Buffer.from(original).toString('hex');
  return typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value)) ? String(value) : value;
}

export function jsonOf(result: object): string {
  const json = JSON.stringify({ schema: 1, ...result }, plain, 2);
  // JSON leaves some characters that drive a terminal as they are.
  const escaped = (char: string) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${json.replace(/[\u007f-\uffff]/g, (char) => (printable(char) === char ? char : escaped(char)))}\n`;
}
