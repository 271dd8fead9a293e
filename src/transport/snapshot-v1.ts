import { quoteArgument } from './command.js';
import { keyOf, packId } from './key.js';
import type { Identity } from './request.js';
import type { Recorded, Snapshot } from './snapshot.js';

// Version 1 kept each answer under its command line. These are the lines that it was written with, and what they
// meant. They are frozen: a driver that rewords a command changes nothing here, so nothing here imports a driver.

const fboss2 = (words: string): string => `fboss2 --fmt json show ${words}`;
const bmc = (path: string): string => `curl -gfsS -m 20 --noproxy '*' 'http://[fe80::1%25usb0]:8080/api/sys/${path}'`;
const hwmon = (files: string): string =>
  `sh -c 'grep -sH . ${files.replace(/\S+/g, '/sys/class/hwmon/*/$&')}; echo end'`;

const TEMPERATURES = 'name temp*_input temp*_label temp*_max temp*_crit temp*_emergency temp*_fault';
const RAILS = 'input label min max lcrit crit'.replace(/\w+/g, '[ifc][nau]*_$&');
const KERNEL_LOG =
  `sh -c 'log=$("$@") || exit; printf "%s\\n" "$log" | grep -aiE "$0" | tail -n 2000' ` +
  "'link|module|sfp|cable|transceiver|heat|therm|temperat|fan |power|hang|time.?o|timed o|stuck|watchdog|fatal|error|" +
  "recover|stopped|health|fw |misconfig|downshift'";

const ID_BY_LINE = new Map([
  ['cat /var/facebook/fboss/fruid.json', 'fboss.fruid'],
  ['cat /var/facebook/logs/fboss/wedge_agent_boot_history.log', 'fboss.boot-history'],
  [fboss2('port'), 'fboss.show-port'],
  [fboss2('interface'), 'fboss.show-interface'],
  [fboss2('interface errors'), 'fboss.show-interface-errors'],
  [fboss2('interface flaps'), 'fboss.show-interface-flaps'],
  [fboss2('interface phy'), 'fboss.show-interface-phy'],
  [fboss2('lldp'), 'fboss.show-lldp'],
  [fboss2('aggregate-port'), 'fboss.show-aggregate-port'],
  [fboss2('hw-agent'), 'fboss.show-hw-agent'],
  [fboss2('cpuport'), 'fboss.show-cpuport'],
  ['wedge_qsfp_util', 'fboss.module-copies'],
  ['sensor_service_client', 'fboss.sensors'],
  [bmc('bmc'), 'fboss.bmc'],
  [bmc('pim_present'), 'fboss.bmc-pims'],
  [bmc('piminfo'), 'fboss.bmc-fpgas'],
  [bmc('sensors'), 'fboss.bmc-sensors'],
  ['cat /proc/sys/kernel/ostype', 'linux.os-type'],
  ['cat /proc/sys/kernel/osrelease /proc/sys/kernel/tainted /proc/uptime', 'linux.kernel'],
  ['cat /proc/meminfo /proc/loadavg /sys/devices/system/cpu/online', 'linux.memory-and-load'],
  ['cat /sys/class/dmi/id/product_name /proc/device-tree/model', 'linux.model'],
  ["date '+%s %z'", 'linux.clock'],
  ['ip -j -d -s -s address show', 'linux.links'],
  ['ls /sys/class/net', 'linux.interface-names'],
  ['devlink -j port show', 'linux.devlink-ports'],
  ["ethtool '*'", 'linux.link-settings'],
  ['lldpctl -f json0', 'linux.lldp'],
  ['sudo -n lldpctl -f json0', 'linux.lldp-as-root'],
  [hwmon(TEMPERATURES), 'linux.temperatures'],
  [hwmon(`${TEMPERATURES} ${RAILS} fan*_fault *_alarm`), 'linux.sensors'],
  [`${KERNEL_LOG} dmesg`, 'linux.kernel-log'],
  [`${KERNEL_LOG} sudo -n dmesg`, 'linux.kernel-log-as-root'],
  ['cat /etc/sonic/sonic_version.yml', 'sonic.version'],
  ['cat /var/run/redis/sonic-db/database_global.json', 'sonic.namespaces'],
  ['cat dump/docker.ps', 'sonic.containers'],
  ['cat dump/interface.xcvrs.eeprom.raw', 'sonic.module-memory'],
]);

