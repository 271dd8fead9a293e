import type { Subcommand } from './io.js';

/** Each is loaded only when it is run. */
export const SUBCOMMANDS: Readonly<Record<string, () => Promise<Subcommand>>> = {
  snapshot: async () => (await import('./snapshot.js')).snapshot,
  decode: async () => (await import('./decode.js')).decode,
  encode: async () => (await import('./encode.js')).encode,
  diff: async () => (await import('./diff.js')).diff,
  sweep: async () => (await import('./sweep.js')).sweep,
  'sweep merge': async () => (await import('./fleet/merge.js')).merge,
  worker: async () => (await import('./worker.js')).worker,
  platform: async () => (await import('./platform.js')).platform,
  completion: async () => (await import('./completion.js')).completion,
  'sim serve': async () => (await import('./sim-serve.js')).simServe,
  'sim faults': async () => (await import('./sim-faults.js')).simFaults,
};
