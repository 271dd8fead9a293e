import { once } from 'node:events';
import { lstatSync, mkdirSync, mkdtempSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import type { AddressInfo, Server, Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { atExit } from '../../base/at-exit.js';
import { DiagError, InputError, messageOf } from '../../base/errors.js';
import { fileError } from '../../base/files.js';
import type { Simulator } from '../simulator.js';
import { createBcmShellServer } from './bcm-shell.js';
import { createSshServer } from './ssh-server.js';

const LOOPBACK = '127.0.0.1';
const USER = 'admin';

export interface ServeOptions {
  /** Any free port by default. */
  readonly port?: number;
  /** Where the client's files go. A new temporary folder by default. */
  readonly dir?: string;
}

export interface Served {
  /** The simulated switch's name, which `configFile` leads to the server. */
  readonly host: string;
  readonly address: string;
  readonly port: number;
  readonly user: string;
  /** Put it first on the PATH, for `bcm_shell`. */
  readonly dir: string;
  readonly key: string;
  readonly knownHosts: string;
  readonly configFile: string;
  readonly bcmShell: string;
  /** A batch is one round trip. Batches share an exec channel. */
  readonly counts: Readonly<Record<'connections' | 'execChannels' | 'batches', number>>;
  /** Drops every client and removes the files. */
  close(): Promise<void>;
}

async function listen(server: Server, port: number, undo: (() => void)[]): Promise<number> {
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
  undo.push(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const why = (error as NodeJS.ErrnoException).code === 'EADDRINUSE' ? 'it is in use' : messageOf(error);
    throw new InputError(`cannot listen on port ${port}: ${why}; leave out --port to take a free one`);
  }
  return (server.address() as AddressInfo).port;
}

function makeFolder(wanted: string | undefined, undo: (() => void)[]): string {
  // The folder goes on the PATH and into an ssh config, and neither can quote these.
  if (/[:\n]|\$\{/.test(resolve(wanted ?? tmpdir()))) {
    throw new InputError(`${resolve(wanted ?? tmpdir())}: give --dir a folder without ":" or "\${" in its path`);
  }
  const dir = wanted === undefined ? mkdtempSync(join(tmpdir(), 'diag-sim-')) : resolve(wanted);
  if (wanted === undefined || mkdirSync(dir, { recursive: true, mode: 0o700 })) undo.push(() => rmdirSync(dir));
  return dir;
}

function configText(port: number, key: string, knownHosts: string): string {
  const quoted = (path: string) => `"${path.replace(/["\\]/g, '\\$&').replaceAll('%', '%%')}"`;
  return `Host *
  HostName ${LOOPBACK}
  Port ${port}
  User ${USER}
  IdentityFile ${quoted(key)}
  IdentitiesOnly yes
  IdentityAgent none
  UserKnownHostsFile ${quoted(knownHosts)}
  GlobalKnownHostsFile /dev/null
`;
}

/** Serves a simulated switch over SSH on loopback, and writes the files that a client needs. */
export async function serveSimulator(simulator: Simulator, options: ServeOptions = {}): Promise<Served> {
  const ssh = await createSshServer(simulator);
  const bcm = createBcmShellServer(simulator);
  const undo: (() => void)[] = [atExit(cleanUp)];

  function cleanUp(): void {
    for (const step of undo.splice(0).reverse()) {
      try {
        step();
      } catch {
        // A folder that someone has put other files in stays.
      }
    }
  }

  try {
    const port = await listen(ssh.server, options.port ?? 0, undo);
    const bcmPort = await listen(bcm.server, 0, undo);
    const dir = makeFolder(options.dir, undo);
    const write = (name: string, text: string, mode = 0o600) => {
      const path = join(dir, name);
      if (lstatSync(path, { throwIfNoEntry: false })) {
        throw new InputError(`${path} exists, and would be overwritten; give --dir a new or empty folder`);
      }
      undo.push(() => rmSync(path, { force: true }));
      writeFileSync(path, text, { mode, flag: 'wx' });
      return path;
    };
    const key = write('id_ed25519', ssh.clientKey);
    const knownHosts = write('known_hosts', `${port === 22 ? LOOPBACK : `[${LOOPBACK}]:${port}`} ${ssh.hostKey}\n`);
    return {
      host: simulator.box.hostname,
      address: LOOPBACK,
      port,
      user: USER,
      dir,
      key,
      knownHosts,
      configFile: write('ssh_config', configText(port, key, knownHosts)),
      bcmShell: write('bcm_shell', bcm.executable(bcmPort), 0o700),
      counts: ssh.counts,
      close: async () => cleanUp(),
    };
  } catch (error) {
    cleanUp();
    throw error instanceof DiagError ? error : fileError('write', options.dir ?? tmpdir(), error);
  }
}
