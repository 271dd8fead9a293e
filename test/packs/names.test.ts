import { expect, it } from 'vitest';
import { SUBCOMMANDS } from '../../src/cli/subcommands.js';
import { DEVICE_ROOTS } from '../../src/cli/target.js';
import { VERBS } from '../../src/cli/verbs/index.js';
import { FIRST_WORDS, VERB_WORDS } from '../../src/packs/names.js';

it("keeps the command line's own words from packs, whose nodes and commands they would hide", () => {
  expect(VERB_WORDS).toEqual(expect.arrayContaining(Object.keys(VERBS)));
  const first = [...DEVICE_ROOTS, ...Object.keys(SUBCOMMANDS).map((name) => name.split(' ')[0])];
  expect(FIRST_WORDS).toEqual(expect.arrayContaining(first));
});
