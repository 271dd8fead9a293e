import { type KeyPath, LayoutError, quoted, someOf } from './errors.js';
import { integerOfText } from './hex.js';

export function isMap(data: unknown): data is Record<string, unknown> {
  return typeof data === 'object' && data !== null && !Array.isArray(data);
}

const loosely = (word: string) => word.toLowerCase().replace(/[\s_-]/g, '');

export function choiceOf<T extends string>(word: unknown, choices: readonly T[]): T | undefined {
  if (choices.includes(word as T)) return word as T;
  return typeof word === 'string' ? choices.find((choice) => loosely(choice) === loosely(word)) : undefined;
}

/** One map of a definition, read key by key. `readOnly`, `read_only` and `Read-Only` are the same key. */
export class Keys {
  private readonly values = new Map<string, unknown>();
  private spellings?: Record<string, string>;

  constructor(
    data: unknown,
    readonly path: KeyPath,
    /** The field that this map defines, for messages. Empty for the layout itself. */
    readonly field: string,
    known: readonly string[],
  ) {
    if (!isMap(data)) this.fail(`expected keys and values, not ${quoted(data)}`);
    for (const typed of Object.keys(data)) {
      const key =
        choiceOf(typed, known) ?? this.fail(`unknown key ${quoted(typed)}; known: ${known.join(', ')}`, typed);
      if (this.has(key)) this.fail(`${key} is given twice`, typed);
      if (typed !== key) this.spellings = { ...this.spellings, [key]: typed };
      if (data[typed] !== undefined) this.values.set(key, data[typed]);
    }
  }

  pathTo(key: string, ...below: KeyPath): KeyPath {
    return [...this.path, this.spellings?.[key] ?? key, ...below];
  }

  fail(problem: string, key?: string, ...below: KeyPath): never {
    const message = this.field ? `field ${this.field}: ${problem}` : problem;
    throw new LayoutError(message, key === undefined ? this.path : this.pathTo(key, ...below));
  }

  has(key: string): boolean {
    return this.values.has(key);
  }

  get(key: string): unknown {
    return this.values.get(key);
  }

  /** Refuses those of `keys` that are given, since ignoring one would hide a mistake. */
  forbid(keys: readonly string[], why: string): void {
    for (const key of keys) if (this.values.has(key)) this.fail(`${key} ${why}`, key);
  }

  private typed<T>(key: string, expected: string, convert: (value: unknown) => T | undefined): T | undefined {
    const value = this.get(key);
    if (value === undefined) return undefined;
    return convert(value) ?? this.fail(`${key} must be ${expected}, not ${quoted(value)}`, key);
  }

  integer(key: string, least: number, most: number): number | undefined {
    if (!this.values.has(key)) return undefined;
    return this.typed(key, `a whole number from ${least} to ${most}`, (value) => {
      const number = typeof value === 'string' ? Number(integerOfText(value)) : value;
      return typeof number === 'number' && Number.isInteger(number) && number >= least && number <= most
        ? number
        : undefined;
    });
  }

  number(key: string): number | undefined {
    return this.typed(key, 'a number', (value) => {
      const number = typeof value === 'string' && value.trim() ? Number(value) : value;
      return typeof number === 'number' && Number.isFinite(number) ? number : undefined;
    });
  }

  flag(key: string): boolean | undefined {
    return this.typed(key, 'true or false', booleanOf);
  }

  text(key: string): string | undefined {
    if (this.get(key) === null) return undefined;
    return this.typed(key, 'text', (value) => (typeof value === 'object' ? undefined : String(value)));
  }

  choice<T extends string>(key: string, choices: readonly T[]): T | undefined {
    if (!this.values.has(key)) return undefined;
    return this.typed(key, `one of ${someOf(choices)}`, (value) => choiceOf(value, choices));
  }

  /** A single item counts as a list of one. */
  list(key: string): readonly unknown[] {
    const value = this.get(key) ?? [];
    return Array.isArray(value) ? value : [value];
  }
}

export function booleanOf(value: unknown): boolean | undefined {
  if (typeof value === 'object') return undefined;
  const word = String(value).trim().toLowerCase();
  if (['true', 'yes', 'on', '1'].includes(word)) return true;
  return ['false', 'no', 'off', '0'].includes(word) ? false : undefined;
}
