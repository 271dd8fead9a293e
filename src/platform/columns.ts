import { messageOf } from '../base/errors.js';
import { INPUT_LIMITS } from '../base/limits.js';
import { clip } from '../base/text.js';
import type { KeyPath, YamlFile } from '../base/yaml-file.js';
import type { WordList } from './schema.js';
import { expandWords } from './word-list.js';

/** Stands for "no value" in a list. */
export const NONE = 'none';

/** Each port has about ten columns, and its pattern up to a few hundred lanes. */
const WORDS_PER_ITEM = 64;

/** Reads the lists of one platform file. Every error names the key that it is about. */
export class Lists {
  private wordsLeft = INPUT_LIMITS.platformItems * WORDS_PER_ITEM;

  constructor(readonly file: YamlFile) {}

  words(path: KeyPath, list: WordList | undefined): string[] {
    try {
      const words = expandWords([list ?? []].flat().join(' '));
      this.wordsLeft -= words.length;
      if (this.wordsLeft >= 0) return words;
    } catch (error) {
      throw this.file.errorAt(path, messageOf(error));
    }
    const limit = INPUT_LIMITS.platformItems * WORDS_PER_ITEM;
    throw this.file.errorAt(path, `over the limit on values in a platform file, with ranges written out (${limit})`);
  }

  number(path: KeyPath, word: string | undefined): number {
    if (/^(\d{1,9}|0x[\da-f]{1,7})$/i.test(word ?? '')) return Number(word);
    throw this.file.errorAt(path, `expected a whole number, not "${clip(word ?? NONE, 40)}"`);
  }

  /** A list of different numbers, such as lanes. */
  numbers(path: KeyPath, list: WordList | undefined): number[] {
    const words = this.words(path, list).filter((word) => word !== NONE);
    const unique = this.unique();
    return words.map((word) => unique(path, this.number(path, word)));
  }

  /** Makes a check that passes each value through, and refuses one that it has seen in the same `scope`. */
  unique(): <T extends string | number>(path: KeyPath, value: T, scope?: number) => T {
    const seen = new Set<string>();
    return (path, value, scope) => {
      const key = `${scope} ${value}`;
      if (seen.has(key)) throw this.file.errorAt(path, `${value} is given twice`);
      if (seen.add(key).size <= INPUT_LIMITS.platformItems) return value;
      throw this.file.errorAt(
        path,
        `over the limit on items in a platform file's list (${INPUT_LIMITS.platformItems})`,
      );
    };
  }

  /**
   * Turns a table whose rows each stand for several items into one record per item. The `lead` column names
   * the items. A shorter list is spread over them (a a b b), or, in the `repeating` columns, repeated (a b a b).
   */
  table<Key extends string>(
    section: string,
    rows: readonly Partial<Record<Key, WordList>>[],
    lead: NoInfer<Key>,
    repeating: readonly NoInfer<Key>[] = [],
  ): Item<Key>[] {
    const items: Item<Key>[] = [];
    rows.forEach((row, rowIndex) => {
      const columns = new Map<Key, string[]>();
      for (const key of Object.keys(row) as Key[]) columns.set(key, this.words([section, rowIndex, key], row[key]));
      const count = columns.get(lead)?.length ?? 0;
      for (const [key, { length }] of columns) {
        if (length === 0) throw this.file.errorAt([section, rowIndex, key], 'the list is empty');
        if (count % length === 0) continue;
        const message = `${length} values cannot be shared evenly among the ${count} in ${lead}`;
        throw this.file.errorAt([section, rowIndex, key], message);
      }
      const at = (key: Key): KeyPath => [section, rowIndex, key];
      for (let index = 0; index < count; index++) {
        const word = (key: Key): string | undefined => {
          const words = columns.get(key) ?? [];
          const found =
            words[repeating.includes(key) ? index % words.length : Math.floor((index * words.length) / count)];
          return found === NONE ? undefined : found;
        };
        const number = (key: Key): number => this.number(at(key), word(key));
        items.push({ at, word, number, optional: (key) => (word(key) === undefined ? undefined : number(key)) });
      }
      if (items.length > INPUT_LIMITS.platformItems) {
        throw this.file.errorAt(
          at(lead),
          `over the limit on ${section} in a platform file (${INPUT_LIMITS.platformItems})`,
        );
      }
    });
    return items;
  }
}

export interface Item<Key> {
  at(key: Key): KeyPath;
  word(key: Key): string | undefined;
  number(key: Key): number;
  optional(key: Key): number | undefined;
}
