import { existsSync } from 'node:fs';
import { homedir, hostname, userInfo } from 'node:os';
import { join } from 'node:path';
import { parseDuration } from '../../base/duration.js';
import { InputError } from '../../base/errors.js';
import { readBytes } from '../../base/files.js';
import { overLimit } from '../../base/limits.js';
import { clip, oneLine } from '../../base/text.js';
import { quoteArgument } from '../command.js';
import type { Environment } from '../options.js';
import { HostConfig } from './config.js';
import { type Directive, expandHome, readConfigFile } from './config-file.js';
import type { SshOptions } from './options.js';
import type { SshPool } from './pool.js';

const MOST_JUMPS = 8;
const DEFAULT_KEYS = ['id_ed25519', 'id_ecdsa', 'id_rsa'];
const HOST_NAME = /^[\w:][\w.:%-]{0,254}$/;

/** Everything needed to reach one host and log in. */
export interface Route {
  /** As the user wrote it, for messages. */
  readonly alias: string;
  readonly host: string;
  readonly port: number;
  readonly user: string;
  readonly namedKeys: readonly string[];
  readonly defaultKeys: readonly string[];
  readonly identitiesOnly: boolean;
  readonly agent: string | undefined;
  readonly batchMode: boolean;
  /** Its name in known_hosts. */
  readonly hostKeyName: string;
  /** New keys go to the first of the user's files. */
  readonly knownHosts: { readonly user: readonly string[]; readonly system: readonly string[] };
  readonly acceptNewKey: boolean;
  readonly connectTimeoutMs: number;
  readonly jump: Route | undefined;
  readonly proxyCommand: string | undefined;
}

function quoted(text: string): string {
  return `"${oneLine(clip(text, 80))}"`;
}

function parseTarget(target: string): { user?: string; host: string; port?: string } {
  const text = target.trim().replace(/^ssh:\/\//, '');
  const at = text.lastIndexOf('@');
  const rest = text.slice(at + 1);
  // With several colons and no brackets, it is an IPv6 address with no port.
  const [, host = rest, port] = /^\[(.*)\](?::(.*))?$/.exec(rest) ?? /^([^:]*):([^:]*)$/.exec(rest) ?? [];
  if (!HOST_NAME.test(host) || at === 0) {
    throw new InputError(`${quoted(target)} is not a host; write [user@]host[:port], or [address]:port for IPv6`);
  }
  return { user: at > 0 ? text.slice(0, at) : undefined, host, port };
}

function portOf(directive: Directive | undefined): number {
  const [text = '22'] = directive?.values ?? [];
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= 65_535) return Number(text);
  throw new InputError(`${directive?.where}: ${quoted(text)} is not a port from 1 to 65535`);
}

function localUserName(env: Environment): string {
  try {
    return userInfo().username;
  } catch {
    // A container's user may have no entry in /etc/passwd.
    return env.USER ?? 'root';
  }
}

/** Works out routes from the options and the ssh config, as `ssh -G` would. */
class Planner {
  private readonly env: Environment;
  private readonly home: string | undefined;
  private readonly localUser: string;
  private readonly files: Directive[][];

  constructor(
    private readonly options: SshOptions,
    pool: SshPool,
  ) {
    const env = options.env ?? process.env;
    const home = env === process.env ? homedir() : env.HOME;
    this.env = env;
    this.home = home;
    this.localUser = pool.once('local user', () => localUserName(env));
    const folder = join(home ?? '/nonexistent', '.ssh');
    const { configFile } = options;
    this.files = pool.once(`config ${folder} ${configFile}`, () => {
      if (configFile === 'none') return [];
      if (configFile !== undefined) return [readConfigFile(expandHome(configFile, home), folder, home)];
      return [
        { file: join(folder, 'config'), includes: folder },
        { file: '/etc/ssh/ssh_config', includes: '/etc/ssh' },
      ].flatMap(({ file, includes }) => (existsSync(file) ? [readConfigFile(file, includes, home)] : []));
    });
    const { identity } = options;
    // A mistyped key file is bad input, not a failed login.
    if (identity) pool.once(`readable ${identity}`, () => readBytes(expandHome(identity, home)).length);
  }

