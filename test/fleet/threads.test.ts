import { Worker } from 'node:worker_threads';
import { expect, it } from 'vitest';
import { LocalChecker } from '../../src/fleet/checker.js';
import { ThreadedChecker, threadsFor } from '../../src/fleet/threads.js';
import { diag } from '../support/cli.js';
import { byHost, smallFleet } from './support.js';

it('gives the same results on threads as without them', async () => {
  const args = ['sweep', ...smallFleet({ size: 70, fault_rate: 0.3, expect: 'up' }), '--json'];
  const verdicts = ({ json }) =>
    Object.values(byHost(json))
      .map(({ host, status, rootCauses, counts }) => JSON.stringify([host, status, rootCauses, counts]))
      .sort();
  // -v keeps a sweep on one thread.
  expect(verdicts(await diag(...args))).toEqual(verdicts(await diag(...args, '-v')));
});

it('starts no thread for SSH hosts, or for a few simulators', () => {
  const hosts = (count, target) => Array.from({ length: count }, (_, at) => ({ name: `h${at}`, target }));
  expect([threadsFor(hosts(500)), threadsFor(hosts(63, 'sim'))]).toEqual([0, 0]);
});

it('checks the hosts of a thread that dies on the main one', async () => {
  const dying = new Worker("require('node:worker_threads').parentPort.on('message', () => process.exit(1))", {
    eval: true,
  });
  const here = new LocalChecker({ path: '', deadlineMs: 60_000, retries: 0, loginFailures: 3 }, {});
  const checker = new ThreadedChecker([dying], here);
  const { signal } = new AbortController();
  const outcomes = await Promise.all(
    ['a', 'b', 'c'].map((name) => checker.check({ name, target: 'sim:server' }, signal)),
  );
  expect(outcomes.map(({ entry }) => `${entry.host} ${entry.status}`)).toEqual(['a OK', 'b OK', 'c OK']);
  await checker.close();
});
