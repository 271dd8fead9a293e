import { join } from 'node:path';
import { expect, it } from 'vitest';
import { typeErrorsIn } from '../support/compile.js';

it('infers the types of values from a definition', () => {
  expect(typeErrorsIn([join(import.meta.dirname, 'inferred-types.ts')])).toEqual([]);
});