/** Each group is the argument of that name. */
const WITH_ARGUMENTS: readonly (readonly [RegExp, string])[] = [
  [
    /^wedge_qsfp_util (?<modules>[\d ]+) --read-reg --offset (?<offset>\d+) --length (?<length>\d+)(?: --page (?<page>\d+))?$/,
    'fboss.module-memory',
  ],
  [/^systemctl show --property=LoadState,ActiveState,SubState,UnitFileState,NRestarts -- (?<units>.+)$/, 'linux.units'],
  [/^df -PkT (?<folders>.+)$/, 'linux.disk-use'],
  [/^cat '?\/sys\/class\/net\/(?<interface>[^/ ]+)\/carrier'?$/, 'linux.carrier'],
  [/^ethtool (?<interface>\S+)$/, 'linux.link-settings'],
  [/^ethtool --show-fec (?<interface>\S+)$/, 'linux.fec-modes'],
  [/^ethtool --include-statistics --show-fec (?<interface>\S+)$/, 'linux.fec-counters'],
  [
    /^sudo -n ethtool -m (?<interface>\S+) hex on(?: page (?<page>\d+) offset (?<offset>\d+) length 128 i2c (?<i2c>\d+))?$/,
    'linux.module-memory',
  ],
  [/^ping -c 1 -W 1 (?<address>\S+)$/, 'sonic.ping-bmc'],
  [/^sudo -n sfputil show lpmode(?: -p (?<port>\S+))?$/, 'sonic.low-power'],
  [/^grep -aF '\|n\|port_state_change\|' \/var\/log\/swss\/sairedis(?:\.asic(?<asic>\d+))?\.rec$/, 'sonic.link-log'],
  [/^bcmcmd -n (?<asic>\d+) -t 5 'ps; conf show'$/, 'sonic.sdk-ports'],
  [/^cat dump\/broadcom\.ps(?:\.(?<asic>\d+))? dump\/conf\.summary(?:\.\d+)?$/, 'sonic.sdk-ports'],
];

/** The id, the database and its pattern, and for a query that takes names, what follows them. */
const SONIC_QUERIES: readonly (readonly [id: string, start: string, end?: string])[] = [
  ['sonic.applied-ports', 'APPL_DB [P_][OG][RE][TA]*_TABLE:*'],
  ['sonic.configured-ports', 'CONFIG_DB PORT|*'],
  ['sonic.port-ids', 'COUNTERS_DB COUNTERS_PORT_NAME_MAP'],
  ['sonic.queue-ids', 'COUNTERS_DB COUNTERS_QUEUE_NAME_MAP'],
  ['sonic.chassis-parts', 'STATE_DB [PFT][SAE][UNM]*_INFO|*'],
  ['sonic.health', 'STATE_DB [SVCLP][YOUHIC][SLRAQI]*_[ID][NE][FV][OI]*'],
  ['sonic.metadata', 'CONFIG_DB DEVICE_METADATA|*'],
  ['sonic.features', 'CONFIG_DB FEATURE|*'],
  ['sonic.monitors', 'STATE_DB TRANSCEIVER_DOM_SENSOR|*'],
  ['sonic.transceivers', 'STATE_DB TRANSCEIVER_[DFIS]*|', ''],
  ['sonic.port-states', 'STATE_DB PORT_*TABLE|', ''],
  ['sonic.cabling-plan', 'CONFIG_DB [DP][EO][VR][IT]C*[OE]R|*', ''],
  ['sonic.link-partners', 'APPL_DB L[AL][GD]*:', ''],
  ['sonic.counters', 'COUNTERS_DB [CRP][OA][UTR]*:', ''],
  ['sonic.asic-ports', 'ASIC_DB ASIC_STATE:SAI_OBJECT_TYPE_PORT:', ''],
  ['sonic.port-jobs', 'CONFIG_DB [IV][NL][TA][EN]*[ER]|*', '*'],
];

const unquoted = (word: string): string => word.replace(/^'(.*)'$/s, '$1').replaceAll("'\\''", "'");

function withArguments(line: string): Identity | undefined {
  for (const [pattern, id] of WITH_ARGUMENTS) {
    const groups = pattern.exec(line)?.groups;
    if (!groups) continue;
    const args = Object.entries(groups).map(([name, words]) => [name, words?.split(' ').map(unquoted)]);
    return { id, args: Object.fromEntries(args) };
  }
  return undefined;
}

