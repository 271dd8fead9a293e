// A techsupport holds the host's state in other files than a live host is asked for.

type FileText = (member: string) => string | undefined;

export const HOST_FILES: readonly string[] = [
  'dump/sysctl',
  'dump/df',
  'dump/ip.link',
  'proc/cpuinfo',
  'proc/loadavg',
  'proc/meminfo',
  'proc/uptime',
];

function line(value: string | undefined): string | undefined {
  return value === undefined ? undefined : `${value}\n`;
}

/** The member of the dump that stands for a live file, and how to get the file's text from it. */
export function hostFile(path: string): [member: string, convert: FileText] | undefined {
  const setting = /^\/proc\/sys\/kernel\/(osrelease|tainted)$/.exec(path)?.[1];
  if (setting) return ['dump/sysctl', (all) => line(new RegExp(`^kernel\\.${setting} = (.*)\n`, 'm').exec(all)?.[1])];
  if (path === '/sys/devices/system/cpu/online') {
    return ['proc/cpuinfo', (all) => line(`0-${(all.match(/^processor\b/gm)?.length ?? 0) - 1}`)];
  }
  if (path === '/sys/class/net/eth0/carrier') {
    const carrier = (flags: string | undefined): string | undefined =>
      flags && (flags.includes('LOWER_UP') ? '1' : '0');
    return ['dump/ip.link', (all) => line(carrier(/^\d+: eth0\b[^<\n]*<([^>\n]*)>/m.exec(all)?.[1]))];
  }
  return HOST_FILES.includes(path.slice(1)) ? [path.slice(1), (all) => all] : undefined;
}

/** `df -PkT FOLDERS` from plain `df`, which gives no types. A folder that is no mount point is on the root. */
export function diskUse(df: string, folders: readonly string[]): string {
  const rows = df.split('\n').map((row) => row.split(/ +/));
  const rowOf = (mount: string): string[] | undefined => rows.findLast((cells) => cells[5] === mount);
  const found = folders.map((folder) => (rowOf(folder) ?? rowOf('/') ?? []).toSpliced(1, 0, 'unknown').join(' '));
  return `Filesystem Type 1024-blocks Used Available Capacity Mounted on\n${found.join('\n')}\n`;
}
