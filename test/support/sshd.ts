import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { delimiter, join } from 'node:path';

const SYSTEM_PATH = '/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin';

/** A loopback port on which nothing listens. */
export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Writes a key pair at `path` and returns the public key as `TYPE BASE64`. */
export function makeKey(path, { type = 'ed25519', passphrase = '' } = {}) {
  execFileSync('ssh-keygen', ['-q', '-t', type, '-N', passphrase, '-C', '', '-f', path]);
  return readFileSync(`${path}.pub`, 'utf8').trim();
}

async function listen(configFile, port) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/sbin'];
  const program = folders.map((folder) => join(folder, 'sshd')).find((path) => existsSync(path));
  const child = spawn(program, ['-D', '-e', '-f', configFile, '-p', String(port)], {
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const server = { child, port, log: '', listening: false };
  await new Promise((resolve) => {
    child.on('close', resolve);
    child.stderr.on('data', (text) => {
      server.log += text;
      server.listening ||= server.log.includes('Server listening');
      if (server.listening) resolve();
    });
  });
  return server;
}

/**
 * Starts a real OpenSSH server on loopback, for the current user, with its own keys and an empty HOME.
 * With `configFile` (`ssh -F`, `-n ssh_config=`) every host name leads to it, and nothing in ~/.ssh is used.
 *
 * - `path`: a folder put first on the PATH of commands. `env`: more variables for them.
 * - `banner`: text shown before login. `config`: more sshd_config lines, which win over ours.
 * - `netns`: commands run under `ip netns exec NAME`, while the server stays on this loopback.
 */
export async function startSshd({ path, env = {}, banner, config = [], netns, hostKeyTypes = ['ed25519'] } = {}) {
  const dir = mkdtempSync(join(tmpdir(), 'diag-sshd-'));
  const [home, key, knownHosts, configFile] = ['home', 'id', 'known_hosts', 'ssh_config'].map((name) =>
    join(dir, name),
  );
  const user = userInfo().username;
  mkdirSync(home);
  // Run as root, sshd insists on this folder, which only its service unit creates.
  if (process.getuid() === 0) mkdirSync('/run/sshd', { recursive: true, mode: 0o755 });
  writeFileSync(join(dir, 'authorized_keys'), `${makeKey(key)}\n`);
  const hostKeys = hostKeyTypes.map((type) => makeKey(join(dir, `host_${type}`), { type }));
  if (banner) writeFileSync(join(dir, 'banner'), banner);
  const variables = { HOME: home, PATH: path ? `${path}:${SYSTEM_PATH}` : SYSTEM_PATH, ...env };
  const assignments = Object.entries(variables).map(([name, value]) => `"${name}=${value}"`);
  const lines = [
    ...[config].flat(),
    'ListenAddress 127.0.0.1',
    ...hostKeyTypes.map((type) => `HostKey ${dir}/host_${type}`),
    `AuthorizedKeysFile ${dir}/authorized_keys`,
    `SetEnv ${assignments.join(' ')}`,
    'PidFile none',
    'StrictModes no',
    'UsePAM no',
    'PasswordAuthentication no',
    'KbdInteractiveAuthentication no',
    'PermitUserRC no',
    'MaxStartups 200',
    banner ? `Banner ${dir}/banner` : '',
    netns ? `ForceCommand exec ip netns exec ${netns} sh -c "$SSH_ORIGINAL_COMMAND"` : '',
  ];
  writeFileSync(join(dir, 'sshd_config'), `${lines.join('\n')}\n`);

  let server = { listening: false };
  // Another test can take the port between our finding it and sshd binding it.
  for (let tries = 0; tries < 3 && !server.listening; tries++) {
    server = await listen(join(dir, 'sshd_config'), await freePort());
  }
  const { child, port } = server;
  const cleanUp = () => {
    child.kill();
    rmSync(dir, { recursive: true, force: true });
  };
  if (!server.listening) {
    cleanUp();
    throw new Error(`sshd did not start: ${server.log}`);
  }
  process.on('exit', cleanUp);

  writeFileSync(knownHosts, hostKeys.map((hostKey) => `[127.0.0.1]:${port} ${hostKey}\n`).join(''));
  const client = [
    'HostName 127.0.0.1',
    `Port ${port}`,
    `User ${user}`,
    `IdentityFile ${key}`,
    'IdentitiesOnly yes',
    'IdentityAgent none',
    `UserKnownHostsFile ${knownHosts}`,
    'GlobalKnownHostsFile /dev/null',
  ];
  writeFileSync(configFile, `Host *\n${client.map((line) => `  ${line}\n`).join('')}`);

  return {
    host: '127.0.0.1',
    port,
    user,
    key,
    knownHosts,
    configFile,
    hostKeys,
    dir,
    home,
    log: () => server.log,
    async stop() {
      process.off('exit', cleanUp);
      const exited = child.exitCode === null && child.signalCode === null && once(child, 'exit');
      cleanUp();
      await exited;
      child.stderr.destroy();
    },
  };
}
