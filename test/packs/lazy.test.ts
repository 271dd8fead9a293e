import { expect, it, vi } from 'vitest';
import { openHost } from '../../src/index.js';
import { diag } from '../support/cli.js';

const loaded = vi.hoisted(() => vi.fn());
vi.mock('../../src/packs/load.js', () => {
  loaded();
  return { loadPacks: async () => ({}) };
});

it('loads the code for packs only when there is one', async () => {
  expect((await diag('sim', 'eth2/1/1', 'check')).code).toBe(0);
  await openHost('sim');
  expect(loaded).not.toHaveBeenCalled();
  await diag('sim', 'show', '--pack', 'any.yaml');
  expect(loaded).toHaveBeenCalledOnce();
});
