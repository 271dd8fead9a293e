import { join } from 'node:path';
import { expect, it } from 'vitest';
import { typeErrorsIn } from '../support/compile.js';

it('a misspelt reading or check does not compile, and the toy layer and OS do', () => {
  const files = ['misspellings.ts', 'toy-os/index.ts', 'tunnel-layer/index.ts', 'tunnel-layer/reading.ts'];
  expect(
    typeErrorsIn(
      files.map((file) => join(import.meta.dirname, file)),
      ['node'],
    ),
  ).toEqual([]);
});
