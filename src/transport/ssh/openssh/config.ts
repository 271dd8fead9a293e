import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { addTo } from '../../../base/collections.js';
import { LONGEST_DURATION_MS } from '../../../base/duration.js';
import { LocalConnectError } from '../../../base/errors.js';
import { clip, oneLine } from '../../../base/text.js';
import { type Environment, seconds } from '../../options.js';
import { expandHome } from '../config-file.js';
import type { LoginAttempt } from '../connection.js';
import { type Destination, lastJump, quoted } from '../destination.js';
import type { Endpoint } from '../failures.js';
import { canRecordIn } from '../known-hosts.js';
import { DEFAULT_CONNECT_TIMEOUT_MS, type SshOptions } from '../options.js';
import { homeOf, SYSTEM_CONFIG } from '../route.js';
import type { Workspace } from './workspace.js';

export interface OpenSshAttempt extends LoginAttempt {
  readonly program: string;
  /** The connect timeout as far as it is known before ssh has read the config. */
  readonly timeoutMs: number | undefined;
}

/** What ssh makes of the config and the settings, for one host. */
export interface SshConfig extends Endpoint {
  /** The arguments that make ssh reach this host, other than its name and a jump host. */
  readonly args: readonly string[];
  readonly env: Environment;
  readonly jump: Destination | undefined;
  readonly hasProxyCommand: boolean;
  /** Where the user's own ControlMaster would listen. */
  readonly controlPath: string | undefined;
  readonly knownHostsFile: string | undefined;
  readonly agent: string | undefined;
  readonly batchMode: boolean;
  readonly timeoutMs: number;
}

/** The values of each keyword, as `ssh -G` prints them. */
type Dump = ReadonlyMap<string, readonly string[]>;

/** diag wants a shell and nothing else, writes no file but a new host key, and checks every host key. */
const FORCED = {
  ClearAllForwardings: 'yes',
  ForwardAgent: 'no',
  ForwardX11: 'no',
  Tunnel: 'no',
  PermitLocalCommand: 'no',
  AddKeysToAgent: 'no',
  UpdateHostKeys: 'no',
  NoHostAuthenticationForLocalhost: 'no',
};

export function asOptions(values: Readonly<Record<string, string | number | undefined>>): string[] {
  return Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : ['-o', `${name}=${value}`]));
}

/** Keeps ssh from reading `%` as a token. */
export function literally(value: string): string {
  return value.replaceAll('%', '%%');
}

function inQuotes(path: string): string {
  return `"${path.replace(/["\\]/g, '\\$&')}"`;
}

function environmentOf({ env = process.env }: SshOptions): Environment {
  return { ...process.env, ...env, SSH_AUTH_SOCK: env.SSH_AUTH_SOCK, DIAG_SSH_PASSWORD: undefined };
}

/** ssh takes the home folder from the account and diag from $HOME. Both clients must read the same files. */
function homesOf(options: SshOptions): { ours: string; theirs: string } {
  const ours = homeOf(options) ?? '/nonexistent';
  try {
    return { ours, theirs: userInfo().homedir };
  } catch {
    return { ours, theirs: ours };
  }
}

function configArgs(options: SshOptions, { folder }: Workspace): string[] {
  const { ours, theirs } = homesOf(options);
  const { configFile } = options;
  if (configFile !== undefined) return ['-F', configFile === 'none' ? '/dev/null' : expandHome(configFile, ours)];
  if (ours === theirs) return [];
  const files = [join(ours, '.ssh', 'config'), SYSTEM_CONFIG];
  writeFileSync(join(folder, 'config'), files.map((file) => `Include ${inQuotes(file)}\n`).join(''));
  return ['-F', join(folder, 'config')];
}

function destinationArgs({ alias, user, port, hostName, jump }: Destination): string[] {
  // ssh puts the name as it is into the shell commands of the config.
  if (user && /\$./.test(user)) throw new LocalConnectError(`${alias}: ${quoted(user)} is not a user name for ssh`);
  return [
    ...(user === undefined ? [] : ['-l', user]),
    ...(port === undefined ? [] : ['-p', port]),
    // A jump host that was given displaces the config's proxy.
    ...asOptions({ HostName: hostName, ProxyCommand: jump === undefined ? undefined : 'none' }),
  ];
}

/** The known_hosts files under our home folder, where ssh has put its own for `~`. */
function movedKnownHosts(files: readonly string[], ours: string, theirs: string): string[] | undefined {
  if (ours === theirs) return undefined;
  const moved = files.filter((file) => file.startsWith(`${theirs}/`)).map((file) => ours + file.slice(theirs.length));
  const usual = ['known_hosts', 'known_hosts2'].map((name) => join(theirs, '.ssh', name));
  if (files.join() === usual.join()) return moved;
  // The config may have spelt the folder out.
  const present = moved.filter((file) => existsSync(file));
  return present.length > 0 ? [...present, ...files] : undefined;
}

