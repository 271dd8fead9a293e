import { accessSync, closeSync, constants, existsSync, fstatSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { ConnectTimer } from '../connect-timer.js';
import type { Connection } from '../connection.js';
import { NO_PASSWORD, noAnswer, notForwarded } from '../failures.js';
import { JUMP_KEEPALIVE_MS } from '../options.js';
import { Prompts } from '../prompts.js';
import { Askpass } from './askpass.js';
import { asOptions, literally, type OpenSshAttempt, type SshConfig } from './config.js';
import { explain, forwardFailureIn } from './failure.js';
import { forwardCommand, type Master } from './sessions.js';
import type { Workspace } from './workspace.js';

const POLL_MS = 10;
const LOG_BYTES = 128 * 1024;
const STDERR_CHARS = 2000;

export interface MasterLogin {
  readonly config: SshConfig;
  readonly jump: Connection | undefined;
  /** Offers no credential, only to learn whether the host answers. */
  readonly probe?: boolean;
}

function endOfLog(file: string): string {
  if (!existsSync(file)) return '';
  const fd = openSync(file, 'r');
  try {
    const { size } = fstatSync(fd);
    const bytes = Buffer.alloc(Math.min(size, LOG_BYTES));
    readSync(fd, bytes, { position: size - bytes.length });
    return bytes.toString().replaceAll('\r', '');
  } finally {
    closeSync(fd);
  }
}

function loginArgs({ config, jump, probe }: MasterLogin, attempt: OpenSshAttempt, hasPassword: boolean): string[] {
  const withoutPassword = hasPassword ? undefined : 'no';
  // ssh's own ProxyJump would log in again for each host, and without our rules for host keys.
  const through = jump?.controlPath && literally(forwardCommand(attempt.program, jump.controlPath));
  return asOptions({
    ProxyCommand: through && `${through} '[%h]:%p' jump`,
    ProxyUseFdpass: through && 'no',
    ControlMaster: 'yes',
    ControlPersist: 'no',
    LogLevel: 'DEBUG1',
    BatchMode: probe ? 'yes' : 'no',
    PreferredAuthentications: probe ? 'none' : undefined,
    NumberOfPasswordPrompts: 1,
    PasswordAuthentication: withoutPassword,
    KbdInteractiveAuthentication: withoutPassword,
    ConnectTimeout: Math.ceil(config.timeoutMs / 1000),
    ServerAliveInterval: attempt.isJumpHost ? JUMP_KEEPALIVE_MS / 1000 : undefined,
  });
}

/** Logs in with an ssh that opens no session itself, and shares its connection through a socket in `workspace`. */
export async function startMaster(login: MasterLogin, workspace: Workspace, attempt: OpenSshAttempt): Promise<Master> {
  const { config, jump } = login;
  const [controlPath, logFile] = [join(workspace.folder, 'control'), join(workspace.folder, 'log')];
  const prompts = new Prompts(config, attempt);
  const askpass = new Askpass(workspace.folder, prompts);
  const env = askpass.environment(config.env);
  // If it cannot be run, ssh sends empty passwords.
  if (prompts.hasPassword) accessSync(env.SSH_ASKPASS ?? '', constants.X_OK);
  // Of two values for one option, the first wins.
  const args = [
    '-N',
    '-T',
    '-S',
    controlPath,
    '-E',
    logFile,
    ...loginArgs(login, attempt, prompts.hasPassword),
    ...config.args,
  ];
  const child = await workspace.run(attempt.program, [...args, '--', config.alias], 'ignore', env);
  const ended = new Promise<void>((resolve) => child.on('exit', () => resolve()));
  let [stderr, partLine, unanswered] = ['', '', false];
  let fail: (error: unknown) => void = () => {};
  const timer = new ConnectTimer(config.timeoutMs, () => fail(noAnswer(config, config.timeoutMs)));

  function onLine(line: string): void {
    const question = askpass.questionIn(line);
    if (!question) stderr = `${stderr}${line}\n`.slice(-STDERR_CHARS);
    else {
      timer.untimed(askpass.answer(question)).then((answered) => {
        unanswered ||= !answered;
        if (unanswered) workspace.stop();
      }, fail);
    }
  }
  child.stderr?.setEncoding('utf8').on('data', (text: string) => {
    const lines = (partLine + text).split('\n');
    partLine = lines.pop()?.slice(0, STDERR_CHARS) ?? '';
    lines.forEach(onLine);
  });

  let poll: NodeJS.Timeout | undefined;
  const loggedIn = await new Promise<boolean>((resolve, reject) => {
    fail = reject;
    // ssh makes the socket once it has logged in, and tells of that in no other way.
    poll = setInterval(() => existsSync(controlPath) && resolve(true), POLL_MS);
    // Standard error may still have chunks to deliver.
    void ended.then(() => setImmediate(resolve, false));
  }).finally(() => {
    clearInterval(poll);
    timer.stop();
  });
  if (loggedIn) {
    void ended.then(() => child.stderr?.destroy());
    const forwardFailure = (host: string, port: number) => forwardFailureIn(endOfLog(logFile), host, port);
    return { controlPath, ended, forwardFailure, release: () => workspace.dispose() };
  }

  child.stderr?.destroy();
  const log = endOfLog(logFile);
  const wanted = !prompts.hasPassword && /can continue: .*(password|keyboard-interactive)/.test(log);
  const notes = [...askpass.notes, ...(wanted ? [NO_PASSWORD] : [])];
  const sentPassword = askpass.givenPassword.has(child.pid ?? 0);
  const said = jump?.forwardFailure?.(config.host, config.port);
  const remains = { log, stderr: stderr + partLine, sentPassword, unanswered, notes };
  throw await explain(remains, config, said ? notForwarded(config, config.jump?.alias, said) : undefined);
}
