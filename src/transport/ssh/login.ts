import { existsSync } from 'node:fs';
import type * as ssh2 from 'ssh2';
import { ConnectError, messageOf } from '../../base/errors.js';
import { readText } from '../../base/files.js';
import { clip, oneLine } from '../../base/text.js';
import type { SshOptions } from './options.js';
import type { SshPool } from './pool.js';
import type { Route } from './route.js';

export type Ssh2 = Pick<typeof ssh2, 'Client' | 'createAgent' | 'utils'>;

export interface LoginContext {
  readonly ssh2: Ssh2;
  readonly pool: SshPool;
  readonly options: SshOptions;
  readonly isJumpHost: boolean;
  /** Runs `work` with the connect timeout stopped, since a person may take their time. */
  untimed<T>(work: Promise<T>): Promise<T>;
}

interface KeyFile {
  readonly path: string;
  readonly key?: ssh2.ParsedKey;
  /** The file's text, when it needs a passphrase. */
  readonly locked?: string;
  /** Base64, to find the key in an agent. */
  readonly publicKey?: string;
  readonly problem?: string;
}

function parseKey({ utils }: Ssh2, text: string, passphrase?: string): ssh2.ParsedKey | Error {
  try {
    return [utils.parseKey(text.trim(), passphrase)].flat()[0] ?? new Error('it holds no key');
  } catch (error) {
    return new Error(messageOf(error));
  }
}

function loadKey(library: Ssh2, path: string): KeyFile {
  const publicOf = (key: ssh2.ParsedKey | Error | false) =>
    key && !(key instanceof Error) ? key.getPublicSSH().toString('base64') : undefined;
  try {
    const beside = publicOf(existsSync(`${path}.pub`) && parseKey(library, readText(`${path}.pub`)));
    if (!existsSync(path)) return { path, publicKey: beside, problem: `${path} does not exist` };
    const text = readText(path);
    const key = parseKey(library, text);
    if (!(key instanceof Error)) return { path, key: key.isPrivateKey() ? key : undefined, publicKey: publicOf(key) };
    if (/no passphrase given/i.test(key.message)) return { path, locked: text, publicKey: beside };
    return { path, publicKey: beside, problem: `${path} is not a key that diag can read (${key.message})` };
  } catch (error) {
    return { path, problem: messageOf(error) };
  }
}

/** Offers each credential once: named keys, the agent, default keys, keys with a passphrase, then a password. */
export class Login {
  private readonly attempts = this.credentials();
  private readonly tried: string[] = [];
  private readonly notes: string[] = [];
  private readonly offered = new Set<string | undefined>();
  /** Until the server says otherwise a key is assumed to be welcome, which saves a round trip. */
  private methods: readonly string[] | undefined;

  constructor(
    private readonly route: Route,
    private readonly context: LoginContext,
  ) {}

  /** What to try now, given the methods that the server still accepts. */
  async next(methods: readonly string[] | null): Promise<ssh2.AnyAuthMethod | undefined> {
    this.methods = methods ?? this.methods;
    return (await this.attempts.next()).value ?? undefined;
  }

  note(problem: string): void {
    this.notes.push(problem);
  }

  failure(): ConnectError {
    const { user, alias } = this.route;
    const tried = this.tried.length > 0 ? `tried ${this.tried.join(', ')}` : 'found nothing to log in with';
    const accepts = this.methods ? [`it accepts ${clip(this.methods.join(', '), 100)}`] : [];
    const details = [tried, ...this.notes, ...accepts].join('; ');
    const hint = 'check -n user= and -n identity=';
    return new ConnectError(oneLine(`cannot log in to ${alias} as ${user}: ${details}; ${hint}`), 'login');
  }

  private accepts(method: string): boolean {
    return this.methods?.includes(method) ?? method === 'publickey';
  }

  private get ask(): SshOptions['ask'] {
    return this.route.batchMode ? undefined : this.context.options.ask;
  }

