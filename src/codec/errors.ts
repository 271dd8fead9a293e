export type KeyPath = readonly (string | number)[];

/** A layout that cannot be right, refused when it is defined. */
export class LayoutError extends Error {
  override readonly name = 'LayoutError';
  /** The keys that lead to the mistake in the definition, so that a caller can name the file and line. */
  readonly path: (string | number)[];

  constructor(message: string, path: KeyPath) {
    super(message);
    this.path = [...path];
  }
}

/** A value, buffer or dump that cannot be used. */
export class CodecError extends Error {
  override readonly name = 'CodecError';

  constructor(
    problem: string,
    /** The path of the field at fault, such as `lanes[2].power`. */
    readonly field?: string,
  ) {
    super(field ? `field ${field}: ${problem}` : problem);
  }
}

/** Any value, short enough for a message. */
export function quoted(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'object' && value !== null) return 'an object';
  const text = typeof value === 'string' ? JSON.stringify(value.slice(0, 80)) : String(value);
  return text.length > 60 ? `${text.slice(0, 59)}…` : text;
}

export function someOf(names: Iterable<string>): string {
  const all = [...names];
  return all.slice(0, 24).join(', ') + (all.length > 24 ? ', …' : '');
}

export function messageOf(error: unknown): string {
  return (error as Error).message;
}
