import { type Reading, read } from '../../base/reading.js';
import type { Port } from '../../readings/layout.js';
import type { HardwarePort, Lane } from '../../readings/port.js';
import type { Runner } from '../../transport/runner.js';
import { bcmcmdReadings } from '../bcm/index.js';
import { type PsRow, parsePs, speedMbpsOf } from '../bcm/ps.js';
import { switchShell, tableCommand } from '../bcm/shell.js';
import { parseOutput } from '../parse-output.js';
import type { Namespace } from './database.js';
import type { Discovery } from './discovery.js';
import { broadcomFiles } from './recorded.js';
import type { SonicSwitch } from './structure.js';

// Broadcom's shell is a second opinion: where it cannot be read, the databases' view stands.

interface SdkPorts {
  readonly header: string;
  /** By the port's first lane, which is how SONiC's `lanes` and the SDK's `portmap_PORT=LANE:SPEED` meet. */
  readonly rows: ReadonlyMap<number, PsRow | undefined>;
}

/** There the SDK itself names each interface's port. Elsewhere ports are matched through the port map. */
function hasOneLiveShell({ asicVendor, dumpDamage, namespaces }: Discovery): boolean {
  return asicVendor === 'broadcom' && !dumpDamage && namespaces[0] === undefined;
}

/** Asked with the structure, so that a port's `dsc` can follow in the next round trip. */
export function askForSdkNames(runner: Runner, discovery: Discovery): void {
  if (hasOneLiveShell(discovery)) void runner.read(tableCommand(switchShell('bcmcmd'), 'bcm.netifs'));
}

function onlyIfRead<T>(reading: Reading<T>): Reading<T> | undefined {
  return reading.status === 'READ' ? reading : undefined;
}

/** `dsc` is slow and talks to the SerDes's firmware, so it is only for links that are down. */
export async function broadcomLane(box: SonicSwitch, port: Port, index: number): Promise<Reading<Lane> | undefined> {
  if (!hasOneLiveShell(box.discovery) || !box.downPorts.has(port)) return undefined;
  const shell = bcmcmdReadings(box.context, { ...box.layout, ports: [...box.downPorts] });
  return onlyIfRead(await shell.lane(port, 'iphy', index));
}

function parseSdkPorts(stdout: string): SdkPorts {
  const { header, rows } = parsePs(stdout);
  const byNumber = new Map([...rows.values()].map((row) => [row.number, row]));
  const byLane = new Map<number, PsRow | undefined>();
  for (const [, number, lane] of stdout.matchAll(/^[ \t]*portmap_(\d+)(?:\.\d+)?=(\d+):/gm)) {
    const row = byNumber.get(Number(number));
    if (!row || byLane.get(Number(lane)) === row) continue;
    byLane.set(Number(lane), byLane.has(Number(lane)) ? undefined : row);
  }
  return { header, rows: byLane };
}

function sdkPorts(box: SonicSwitch, namespace: Namespace): Promise<Reading<SdkPorts>> {
  const argv = box.discovery.dumpDamage
    ? ['cat', ...broadcomFiles(namespace)]
    : ['bcmcmd', '-n', `${namespace}`, '-t', '5', 'ps; conf show'];
  return box.runner.once(`sonic ps ${namespace}`, async () =>
    parseOutput(await box.runner.read({ id: 'sonic.sdk-ports', args: { asic: namespace }, argv }), parseSdkPorts),
  );
}

/** The port's row of Broadcom's `ps`, or nothing where the shell cannot be read or no row is surely this port's. */
export async function broadcomPort(box: SonicSwitch, port: Port): Promise<Reading<HardwarePort> | undefined> {
  if (box.discovery.asicVendor !== 'broadcom') return undefined;
  if (hasOneLiveShell(box.discovery))
    return onlyIfRead(await bcmcmdReadings(box.context, box.layout).hardwarePort(port));
  const table = await sdkPorts(box, box.namespaceOf.get(port));
  if (table.status !== 'READ') return undefined;
  const { lanes } = port.iphy;
  const row = table.value.rows.get(Math.min(...lanes));
  // The port map is the one loaded at start, and a later breakout leaves it behind.
  if (!row?.cells || Number(row.cells.Lns ?? lanes.length) !== lanes.length) return undefined;
  const { link, back } = row.cells;
  const evidence = [{ command: table.evidence[0]?.command ?? '', text: () => `${table.value.header}\n${row.text}\n` }];
  const speedMbps = speedMbpsOf(row.cells);
  return read({ enabled: link !== '!ena', linkUp: link === 'up', speedMbps, loopback: back }, evidence);
}