  private async *credentials(): AsyncGenerator<ssh2.AnyAuthMethod, void> {
    const { ssh2: library, pool } = this.context;
    const { user: username, namedKeys, defaultKeys, agent } = this.route;
    const load = (path: string) => pool.once(`key ${path}`, () => loadKey(library, path));
    const named = namedKeys.map(load);
    const usual = defaultKeys.filter((path) => existsSync(path)).map(load);
    const files = [...named, ...usual];
    for (const { problem } of files) if (problem) this.note(problem);

    for (const file of named) yield* this.offer(file, file.key);
    if (agent && this.accepts('publickey')) {
      this.tried.push('the agent');
      yield { type: 'agent', username, agent: this.agentAt(agent, files) };
    }
    for (const file of usual) yield* this.offer(file, file.key);
    if (!this.methods) yield { type: 'none', username };
    for (const file of files) {
      const inAgent = file.publicKey !== undefined && this.offered.has(file.publicKey);
      if (file.locked && !inAgent && this.accepts('publickey')) yield* this.offer(file, await this.unlock(file));
    }
    yield* this.password();
  }

  private *offer(file: KeyFile, key: ssh2.ParsedKey | undefined): Generator<ssh2.AnyAuthMethod> {
    const publicKey = key?.getPublicSSH().toString('base64');
    if (!key || this.offered.has(publicKey) || !this.accepts('publickey')) return;
    this.offered.add(publicKey);
    this.tried.push(file.path);
    yield { type: 'publickey', username: this.route.user, key };
  }

  /** The agent, with the keys that the config names first, or only those: servers allow few tries. */
  private agentAt(socket: string, files: readonly KeyFile[]): ssh2.BaseAgent {
    const agent = this.context.ssh2.createAgent(socket) as ssh2.BaseAgent<ssh2.ParsedKey>;
    const list = agent.getIdentities.bind(agent);
    const idOf = (key: ssh2.ParsedKey) => key.getPublicSSH().toString('base64');
    const isNamed = (key: ssh2.ParsedKey) => files.some(({ publicKey }) => publicKey === idOf(key));
    agent.getIdentities = (done) =>
      list((error, all = []) => {
        const keys = (all as ssh2.ParsedKey[]).filter((key) => !this.offered.has(idOf(key)));
        const chosen = [...keys.filter(isNamed), ...keys.filter((key) => !this.route.identitiesOnly && !isNamed(key))];
        for (const key of chosen) this.offered.add(idOf(key));
        done(error, chosen);
      });
    return agent;
  }

  private async unlock({ path, locked = '' }: KeyFile): Promise<ssh2.ParsedKey | undefined> {
    const { ssh2: library, pool, untimed } = this.context;
    const { ask } = this;
    if (!ask) return void this.note(`${path} needs a passphrase, so add it to the agent`);
    const key = await untimed(
      pool.once(`unlocked ${path}`, () =>
        pool.inTurn(async () => parseKey(library, locked, await ask(`Passphrase for ${path}: `, true))),
      ),
    );
    return key instanceof Error ? void this.note(`the passphrase for ${path} is wrong`) : key;
  }

  /** One try, by one method, so that a wrong password counts once towards locking the account. */
  private async *password(): AsyncGenerator<ssh2.AnyAuthMethod> {
    const { pool, options, isJumpHost, untimed } = this.context;
    const { user: username, alias } = this.route;
    const { ask } = this;
    const type = (['password', 'keyboard-interactive'] as const).find((method) => this.accepts(method));
    if (!type) return;
    const given = (options.env ?? process.env).DIAG_SSH_PASSWORD;
    if (!given && !ask) return this.note('DIAG_SSH_PASSWORD is not set');
    const question = (text: string, secret: boolean) => pool.inTurn(async () => (await ask?.(text, secret)) ?? '');
    const password = async () =>
      given ||
      untimed(
        pool.once(`password ${username} ${isJumpHost ? alias : ''}`, () =>
          question(`Password for ${username}@${alias}: `, true),
        ),
      );
    this.tried.push('a password');
    if (type === 'password') return yield { type, username, password: await password() };
    const answer = ({ prompt, echo }: ssh2.Prompt) =>
      /password/i.test(prompt) && !/one.time|new/i.test(prompt) && !echo
        ? password()
        : untimed(question(`(${username}@${alias}) ${oneLine(clip(prompt, 200))} `, !echo));
    yield {
      type,
      username,
      prompt: (_name, _instructions, _language, prompts, finish) =>
        void Promise.all(prompts.map(answer)).then(finish, () => finish(prompts.map(() => ''))),
    };
  }
}