  /** `given` is what applies to this host alone: a jump host has its own user, port and address. */
  route(target: string, given: Pick<SshOptions, 'user' | 'port' | 'hostName' | 'jump'>, depth: number): Route {
    if (depth > MOST_JUMPS) throw overLimit(`${target} (is ProxyJump a loop?)`, 'jump hosts', MOST_JUMPS);
    const { identity, knownHostsFile, connectTimeoutMs } = this.options;
    const { host: alias, ...written } = parseTarget(target);
    const config = new HostConfig(this.files, alias, this.localUser, {
      user: written.user ?? given.user,
      port: written.port ?? given.port?.toString(),
      hostname: given.hostName?.replace(/^\[(.*)\]$/, '$1').replaceAll('%', '%%'),
      proxyjump: given.jump,
    });
    const { user, hostName } = config;
    if (!HOST_NAME.test(hostName)) {
      throw new InputError(`${config.directive('hostname')?.where}: ${quoted(hostName)} is not a host name or address`);
    }
    if (!/^[\p{L}\w][\p{L}\w.@\\$+-]*$/u.test(user))
      throw new InputError(`${alias}: ${quoted(user)} is not a user name`);
    const host = hostName.includes(':') ? hostName : hostName.toLowerCase();
    const port = portOf(config.directive('port'));
    const keyAlias = config.value('hostkeyalias')?.toLowerCase();
    const tokens = { h: host, p: `${port}`, r: user, n: alias, k: keyAlias ?? alias };
    const paths = (directive: Directive | undefined) =>
      directive?.values.filter((value) => value !== 'none').map((value) => this.path(value, tokens, directive.where));
    const inHome = (names: string[]) => (this.home ? names.map((name) => join(this.home ?? '', '.ssh', name)) : []);
    const ownPath = (path: string | undefined) => (path ? [expandHome(path, this.home)] : undefined);
    const namedKeys = [...(ownPath(identity) ?? []), ...config.identityFiles.flatMap((each) => paths(each) ?? [])];
    const [agent = 'SSH_AUTH_SOCK'] = paths(config.directive('identityagent')) ?? [];
    const proxy = config.directive('proxycommand');
    const proxyCommand = proxy?.values[0] === 'none' ? undefined : proxy?.values[0];
    return {
      alias,
      host,
      port,
      user,
      namedKeys: [...new Set(namedKeys)],
      // A key given for the switches is offered to a jump host too, which may still want the usual ones.
      defaultKeys: config.identityFiles.length > 0 || (identity && depth === 0) ? [] : inHome(DEFAULT_KEYS),
      identitiesOnly: config.isOn('identitiesonly'),
      agent: config.value('identityagent') === 'none' ? undefined : this.agentSocket(agent),
      batchMode: config.isOn('batchmode'),
      hostKeyName: keyAlias ?? (port === 22 ? host : `[${host}]:${port}`).toLowerCase(),
      knownHosts: {
        user:
          ownPath(knownHostsFile) ??
          paths(config.directive('userknownhostsfile')) ??
          inHome(['known_hosts', 'known_hosts2']),
        system: paths(config.directive('globalknownhostsfile')) ?? ['/etc/ssh/ssh_known_hosts'],
      },
      acceptNewKey: /^(accept-new|no|off|false)$/i.test(config.value('stricthostkeychecking') ?? ''),
      connectTimeoutMs: connectTimeoutMs ?? configuredTimeoutMs(config) ?? 10_000,
      jump: this.jump(config.directive('proxyjump'), tokens, depth),
      proxyCommand: proxyCommand && expandTokens(proxyCommand, tokens, proxy?.where, quoteArgument),
    };
  }

  private jump(directive: Directive | undefined, tokens: Tokens, depth: number): Route | undefined {
    const [chain = 'none'] = directive?.values ?? [];
    if (chain.toLowerCase() === 'none') return undefined;
    const hops = (chain.includes('[') ? chain : expandTokens(chain, tokens, directive?.where)).split(',');
    const last = hops.pop() ?? '';
    return this.route(last, { jump: hops.length > 0 ? hops.join(',') : undefined }, depth + 1);
  }

  private agentSocket(value: string): string | undefined {
    return (/^(\$|SSH_AUTH_SOCK$)/.test(value) ? this.env[value.replace('$', '')] : value) || undefined;
  }

  private path(text: string, tokens: Tokens, where: string): string {
    const local = text.includes('%') && {
      d: this.home ?? '',
      u: this.localUser,
      i: `${process.getuid?.()}`,
      l: hostname(),
      L: hostname().replace(/\..*/, ''),
    };
    const expanded = expandTokens(text, { ...tokens, ...local }, where);
    return expandHome(expanded, this.home).replace(/\$\{(\w+)\}/g, (whole, name) => this.env[name] ?? whole);
  }
}

type Tokens = Readonly<Record<string, string>>;

function expandTokens(text: string, tokens: Tokens, where: string | undefined, quote = (word: string) => word): string {
  return text.replace(/%(.?)/g, (token, letter: string) => {
    const value = letter === '%' ? '%' : tokens[letter];
    if (value === undefined) throw new InputError(`${where}: diag does not know the token ${quoted(token)}`);
    return quote(value);
  });
}

function configuredTimeoutMs(config: HostConfig): number | undefined {
  const directive = config.directive('connecttimeout');
  const [text = 'none'] = directive?.values ?? [];
  return text === 'none' || text === '0' ? undefined : parseDuration(text, `${directive?.where}`);
}

/** Throws an `InputError` for a bad target, option or config file. Contacts nothing. */
export function planRoute(target: string, options: SshOptions, pool: SshPool): Route {
  return new Planner(options, pool).route(target, options, 0);
}