function sonicQuery(line: string): Identity | undefined {
  const [, asic, database, pattern] =
    /^(?:sudo -n ip netns exec asic(\d+) )?sonic-db-dump -n (\w+) -k (\S+)$/.exec(line) ?? [];
  if (pattern === undefined) return undefined;
  const query = `${database} ${unquoted(pattern)}`;
  for (const [id, start, end] of SONIC_QUERIES) {
    if (end === undefined ? query !== start : !query.startsWith(start) || !query.endsWith(end)) continue;
    return { id, args: { asic, names: query.slice(start.length, query.length - (end?.length ?? 0)) } };
  }
  return undefined;
}

/** The mask has one digit for each lane, from the right. */
function gearboxSide(command: string): string | undefined {
  const [, phy, side, mask] =
    /^xphy lw_dsc phy_id=(0x[\da-f]+) if_side=([01]) lane_mask=0x([01]+)$/.exec(command) ?? [];
  const lanes = [...(mask ?? '')].reverse().flatMap((digit, lane) => (digit === '1' ? lane : []));
  return mask && `${Number(phy)}/${side}/${lanes.join('+')}`;
}

/** How the drivers started Broadcom's shell. A pack's start of it may differ, and must not stand in for theirs. */
interface Wrapper {
  readonly program: string;
  readonly host: string;
}

function scriptIn(line: string, { program, host }: Wrapper): string | undefined {
  const [, start = '', script] = /^(.+) (ps|'[^']+')$/.exec(line) ?? [];
  // A mark may stand for any part of the wrapper's path or of the host's name.
  if (script === undefined || start.includes('[redacted')) return script;
  const timeoutMs = 3000 + 250 * (script.split(/; (?=echo|xphy)/).length - 1);
  const options = /(?:^|\/)bcmcmd$/.test(program) ? '' : ` ${quoteArgument(host)} --timeout ${timeoutMs} -c`;
  return start === quoteArgument(program) + options ? script : undefined;
}

function broadcomShell(line: string, wrapper: Wrapper): Identity | undefined {
  const script = scriptIn(line, wrapper);
  if (script === undefined) return undefined;
  if (script === 'ps') return { id: 'bcm.ports' };
  if (script === "'knet netif show'") return { id: 'bcm.netifs' };
  const commands = unquoted(script).split('; ');
  const sides = commands.map(gearboxSide);
  if (sides.every((side) => side !== undefined)) return { id: 'bcm.gearbox-lanes', args: { of: sides } };
  const ports = commands.flatMap((command) => /^phy diag (\w+) dsc$/.exec(command)?.[1] ?? []);
  const sent = ports.map((port) => `${ports.length > 1 ? `echo diag_port ${port}; ` : ''}phy diag ${port} dsc`);
  return sent.join('; ') === commands.join('; ') ? { id: 'bcm.serdes', args: { of: ports } } : undefined;
}

/** No built-in command was nearly this long. */
const LONGEST_LINE = 65_536;

function identityOf(line: string, wrapper: Wrapper): Identity | undefined {
  const id = ID_BY_LINE.get(line);
  if (id) return { id };
  return line.length > LONGEST_LINE
    ? undefined
    : (withArguments(line) ?? sonicQuery(line) ?? broadcomShell(line, wrapper));
}

/** In a snapshot of a SONiC dump, this line began the errors of `sonic.version`, and each further one was damage. */
const DUMP_MARK = 'read from a SONiC dump';

function withDumpDamage(output: Recorded): Recorded {
  const [first, ...damage] = output.key === 'sonic.version' ? output.stderr.trimEnd().split('\n') : [];
  return first === DUMP_MARK ? { ...output, stderr: '', dump: { damage } } : output;
}

/** Keys the outputs of a version 1 snapshot. A line that no driver sent is a pack's. */
export function fromVersion1(
  { host, settings }: Pick<Snapshot, 'host' | 'settings'>,
  stored: readonly Omit<Recorded, 'key'>[],
): Pick<Snapshot, 'kinds' | 'asked' | 'outputs'> {
  const isFboss = stored.some(({ command, code }) => ID_BY_LINE.get(command) === 'fboss.fruid' && code === 0);
  const wrapper = { host, program: isFboss ? (settings.bcm_shell ?? 'bcm_shell') : 'bcmcmd' };
  const outputs = stored.map((output) => {
    const { command, secondSample } = output;
    const key = keyOf({ ...(identityOf(command, wrapper) ?? { id: packId(command) }), secondSample });
    return withDumpDamage({ ...output, key });
  });
  return { kinds: ['posix'], asked: outputs.map(({ key }) => key), outputs };
}
