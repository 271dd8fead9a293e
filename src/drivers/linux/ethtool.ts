import { notOffered, type Reading, read, unreadable } from '../../base/reading.js';
import type { Fec } from '../../readings/layout.js';
import type { Command } from '../../transport/command.js';
import type { Ran, Runner } from '../../transport/runner.js';
import { evidenceOf, parseOutput } from '../parse-output.js';

// The text forms are read, since every release of ethtool has them and only recent ones have JSON.

export interface Settings {
  readonly speedMbps?: number;
  readonly halfDuplex?: boolean;
  readonly autoneg?: boolean;
  readonly supportedMbps?: readonly number[];
  readonly advertisedMbps?: readonly number[];
  readonly partnerMbps?: readonly number[];
  /** `FIBRE`, `Direct Attach Copper`, `Twisted Pair`, `Other`, `None` and so on. */
  readonly connector?: string;
  /** The driver says that the port is RJ45, or is wired on the board. */
  readonly cageless: boolean;
  readonly downReason?: string;
}

export interface FecModes {
  readonly configured?: Fec;
  readonly active?: Fec;
}

export interface FecCounters {
  readonly fecCorrected?: number;
  readonly fecUncorrected?: number;
}

const EVERY_INTERFACE = '*';
const ALL_SETTINGS: Command = { id: 'linux.link-settings', argv: ['ethtool', EVERY_INTERFACE] };
const FEC_NAMES: Readonly<Record<string, Fec>> = { Off: 'none', BaseR: 'fc', RS: 'rs', LLRS: 'rs', Auto: 'auto' };

export function isUnsupported(ran: Ran): boolean {
  return ran.code !== 0 && /Operation not supported/.test(ran.stderr);
}

/** ethtool has no way to name an interface `*`: that means all of them. */
export function isNameable(name: string): boolean {
  return name !== EVERY_INTERFACE;
}

/** The `Name: value` lines, by name. A list of link modes runs on over several. */
function fieldsOf(lines: readonly string[], fields = new Map<string, string>()): Map<string, string> {
  let name = '';
  for (const line of lines) {
    const colon = line.indexOf(':');
    if (colon > 0) {
      name = line.slice(0, colon).trim();
      fields.set(name, line.slice(colon + 1).trim());
    } else if (name.endsWith('link modes')) {
      fields.set(name, `${fields.get(name)} ${line.trim()}`);
    }
  }
  return fields;
}

/** Asked for all interfaces, ethtool prints several sections for each. */
function parseSections(stdout: string): Map<string, Map<string, string>> {
  const sections = new Map<string, Map<string, string>>();
  if (!stdout.endsWith('\n')) throw new Error('it is empty or cut short');
  for (const section of stdout.split(/^Settings for /m).slice(1)) {
    const [title = '', ...lines] = section.split('\n');
    const name = title.slice(0, -1);
    sections.set(name, fieldsOf(lines, sections.get(name)));
  }
  return sections;
}

function oneOf<T>(fields: ReadonlyMap<string, string>, name: string, values: Record<string, T>): T | undefined {
  const text = fields.get(name);
  if (text === undefined || text.startsWith('Unknown!')) return undefined;
  if (!Object.hasOwn(values, text)) throw new Error(`${name} is not one of ${Object.keys(values).join(', ')}`);
  return values[text];
}

function speedsIn(modes: string | undefined): number[] | undefined {
  const speeds = [...(modes ?? '').matchAll(/\b(\d{1,7})base\w+\/(?:Full|Half)/g)].map(([, speed]) => Number(speed));
  return speeds.length > 0 ? [...new Set(speeds)] : undefined;
}

/** Older tools print the kernel's -1 for an unknown speed as a number. */
const NO_SPEED = [0, 0xffff, 0xffffffff];

function settingsOf(fields: ReadonlyMap<string, string> | undefined): Settings {
  // This is the last line, so it also shows that nothing was cut off.
  const detected = /^(?:yes|no)(?: \((.+)\))?$/.exec(fields?.get('Link detected') ?? '');
  if (!fields || !detected) throw new Error('it has no "Link detected" line');
  const speed = fields.get('Speed') ?? 'Unknown!';
  if (!/^(\d{1,10}Mb\/s|Unknown!.*)$/.test(speed)) throw new Error('Speed is not a speed');
  if (fields.has('Speed') && !fields.has('Duplex')) throw new Error('it has a speed and no duplex');
  const connector = fields.get('Port');
  const fixed = connector === 'Twisted Pair' || connector === 'MII';
  return {
    speedMbps: NO_SPEED.includes(Number.parseInt(speed, 10) || 0) ? undefined : Number.parseInt(speed, 10),
    supportedMbps: speedsIn(fields.get('Supported link modes')),
    advertisedMbps: speedsIn(fields.get('Advertised link modes')),
    partnerMbps: speedsIn(fields.get('Link partner advertised link modes')),
    halfDuplex: oneOf(fields, 'Duplex', { Half: true, Full: false }),
    autoneg: oneOf(fields, 'Auto-negotiation', { on: true, off: false }),
    connector,
    cageless: fixed && !fields.get('Supported ports')?.includes('FIBRE'),
    downReason: detected[1],
  };
}

