import { InputError } from '../../base/errors.js';
import { clip, nearest } from '../../base/text.js';
import type { KeyPath } from '../../base/yaml-file.js';
import type { Where } from '../fleet.js';

/** A value in a YAML or JSON inventory, which knows where it stands. Checked by hand: zod would double the start-up. */
export class Value {
  constructor(
    readonly data: unknown,
    private readonly placeOf: (path: KeyPath) => string,
    readonly path: KeyPath = [],
  ) {}

  get where(): Where {
    return { toString: () => this.placeOf(this.path) };
  }

  get isAbsent(): boolean {
    return this.data === undefined || this.data === null;
  }

  get isMap(): boolean {
    return !this.isAbsent && typeof this.data === 'object' && !Array.isArray(this.data);
  }

  refuse(why: string): never {
    const key = this.path.findLast((step) => typeof step === 'string');
    throw new InputError(`${this.where}: ${key === undefined ? '' : `${clip(key, 80)}: `}${why}`);
  }

  get(key: string): Value {
    const found = this.isMap && Object.hasOwn(this.data as object, key);
    return new Value(found ? (this.data as Record<string, unknown>)[key] : undefined, this.placeOf, [
      ...this.path,
      key,
    ]);
  }

  entries(): [string, Value][] {
    if (this.isAbsent) return [];
    if (!this.isMap) this.refuse('expected a map of keys');
    return Object.keys(this.data as object).map((key) => [key, this.get(key)]);
  }

  /** Refuses any other key. */
  only(...keys: string[]): this {
    for (const [key, value] of this.entries()) {
      if (!keys.includes(key)) value.refuse(`unknown key; nearest: ${nearest(key, keys, 3)}`);
    }
    return this;
  }

  /** A value that is no list is a list of one. */
  items(): Value[] {
    if (!Array.isArray(this.data)) return this.isAbsent ? [] : [this];
    return this.data.map((item, at) => new Value(item, this.placeOf, [...this.path, at]));
  }

  text(): string {
    if (this.isAbsent || `${typeof this.data === 'object' ? 'x' : this.data}`.trim() === '')
      this.refuse('it is missing');
    if (Array.isArray(this.data)) this.refuse("expected text, not a list; put a range in quotes, as in '[1-4]'");
    if (this.isMap) this.refuse('expected text, not a map; put it in quotes if it begins with {');
    return `${this.data}`.trim();
  }
}
