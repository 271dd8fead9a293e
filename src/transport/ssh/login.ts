import { existsSync } from 'node:fs';
import type * as ssh2 from 'ssh2';
import type { ConnectError } from '../../base/errors.js';
import { agentKeys } from './agent.js';
import type { ConnectContext } from './connection.js';
import { BuiltinLimit, loginRefused, NO_PASSWORD, needsPassphrase, PASSWORD } from './failures.js';
import { type KeyFile, loadKey, parseKey } from './key-file.js';
import { asksForPassword, Prompts } from './prompts.js';
import type { Route } from './route.js';
import { keyTypeOf } from './wire.js';

export type Ssh2 = Pick<typeof ssh2, 'Client' | 'createAgent' | 'utils'>;

export interface LoginContext extends ConnectContext {
  readonly ssh2: Ssh2;
  /** Whether the system's ssh is tried after a `BuiltinLimit`. */
  hasFallback(): boolean;
  /** Runs `work` with the connect timeout stopped, since a person may take their time. */
  untimed<T>(work: Promise<T>): Promise<T>;
}

/** Offers each credential once: named keys, the agent, default keys, keys with a passphrase, then a password. */
export class Login {
  /** Set once `failure` is working out why. */
  failed = false;
  private readonly prompts: Prompts;
  private files: readonly KeyFile[] = [];
  private readonly attempts = this.credentials();
  private readonly tried: string[] = [];
  private readonly notes: string[] = [];
  private readonly offered = new Set<string | undefined>();
  /** Until the server says otherwise a key is assumed to be welcome, which saves a round trip. */
  private methods: readonly string[] | undefined;
  /** Why it gave way to ssh. Kept, since finding out may take a talk with the agent. */
  private gaveWayFor: string | undefined;

  constructor(
    private readonly route: Route,
    private readonly context: LoginContext,
  ) {
    this.prompts = new Prompts(route, context);
  }

  /** What to try now, given the methods that the server still accepts. */
  async next(methods: readonly string[] | null): Promise<ssh2.AnyAuthMethod | undefined> {
    this.methods = methods ?? this.methods;
    return (await this.attempts.next()).value ?? undefined;
  }

  note(problem: string): void {
    this.notes.push(problem);
  }

  async failure(): Promise<ConnectError> {
    this.failed = true;
    const refusal = loginRefused(this.route, this.tried, this.notes, this.methods?.join(', '));
    // ssh would send the password a second time.
    if (this.tried.includes(PASSWORD)) return refusal;
    const reason = this.gaveWayFor ?? (await this.unusableCredential()) ?? this.route.extras.keyChoice;
    return reason ? new BuiltinLimit(refusal, reason) : refusal;
  }

  /** Names a credential that the server may take, and that only ssh can offer. */
  private async unusableCredential(): Promise<string | undefined> {
    const { agent, identitiesOnly, extras } = this.route;
    const method = this.methods?.map((name) => extras.methods.get(name)).find(Boolean);
    if (method || !this.accepts('publickey')) return method;
    const unknown = this.files.find(({ unknownForm }) => unknownForm);
    if (unknown) return unknown.problem;
    if (extras.keychain && this.files.some(({ locked }) => locked)) return extras.keychain;
    const types = (agent && !identitiesOnly ? await agentKeys(agent) : []).map(keyTypeOf);
    if (types.some((type) => type.includes('-cert-'))) return 'the agent holds a certificate';
    return types.some((type) => type.startsWith('sk-')) ? 'the agent holds a security key' : undefined;
  }

  private accepts(method: string): boolean {
    return this.methods?.includes(method) ?? method === 'publickey';
  }

  private async *credentials(): AsyncGenerator<ssh2.AnyAuthMethod, void> {
    const { ssh2: library, pool } = this.context;
    const { user: username, namedKeys, defaultKeys, agent } = this.route;
    const load = (path: string) => pool.once(`key ${path}`, () => loadKey(library, path));
    const named = namedKeys.map(load);
    const usual = defaultKeys.filter((path) => existsSync(path)).map(load);
    const files = [...named, ...usual];
    this.files = files;
    for (const { problem } of files) if (problem) this.note(problem);

    for (const file of named) yield* this.offer(file, file.key);
    if (agent && this.accepts('publickey')) {
      this.tried.push('the agent');
      yield { type: 'agent', username, agent: this.agentAt(agent, files) };
    }
    for (const file of usual) yield* this.offer(file, file.key);
    if (!this.methods) yield { type: 'none', username };
    // Nobody is asked for a secret while ssh may get in without one.
    if (this.context.hasFallback()) this.gaveWayFor = await this.unusableCredential();
    if (this.gaveWayFor) return;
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
    if (!this.prompts.canAsk) return void this.note(needsPassphrase(path));
    const unlock = async () => parseKey(library, locked, await this.prompts.passphrase(path));
    const key = await untimed(pool.once(`unlocked ${path}`, unlock));
    return key instanceof Error ? void this.note(`the passphrase for ${path} is wrong`) : key;
  }

  /** One try, by one method, so that a wrong password counts once towards locking the account. */
  private async *password(): AsyncGenerator<ssh2.AnyAuthMethod> {
    const { untimed } = this.context;
    const { user: username, passwordMethods } = this.route;
    const type = passwordMethods.find((method) => this.accepts(method));
    if (!type) return;
    if (!this.prompts.hasPassword) return this.note(NO_PASSWORD);
    this.tried.push(PASSWORD);
    if (type === 'password') return yield { type, username, password: await untimed(this.prompts.password()) };
    const answer = ({ prompt, echo }: ssh2.Prompt) =>
      untimed(asksForPassword(prompt) && !echo ? this.prompts.password() : this.prompts.other(prompt, !echo));
    yield {
      type,
      username,
      prompt: (_name, _instructions, _language, prompts, finish) =>
        void Promise.all(prompts.map(answer)).then(finish, () => finish(prompts.map(() => ''))),
    };
  }
}