/** The interfaces that are known to have no cage. An ethtool or kernel before 5.6 cannot say, and names none. */
export async function readCageless(runner: Runner): Promise<ReadonlySet<string>> {
  const sections = parseOutput(await runner.read(ALL_SETTINGS), parseSections);
  const names = new Set<string>();
  for (const [name, fields] of sections.status === 'READ' ? sections.value : []) {
    try {
      if (settingsOf(fields).cageless) names.add(name);
    } catch {
      // It may have a cage, then. Reading the port itself reports what is wrong with its output.
    }
  }
  return names;
}

export function readSettings(runner: Runner, name: string): Promise<Reading<Settings>> {
  return runner.once(`linux settings ${name}`, async () => {
    // As the first argument, a name such as `-s` would be taken for an option, and there is no `--`.
    const ran = await runner.read(
      name.startsWith('-') || !isNameable(name)
        ? ALL_SETTINGS
        : { id: 'linux.link-settings', args: { interface: name }, argv: ['ethtool', name] },
    );
    if (ran.code === 75 && ran.stdout.includes('No data available') && !ran.stderr.includes('No such device')) {
      return notOffered(`the driver of ${name} reports no settings`, evidenceOf(ran));
    }
    return parseOutput(ran, (stdout) => settingsOf(parseSections(stdout).get(name)));
  });
}

function fecFields(stdout: string): Map<string, string> {
  const fields = fieldsOf(stdout.split('\n').slice(1));
  if (!stdout.endsWith('\n') || !fields.has('Active FEC encoding')) throw new Error('it has no active FEC encoding');
  return fields;
}

function parseFecModes(stdout: string): FecModes {
  const fields = fecFields(stdout);
  // `None` means that the driver does not say; FEC that is switched off is `Off`.
  const modes = (text = ''): Fec[] =>
    text.split(' ').flatMap((word) => (Object.hasOwn(FEC_NAMES, word) ? (FEC_NAMES[word] ?? []) : []));
  // Some drivers list every mode that they support here, so only a single mode is a setting.
  const listed = modes(fields.get('Supported/Configured FEC encodings') ?? fields.get('Configured FEC encodings'));
  return {
    configured: listed.includes('auto') ? 'auto' : listed.length === 1 ? listed[0] : undefined,
    active: modes(fields.get('Active FEC encoding'))[0],
  };
}

function parseFecCounters(stdout: string): FecCounters {
  const fields = fecFields(stdout);
  const total = (name: string): number | undefined => {
    const text = fields.get(name);
    if (text !== undefined && !/^\d{1,20}$/.test(text)) throw new Error(`${name} is not a count`);
    return text === undefined ? undefined : Number(text);
  };
  return { fecCorrected: total('corrected_blocks'), fecUncorrected: total('uncorrectable_blocks') };
}

export async function readFecModes(runner: Runner, name: string): Promise<Reading<FecModes>> {
  if (!isNameable(name)) return unreadable(`ethtool cannot be asked about an interface named ${name}`);
  const ran = await runner.read({
    id: 'linux.fec-modes',
    args: { interface: name },
    argv: ['ethtool', '--show-fec', name],
  });
  return lacksFeature(ran) ? read({}) : parseOutput(ran, parseFecModes);
}

export async function readFecCounters(runner: Runner, name: string): Promise<Reading<FecCounters>> {
  if (!isNameable(name)) return unreadable(`ethtool cannot be asked about an interface named ${name}`);
  const ran = await runner.read({
    id: 'linux.fec-counters',
    args: { interface: name },
    argv: ['ethtool', '--include-statistics', '--show-fec', name],
  });
  return lacksFeature(ran) ? read({}) : parseOutput(ran, parseFecCounters);
}

/** The driver does not have it, or this ethtool is older than the option. */
function lacksFeature(ran: Ran): boolean {
  return isUnsupported(ran) || (ran.code === 1 && ran.stderr.includes('bad command line argument'));
}
