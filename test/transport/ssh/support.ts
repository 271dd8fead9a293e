import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openSsh } from '../../../src/transport/ssh/index.js';
import { startSshd } from '../../support/sshd.js';
import { scratch } from '../contract.js';

export const HELLO = [{ argv: ['echo', 'hello'] }];
export const ANSWERED = [{ stdout: 'hello\n', stderr: '', code: 0 }];

/** A transport that is closed with the test, and sees no real home folder or agent. */
export function open(target, options) {
  const transport = openSsh(target, { env: {}, configFile: 'none', ...options });
  onTestFinished(() => transport.close());
  return transport;
}

export async function ownSshd(options = {}) {
  const sshd = await startSshd(options);
  onTestFinished(() => sshd.stop());
  return sshd;
}

export function fileWith(text, name = 'file') {
  const path = join(scratch(), name);
  writeFileSync(path, text);
  return path;
}

export async function listening(onSocket) {
  const sockets = [];
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.push(socket.on('error', () => {}));
    onSocket(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return { port: server.address().port, sockets };
}

/** A cable to an sshd that a test can cut, or make lose everything in silence. */
export async function relayTo(sshd) {
  const { port, sockets } = await listening((near) => {
    const far = connect({ port: sshd.port, host: '127.0.0.1', noDelay: true }).on('error', () => {});
    near.on('data', (chunk) => near.silent || far.write(chunk)).on('close', () => far.destroy());
    far.on('data', (chunk) => near.silent || near.write(chunk)).on('close', () => near.destroy());
  });
  return {
    options: { configFile: sshd.configFile, port, knownHostsFile: fileWith(`* ${sshd.hostKeys[0]}\n`) },
    sockets,
    cut: () => sockets.map((socket) => socket.destroy()),
    silence: () => sockets.map((socket) => Object.assign(socket, { silent: true })),
  };
}
