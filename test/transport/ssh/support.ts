import { onTestFinished } from 'vitest';
import { openSsh } from '../../../src/transport/ssh/index.js';

/** A transport that is closed with the test, and sees no real home folder or agent. */
export function open(target, options) {
  const transport = openSsh(target, { env: {}, ...options });
  onTestFinished(() => transport.close());
  return transport;
}