function fileArgs(dump: Dump, { depth }: Destination, options: SshOptions) {
  const { ours, theirs } = homesOf(options);
  const identity = options.identity && literally(expandHome(options.identity, ours));
  const listed = (keyword: string) => (dump.get(keyword) ?? []).map((path) => expandHome(path, literally(ours)));
  // Naming a key keeps ssh from the usual ones, which a jump host may still want.
  const relist = identity ? depth > 0 : ours !== theirs;
  const keys = [...(identity ? [identity] : []), ...(relist ? listed('identityfile') : [])];
  const certificates = ours === theirs ? [] : listed('certificatefile').filter(existsSync);

  const configured = dump.get('userknownhostsfile')?.[0]?.split(/ (?=[/~])/) ?? [];
  const knownHosts = options.knownHostsFile
    ? [expandHome(options.knownHostsFile, ours)]
    : movedKnownHosts(configured, ours, theirs);
  return {
    knownHostsFile: knownHosts?.[0] ?? configured[0],
    args: [
      ...keys.flatMap((path) => asOptions({ IdentityFile: inQuotes(path) })),
      ...certificates.flatMap((path) => asOptions({ CertificateFile: inQuotes(path) })),
      ...asOptions({ UserKnownHostsFile: knownHosts?.map((path) => inQuotes(literally(path))).join(' ') }),
    ],
  };
}

/** Runs `ssh -G`, which contacts no host but does run `Match exec`. */
async function dumpOf(alias: string, args: string[], workspace: Workspace, attempt: OpenSshAttempt): Promise<Dump> {
  const { program, options } = attempt;
  const child = await workspace.run(program, ['-G', '-T', ...args, '--', alias], 'pipe', environmentOf(options));
  const limitMs = options.connectTimeoutMs ?? attempt.timeoutMs ?? DEFAULT_CONNECT_TIMEOUT_MS;
  let said = '';
  child.stderr?.on('data', (chunk) => {
    said = (said + chunk).slice(0, 1000);
  });
  const timer = setTimeout(() => {
    said = `it took more than ${seconds(limitMs)}; does a Match exec command hang?`;
    workspace.stop();
  }, limitMs);
  const [printed, [code]] = await Promise.all([child.stdout ? text(child.stdout) : '', once(child, 'exit')]).finally(
    () => {
      clearTimeout(timer);
      // A program that Match exec left running may hold it open.
      child.stderr?.destroy();
    },
  );
  if (code !== 0) throw new LocalConnectError(`ssh cannot read its config for ${alias}: ${oneLine(clip(said, 300))}`);
  const dump = new Map<string, string[]>();
  for (const [, keyword = '', value = ''] of printed.matchAll(/^(\w+) (.*)$/gm)) {
    addTo(dump, keyword, value);
  }
  return dump;
}

export async function readSshConfig(
  destination: Destination,
  workspace: Workspace,
  attempt: OpenSshAttempt,
): Promise<SshConfig> {
  const { alias } = destination;
  const { options } = attempt;
  const given = [...configArgs(options, workspace), ...destinationArgs(destination)];
  const dump = await dumpOf(alias, given, workspace, attempt);
  const value = (keyword: string) => dump.get(keyword)?.find((each) => each !== 'none');
  const [host = alias, port = '22', user = ''] = ['hostname', 'port', 'user'].map(value);
  const files = fileArgs(dump, destination, options);
  const env = environmentOf(options);
  const [agent = 'SSH_AUTH_SOCK'] = dump.get('identityagent') ?? [];
  const configuredMs = Math.min(Number(value('connecttimeout')) * 1000, LONGEST_DURATION_MS);
  const chain = destination.jump ?? value('proxyjump') ?? 'none';
  const tokens = { h: host, p: port, r: user, n: alias };
  const { knownHostsFile = 'none' } = files;
  const acceptsNew =
    /^(accept-new|false|no)$/.test(value('stricthostkeychecking') ?? '') &&
    knownHostsFile !== 'none' &&
    attempt.pool.once(`recordable ${knownHostsFile}`, () => canRecordIn(knownHostsFile));
  const jump = lastJump(destination, chain, tokens, `the ProxyJump of ${alias}`);
  const hasProxyCommand = value('proxycommand') !== undefined;
  const canonicalized = value('canonicalizehostname') === 'true' && host.startsWith(`${alias.toLowerCase()}.`);
  const forced = {
    ...FORCED,
    // Match exec runs again at the login, and must not then bring in a jump host that we do not check.
    ProxyCommand: jump || hasProxyCommand ? undefined : 'none',
    // Told of the jump host from the start, ssh would leave the name as it is.
    CanonicalizeHostname: jump && canonicalized ? 'always' : undefined,
    // Under "no", ssh would go on past a key that has changed.
    StrictHostKeyChecking: acceptsNew ? 'accept-new' : 'yes',
    // An ssh that does not know the keyword would refuse it.
    ForkAfterAuthentication: dump.has('forkafterauthentication') ? 'no' : undefined,
  };
  return {
    alias,
    host,
    port: Number(port),
    user,
    args: [...given, ...files.args, ...asOptions(forced)],
    env,
    jump,
    hasProxyCommand,
    controlPath: value('controlpath'),
    knownHostsFile: files.knownHostsFile,
    agent: agent === 'none' ? undefined : /^(\$|SSH_AUTH_SOCK$)/.test(agent) ? env[agent.replace('$', '')] : agent,
    batchMode: value('batchmode') === 'yes',
    timeoutMs: options.connectTimeoutMs ?? (configuredMs || DEFAULT_CONNECT_TIMEOUT_MS),
  };
}
