import { createServer, type Server } from 'node:net';
import type * as ssh2 from 'ssh2';
import { failed } from '../personality.js';
import type { Simulator } from '../simulator.js';
import { finish, NO_SHELL, serveExec } from './session.js';

export interface SshServer {
  readonly server: Server;
  /** `TYPE BASE64`. */
  readonly hostKey: string;
  /** The one private key that may log in. */
  readonly clientKey: string;
  readonly counts: { connections: number; execChannels: number; batches: number };
}

function newKey(utils: typeof ssh2.utils): { text: string; key: ssh2.ParsedKey } {
  for (;;) {
    // ssh2 writes a key that it cannot read when the first byte happens to be zero.
    const text = utils.generateKeyPairSync('ed25519').private;
    const key = utils.parseKey(text);
    if (!(key instanceof Error)) return { text, key };
  }
}

function authenticate(context: ssh2.AuthContext, allowed: ssh2.ParsedKey): void {
  const known = context.method === 'publickey' && context.key.data.equals(allowed.getPublicSSH());
  // Without a signature, the client only asks whether the key would do.
  const proven = known && (!context.signature || allowed.verify(context.blob ?? '', context.signature) === true);
  if (proven) context.accept();
  else context.reject(['publickey']);
}

/** An SSH server, not yet listening, that lets one new key in and answers from the simulator. */
export async function createSshServer(simulator: Simulator): Promise<SshServer> {
  const { Server: Protocol, utils } = (await import('ssh2')).default;
  const [host, client] = [newKey(utils), newKey(utils)];
  const counts = { connections: 0, execChannels: 0, batches: 0 };
  const protocol = new Protocol({ hostKeys: [host.text] }, (connection) => {
    counts.connections++;
    connection.on('error', () => connection.end());
    connection.on('authentication', (context) => authenticate(context, client.key));
    connection.on('session', (accept) => {
      const session = accept();
      session.on('shell', (open) => finish(open(), failed(NO_SHELL, 2)));
      session.on('exec', (open, _refuse, { command }) => {
        counts.execChannels++;
        serveExec(simulator, command, open(), () => counts.batches++);
      });
    });
  });
  return {
    server: createServer({ noDelay: true }, (socket) => protocol.injectSocket(socket)),
    hostKey: `${host.key.type} ${host.key.getPublicSSH().toString('base64')}`,
    clientKey: client.text,
    counts,
  };
}
