import { expect, it } from 'vitest';
import { read } from '../../src/base/reading.js';
import { given, together } from '../../src/schema/needs.js';
import { ReadingStore } from '../../src/schema/store.js';

it('gives a reading that a check both needs and has among its shared uses', async () => {
  const [state, module] = ['up', 'lit'].map((value) => given(() => read(value)));
  const { value } = await new ReadingStore().read(together({ state }, { state, module }), {});
  expect([value.state, value.module]).toEqual(['up', 'lit']);
});
