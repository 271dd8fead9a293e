import { quoted } from './errors.js';
import type { Keys } from './keys.js';

interface Placed {
  readonly name: string;
  readonly keys: Keys;
  readonly elements: readonly (readonly number[])[];
}

const MOST_FIELDS_ON_A_BIT = 8;

/** Refuses fields that share a bit unless one of them declares it. Returns the names of those that do share. */
export function checkOverlaps(fields: readonly Placed[], size: number): Set<string> {
  const declared = new Map(fields.map(({ name, keys }) => [name, new Set(keys.list('overlaps'))]));
  for (const { name, keys } of fields) {
    for (const other of declared.get(name) ?? []) {
      if (!declared.has(other as string))
        keys.fail(`overlaps ${quoted(other)}, which is no field beside it`, 'overlaps');
    }
    // A path such as `a.b` must lead to one field only.
    const outer = /^(.+?)[.[]/.exec(name)?.[1];
    if (outer !== undefined && declared.has(outer)) keys.fail(`duplicate name: it reads as a part of ${outer}`);
  }

  const sharing = new Set<string>();
  const owners = new Array<readonly Placed[] | undefined>(8 * size);
  for (const field of fields) {
    const alone = [field];
    for (const places of field.elements) {
      for (let at = 0; at < places.length; at++) {
        const place = places[at] as number;
        const earlier = owners[place];
        owners[place] = earlier ? [...earlier, field] : alone;
        if (!earlier) continue;
        if (earlier.length >= MOST_FIELDS_ON_A_BIT) {
          field.keys.fail(`over the limit on fields that share one bit (${MOST_FIELDS_ON_A_BIT})`);
        }
        for (const { name } of earlier) {
          if (name === field.name) field.keys.fail('overlaps itself; check its ranges and stride');
          if (!declared.get(field.name)?.has(name) && !declared.get(name)?.has(field.name)) {
            field.keys.fail(`overlaps ${name}; if that is meant, add "overlaps: ${name}"`);
          }
          sharing.add(name).add(field.name);
        }
      }
    }
  }
  return sharing;
}
