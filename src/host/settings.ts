import { parseDuration } from '../base/duration.js';
import { InputError } from '../base/errors.js';
import { clip, nearest } from '../base/text.js';
import { LIMITS } from '../nodes/registry.js';
import type { Limit } from '../schema/limit.js';

export interface SettingDefinition {
  readonly name: string;
  readonly description: string;
  /** It may be given several times. */
  readonly repeats?: boolean;
  /** It takes effect when the host is opened, and cannot be changed afterwards. */
  readonly atOpen?: boolean;
  /** Its value is never shown or stored. */
  readonly secret?: boolean;
  /** Says what is wrong with a value, if anything. */
  refuse?(value: string): string | undefined;
}

/** As a caller gives them. */
export type SettingValues = Readonly<Record<string, string | readonly string[]>>;

function duration(value: string, name: string): undefined {
  parseDuration(value, `setting ${name}`);
}

const timed = (name: string, description: string, atOpen = false): SettingDefinition => ({
  name,
  description,
  atOpen,
  refuse: (value) => duration(value, name),
});

const matching = (pattern: RegExp, form: string) => (value: string) =>
  pattern.test(value) ? undefined : `it must be ${form}`;

const connection = (name: string, description: string): SettingDefinition => ({ name, description, atOpen: true });

export function settingOfLimit({ name, description }: Limit): SettingDefinition {
  const refuse = (value: string) => (Number.isFinite(Number(value)) ? undefined : 'it must be a number');
  return { name, description: `${description}.`, refuse };
}

export const SETTINGS: readonly SettingDefinition[] = [
  connection('host', 'The host to check.'),
  connection('user', 'The SSH user.'),
  connection('port', 'The SSH port.'),
  connection('identity', 'A private key file for SSH.'),
  connection('ssh_config', 'An ssh config file to read instead of the usual ones, or none.'),
  connection('known_hosts', 'A known_hosts file to read instead of the usual ones.'),
  connection('jump', 'A jump host, as [user@]host[:port].'),
  {
    ...connection(
      'ssh_client',
      "builtin: diag's own SSH client. openssh: the system's ssh. auto: whichever the host needs.",
    ),
    refuse: matching(/^(auto|builtin|openssh)$/, 'auto, builtin or openssh'),
  },
  timed('timeout', 'How long one command may take; 30s by default.', true),
  timed('connect_timeout', 'How long connecting and logging in may take; 10s by default.', true),
  connection('bcm_shell', 'The program that runs Broadcom shell commands; bcm_shell by default.'),
  {
    name: 'extra_ports',
    description: 'Linux: further interfaces to check as ports, as names or patterns with commas between.',
    repeats: true,
    atOpen: true,
  },
  {
    name: 'expect',
    description: 'up: every port should be up. down: none need be. auto: the configuration decides.',
    refuse: matching(/^(up|down|auto)$/, 'up, down or auto'),
  },
  {
    name: 'cable',
    description: 'The neighbour expected on a port, as PORT=HOST:PORT.',
    repeats: true,
    refuse: matching(/^[^=]+=[^=]+$/, 'PORT=HOST:PORT'),
  },
  {
    name: 'far_cable',
    description: 'A cable that is listed at its other end, as PORT=HOST:PORT. An inventory gives these by itself.',
    repeats: true,
    refuse: matching(/^[^=]+=[^=]+$/, 'PORT=HOST:PORT'),
  },
  {
    name: 'peer',
    description: 'Read the far end too: HOST:PORT, or auto, which --peer is short for.',
    refuse: matching(/^(auto|.+:[^:]+)$/, 'HOST:PORT or auto'),
  },
  timed('sample', 'Read counters twice, this long apart, and judge their rate.'),
  timed('prbs_time', 'How long PRBS counts errors on each segment; 10s by default, and never less than two polls.'),
  timed('prbs_poll', 'How often the agent polls a PRBS checker; 10s by default.'),
  { name: 'fault', description: 'A fault for the simulator, as ID@PORT or ID.', repeats: true, atOpen: true },
  { name: 'peer_fault', description: 'The same, for a simulated far end.', repeats: true, atOpen: true },
  ...[...LIMITS.values()].map(settingOfLimit),
];

/** The settings that say how to reach a host. They have no bearing on its verdicts. */
export const CONNECTION_SETTINGS = [
  'user',
  'port',
  'identity',
  'ssh_config',
  'known_hosts',
  'jump',
  'ssh_client',
  'timeout',
  'connect_timeout',
  'bcm_shell',
];

/** Checks one setting, and gives its value as a node keeps it: several values are one to a line. */
export function checkSetting(
  name: string,
  given: string | readonly string[],
  more: readonly SettingDefinition[] = [],
): string {
  const known = [...more, ...SETTINGS];
  const definition = known.find((setting) => setting.name === name);
  if (!definition) {
    const names = known.map((setting) => setting.name);
    throw new InputError(`there is no setting "${clip(name, 60)}"; nearest: ${nearest(name, names)}`);
  }
  const values = [given].flat().slice(definition.repeats ? 0 : -1);
  for (const value of values) {
    const why =
      value.trim() === ''
        ? 'it needs a value'
        : value.includes('\n')
          ? 'it must be one line'
          : definition.refuse?.(value);
    if (why) throw new InputError(`setting ${name}${definition.secret ? '' : `="${clip(value, 60)}"`}: ${why}`);
  }
  return values.join('\n');
}

export function checkSettings(given: SettingValues, more?: readonly SettingDefinition[]): Map<string, string> {
  const set = Object.entries(given).filter(([, value]) => typeof value === 'string' || value.length > 0);
  return new Map(set.map(([name, value]) => [name, checkSetting(name, value, more)]));
}
