import { existsSync } from 'node:fs';
import type { ConnectError } from '../../../base/errors.js';
import { clip } from '../../../base/text.js';
import { agentKeys } from '../agent.js';
import { noCommonAlgorithm, unmatchedKind } from '../algorithms.js';
import {
  cannotConnect,
  hostKeyRefused,
  keyChanged,
  keyUnknown,
  loginRefused,
  NO_MORE_TRIES,
  noAnswer,
  outOfFiles,
  PASSWORD,
  unresolved,
} from '../failures.js';
import { certificateProblem, certificatesAt } from './certificate.js';
import type { SshConfig } from './config.js';

/** What an ssh left behind when it ended without logging in. */
export interface Remains {
  /** Its own messages, at `LogLevel DEBUG1`. The server's banner is not among them. */
  readonly log: string;
  /** The end of what a `ProxyCommand`, or the banner, said. */
  readonly stderr: string;
  readonly sentPassword: boolean;
  /** It was ended at a question that was not to be answered. */
  readonly unanswered: boolean;
  readonly notes: readonly string[];
}

function found(log: string, pattern: RegExp): string[] {
  return [...log.matchAll(pattern)].map(([, first = '']) => first);
}

function hostKeyProblem(log: string, { knownHostsFile }: SshConfig): string {
  const [key = 'its key'] = found(log, /^debug1: Server host (?:key|certificate): (\S+ [^\s,]+)/gm);
  const [list] = found(log, /^Host key .* revoked by file (.*)$/gm);
  if (list || /is marked as revoked/.test(log)) return `is revoked in ${list ?? 'known_hosts'} (${key})`;
  const [invalid] = found(log, /^Certificate invalid: (.*)$/gm);
  if (invalid) return `has a certificate that is not valid: ${invalid}`;
  const [name] = found(log, /host key for (\S+) has changed/gi);
  const [, file, line = ''] = /^Offending \S+ key in (.*):(\d+)$/m.exec(log) ?? [];
  if (name && file) return keyChanged(key, name, file, line);
  if (/^No \S+ host key is known/m.test(log)) return keyUnknown(key, knownHostsFile);
  return `(${key}) was refused: ${lastWords(log)}`;
}

async function loginFailure({ log, notes, sentPassword }: Remains, config: SshConfig): Promise<ConnectError> {
  const offers = [...log.matchAll(/^debug1: Offering public key: (.*?) (\S+) (?:SHA256|MD5):\S+(.*)$/gm)];
  const tried = offers.map(([, path = '', type = '', rest = '']) => {
    const name = /\bagent\b/.test(rest) ? 'the agent' : path;
    return { name, isCertificate: type.endsWith('-CERT') };
  });
  const problems = [...notes];
  for (const name of new Set(tried.filter(({ isCertificate }) => isCertificate).map(({ name }) => name))) {
    const certificates = name === 'the agent' && config.agent ? await agentKeys(config.agent) : certificatesAt(name);
    const problem = certificates.map((certificate) => certificateProblem(certificate, config.user)).find(Boolean);
    problems.push(`the certificate from ${name} ${problem ?? 'was refused'}`);
  }
  problems.push(...found(log, /^(Load key .*|sign_and_send_pubkey: .*)$/gm).map((line) => clip(line, 200)));
  for (const type of found(log, /^debug1: Skipping (\S+) key .* not in PubkeyAccepted/gm)) {
    problems.push(`a key needs "PubkeyAcceptedAlgorithms +${type}" in the ssh config`);
  }
  if (/no mutual signature algorithm/.test(log)) {
    problems.push('an old server may need "PubkeyAcceptedAlgorithms +ssh-rsa" in the ssh config');
  }
  if (/too many authentication failures/i.test(log)) problems.push(NO_MORE_TRIES);
  const keys = [
    ...tried.map(({ name }) => name),
    ...found(log, /^debug1: Trying private key: (.*)$/gm).filter(existsSync),
  ];
  const accepts = found(log, /^debug1: Authentications that can continue: (.*)$/gm)
    .at(-1)
    ?.replaceAll(',', ', ');
  return loginRefused(config, [...new Set(keys), ...(sentPassword ? [PASSWORD] : [])], [...new Set(problems)], accepts);
}

function lastWords(log: string): string {
  const lines = log.split(/\r?\n/).filter((line) => line.trim() !== '' && !/^(debug\d: |OpenSSH_)/.test(line));
  return clip(lines.slice(-2).join('; '), 300);
}

/** Says in our words why ssh did not log in. `notForwarded` gives a jump host's explanation. */
export async function explain(remains: Remains, config: SshConfig, notForwarded?: ConnectError): Promise<ConnectError> {
  const { log, stderr } = remains;
  if (/^(?!Received disconnect|channel \d).*Too many open files/m.test(log)) return outOfFiles(config.alias);
  if (/^Host key verification failed/m.test(log)) return hostKeyRefused(config.alias, hostKeyProblem(log, config));
  const denied = /^\S+: Permission denied \(|too many authentication failures/im;
  // Whatever followed a password, it must not be sent again.
  if (denied.test(log) || remains.sentPassword || remains.unanswered) return loginFailure(remains, config);
  const [, mismatch = '', offer = ''] =
    /^Unable to negotiate with .*: (no matching .*)\. Their offer: (.*)$/m.exec(log) ?? [];
  const kind = unmatchedKind(mismatch);
  if (kind) return noCommonAlgorithm(config, kind, offer);
  if (/^(ssh: )?Could not resolve host/m.test(log)) return unresolved(config);
  if (/^(ssh: connect to host .*timed out|Connection timed out)/m.test(log)) return noAnswer(config, config.timeoutMs);
  const [why] = found(log, /^ssh: connect to host .* port \d+: (.*)$/gm);
  if (why) return cannotConnect(config, why.toLowerCase(), /refused/.test(why) ? 'refused' : 'other');
  if (/^debug1: Remote protocol version/m.test(log)) return cannotConnect(config, lastWords(log));
  if (notForwarded) return notForwarded;
  if (!config.hasProxyCommand) return cannotConnect(config, lastWords(log) || lastWords(stderr) || 'ssh ended');
  return cannotConnect(
    config,
    `its ProxyCommand ended: ${lastWords(stderr) || lastWords(log)}`,
    denied.test(stderr) ? 'login' : 'other',
  );
}

/** Finds in a master's log why it could not reach a host behind it. */
export function forwardFailureIn(log: string, host: string, port: number): string | undefined {
  const at = log.lastIndexOf(`channel_connect_stdio_fwd: ${host}:${port}\n`);
  if (at < 0) return undefined;
  const after = log.slice(at);
  const [channel] = found(after, /channel (\d+): new/g);
  const end = new RegExp(`^(?:debug1: )?channel ${channel}: (?:open failed: (?:connect failed: )?(.*)|free)`, 'm');
  return end.exec(after)?.[1];
}
