import { execFileSync, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { describe, it } from 'vitest';
import { describeWith } from '../../support/needs.js';

const PATH = `${process.env.PATH}:/usr/sbin:/sbin`;

/** A new, empty network namespace. Removing it removes its interfaces. */
export function createNamespace() {
  const name = `diag-test-${randomBytes(4).toString('hex')}`;
  const options = { env: { ...process.env, PATH }, encoding: 'utf8', stdio: 'pipe' };
  const ip = (...args) => execFileSync('ip', ['-n', name, ...args], options);
  execFileSync('ip', ['netns', 'add', name], options);
  return {
    name,
    ip,
    /** Adds a veth pair, and brings up the ends that `up` names. */
    veth(near, far, up = [near, far]) {
      ip('link', 'add', 'name', near, 'type', 'veth', 'peer', 'name', far);
      for (const end of up) ip('link', 'set', 'dev', end, 'up');
    },
    run: (...argv) => spawnSync('ip', ['netns', 'exec', name, ...argv], options),
    remove: () => execFileSync('ip', ['netns', 'delete', name], options),
  };
}

function whyNoNamespaces() {
  try {
    const namespace = createNamespace();
    try {
      namespace.veth('a', 'b');
    } finally {
      namespace.remove();
    }
    return undefined;
  } catch (error) {
    return `needs network namespaces and veth: ${String(error.stderr || error.message).trim()}`;
  }
}

/** Root in a container often may not create namespaces. The suite then skips, and says why. */
export function describeWithNamespaces(needs, title, body) {
  describeWith(['root', 'ip', ...needs], title, () => {
    const reason = whyNoNamespaces();
    if (reason === undefined) return describe('in a network namespace', body);
    it('in a network namespace', ({ skip }) => {
      console.warn(`skipped "${title}": ${reason}`);
      skip(reason);
    });
  });
}
