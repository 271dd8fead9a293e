/** JSON that is safe to print: the controls that JSON leaves as they are could still drive a terminal. */
export function jsonText(value: unknown, indent = 2): string {
  const escaped = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${JSON.stringify(value, null, indent).replace(/[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g, escaped)}\n`;
}
