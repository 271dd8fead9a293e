import { type Reading, read, unreadable, valueIn } from '../../base/reading.js';
import type { Port } from '../../readings/layout.js';
import { parseOutput } from '../parse-output.js';
import type { SonicSwitch } from './structure.js';

// The databases hold the power mode of CMIS modules only. For the others `sfputil` reads a pin or a control
// byte, and no latched flag. It needs root and takes seconds, so it is run only for links that are down.

const SFPUTIL_TIMEOUT_MS = 60_000;

function parseModes(stdout: string): Map<string, boolean | undefined> {
  if (!/^Port +Low-power Mode/m.test(stdout)) throw new Error('expected the table of power modes');
  const rows = stdout.matchAll(/^(\S+) +(On|Off|N\/A|Not Present) *\n/gm);
  return new Map([...rows].map(([, name = '', mode]) => [name, mode === 'On' || (mode === 'Off' ? false : undefined)]));
}

/** Before the module is known: the cage has at most four lanes in use, and all its ports are down. */
export function mayBeInLowPower({ discovery, downPorts }: SonicSwitch, cageMates: readonly Port[]): boolean {
  const fits = (port: Port): boolean => port.module !== undefined && (port.module.lanes?.at(-1) ?? 0) < 4;
  return !discovery.dumpDamage && !discovery.virtual && cageMates.every((port) => downPorts.has(port) && fits(port));
}

/** Asks about one port, or all. `undefined` is a platform that cannot tell. */
export async function readLowPower(
  box: SonicSwitch,
  port: Port,
  scope: 'one' | 'all',
): Promise<Reading<boolean | undefined>> {
  const selection = scope === 'one' && /^\w[\w./-]*$/.test(port.name) ? ['-p', port.name] : [];
  const argv = ['sfputil', 'show', 'lpmode', ...selection];
  const modes = await box.runner.once(argv.join(' '), async () => {
    const ran = await box.runner.read({
      id: 'sonic.low-power',
      args: { port: selection[1] },
      argv,
      sudo: true,
      timeoutMs: SFPUTIL_TIMEOUT_MS,
    });
    return ran.stdout.includes('not implemented') ? read(undefined) : parseOutput(ran, parseModes);
  });
  if (modes.status !== 'READ') return modes;
  if (modes.value?.has(port.name) === false) return unreadable(`sfputil does not list ${port.name}`, modes.evidence);
  return read(valueIn(modes)?.get(port.name), modes.evidence);
}
