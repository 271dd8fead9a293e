import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import ssh2 from 'ssh2';
import { onTestFinished } from 'vitest';
import { scratch } from '../transport/contract.js';

/** Ends a session as a server should. */
export function finish(channel, text, code = 0) {
  channel.write(text, () => {
    channel.exit(code);
    channel.end();
  });
}

/**
 * An SSH server on localhost that has no shell and runs no program. `answer(line, channel, socket)` gives the text to
 * print, or nothing to handle the session itself. The host is `switch` in `configFile`.
 */
export async function startCliServer(answer, { mostSessions = 10 } = {}) {
  const dir = scratch();
  const hostKey = ssh2.utils.generateKeyPairSync('ecdsa', { bits: 256 });
  const seen = { lines: [], connections: 0, terminals: 0 };
  const sockets = [];
  const protocol = new ssh2.Server({ hostKeys: [hostKey.private] }, (connection) => {
    const socket = sockets.at(-1);
    let open = 0;
    seen.connections++;
    connection.on('error', () => {});
    connection.on('authentication', (context) => context.accept());
    connection.on('session', (accept, reject) => {
      if (open >= mostSessions) return reject();
      open++;
      const session = accept();
      for (const event of ['pty', 'shell']) session.on(event, () => seen.terminals++);
      session.on('exec', (start, _refuse, { command }) => {
        const channel = start().on('error', () => {});
        channel.resume().on('close', () => open--);
        seen.lines.push(command);
        const text = answer(command, channel, socket);
        if (typeof text === 'string') finish(channel, text);
      });
    });
  });
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.push(socket.on('error', () => {}));
    protocol.injectSocket(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  const { port } = server.address();
  const [configFile, knownHosts, identity] = ['config', 'known_hosts', 'key'].map((name) => join(dir, name));
  writeFileSync(identity, ssh2.utils.generateKeyPairSync('ecdsa', { bits: 256 }).private, { mode: 0o600 });
  writeFileSync(knownHosts, `[127.0.0.1]:${port} ${hostKey.public}\n`);
  const config = [
    'Host switch',
    'HostName 127.0.0.1',
    `Port ${port}`,
    'User admin',
    `UserKnownHostsFile ${knownHosts}`,
  ];
  writeFileSync(
    configFile,
    [...config, `IdentityFile ${identity}`, 'IdentitiesOnly yes', 'IdentityAgent none'].join('\n'),
  );
  return { configFile, seen };
}
