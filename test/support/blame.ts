import type { Layout, Port } from '../../src/readings/layout.js';
import { FAULTS, type Fault } from '../../src/sim/faults.js';

interface Blamed {
  readonly rootCauses: readonly { readonly path: string; readonly candidates?: readonly { readonly path: string }[] }[];
}

function split(layout: Layout, spec: string): { fault: Fault; port: Port; where?: string } {
  const [id, where] = spec.split('@');
  const port = layout.ports.find(({ name }) => name === where) ?? layout.ports[0];
  return { fault: FAULTS.find((fault) => fault.id === id) as Fault, port: port as Port, where };
}

/** The path of the part that `ID@PORT` breaks. It comes from the wiring alone, to hold a diagnosis against. */
function injectedPart(layout: Layout, spec: string): string {
  const { fault, port, where = '' } = split(layout, spec);
  const pim = port.module?.cage.pim ?? port.xphy?.gearbox.pim;
  const card = pim === undefined ? 'platform' : `platform.pim${pim}`;
  const paths: Record<Fault['part'], string> = {
    qsfp: `${card}.qsfp${port.module?.cage.number}`,
    xphy: `${card}.xphy${port.xphy?.gearbox.number}`,
    asic_port: `asic${layout.asics.length > 1 ? port.asicPort?.asic : ''}.ports.port${port.asicPort?.number}`,
    intf: `intf[${port.name}]`,
    pim: card,
    fpga: `${card}.fpga`,
    psu: `platform.${where.startsWith('psu') ? where : 'psu1'}`,
    fan: `platform.${where.startsWith('fan') ? where : 'fan1'}`,
    process: 'agent.process',
    hwSwitch: 'agent.hwSwitch',
  };
  return `system.${paths[fault.part]}`;
}

/** Whether a report names the injected part as a root cause, names it among a cause's candidates, or misses it. */
export function blames(report: Blamed, layout: Layout, spec: string): 'named' | 'candidate' | undefined {
  const part = injectedPart(layout, spec);
  if (report.rootCauses.some(({ path }) => path === part)) return 'named';
  return report.rootCauses.some(({ candidates }) => candidates?.some(({ path }) => path === part))
    ? 'candidate'
    : undefined;
}
