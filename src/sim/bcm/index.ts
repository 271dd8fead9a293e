import type { Platform } from '../../platform/platform.js';
import { gearboxRegisters } from '../../platform/registers.js';
import { failed, type Personality, type Printed, printed } from '../personality.js';
import { type PortSignals, portSignals } from '../signals.js';
import type { SimPort, SimSwitch } from '../state.js';
import { dsc, netifRow, PS_HEADER, psRow } from './asic.js';
import { gearboxPrinter } from './gearbox.js';

type GearboxPrinter = ReturnType<typeof gearboxPrinter>;

const LW_DSC = /^xphy lw_dsc phy_id=(0x[\da-f]+|\d+) if_side=([01]) lane_mask=0x([01]{1,1024})$/i;
const DSC = /^phy diag (\w+) dsc$/;

/** Runs commands that are separated by `;`. Like the real shell, it stops at the first that fails. */
function runLine(line: string, box: SimSwitch, printGearbox: GearboxPrinter | undefined): Printed {
  const bySdkName = new Map<string, SimPort>();
  const byGearbox = new Map<number, SimPort[]>();
  for (const port of box.ports.values()) {
    const { sdkName, xphy } = port.wiring;
    bySdkName.set(sdkName ?? `ce${bySdkName.size}`, port);
    if (xphy && !byGearbox.get(xphy.gearbox.id)?.push(port)) byGearbox.set(xphy.gearbox.id, [port]);
  }
  const signals = new Map<SimPort, PortSignals>();
  const signalsOf = (port: SimPort): PortSignals => {
    const found = signals.get(port) ?? portSignals(box, port);
    signals.set(port, found);
    return found;
  };

  function answer(command: string): string | undefined {
    if (command === '') return '';
    if (command.startsWith('echo ')) return `${command.slice('echo '.length)}\n`;
    if (command === 'ps')
      return PS_HEADER + [...bySdkName].map(([name, port]) => psRow(name, port, signalsOf(port))).join('');
    if (command === 'knet netif show') return [...bySdkName].map(netifRow).join('');
    const port = bySdkName.get(DSC.exec(command)?.[1] ?? '');
    if (port) return dsc(port, signalsOf(port));
    const [, id, side, mask = ''] = LW_DSC.exec(command) ?? [];
    const gearbox = box.gearboxes.get(Number(id));
    if (!gearbox) return undefined;
    const lanes: number[] = [];
    for (let lane = 0; lane < mask.length; lane++) if (mask[mask.length - 1 - lane] === '1') lanes.push(lane);
    const ports = byGearbox.get(gearbox.wiring.id) ?? [];
    return printGearbox?.({ box, gearbox, system: side === '1', lanes, ports, signalsOf });
  }

  const texts: string[] = [];
  for (const command of line.split(';')) {
    const text = answer(command.trim());
    if (text === undefined) return failed(`Unknown command or argument: ${command.trim()}`, 1, texts.join(''));
    texts.push(text);
  }
  return printed(texts.join(''));
}

const printers = new WeakMap<object, GearboxPrinter>();

function printerFor(platform: Platform | undefined): GearboxPrinter | undefined {
  const maps = platform?.registers;
  if (maps && !printers.has(maps)) printers.set(maps, gearboxPrinter(gearboxRegisters(maps)));
  return maps && printers.get(maps);
}

/** Broadcom's shell. It answers whether or not the agent runs. */
export function bcmPersonality(platform?: Platform): Personality {
  return {
    programs: {
      bcm_shell: (args, box) => {
        const line = args.includes('-c') ? args[args.indexOf('-c') + 1] : undefined;
        if (line === undefined) return failed('usage: bcm_shell HOST [--timeout MS] -c COMMANDS', 2);
        return runLine(line, box, printerFor(platform));
      },
      bcmcmd: (args, box) => {
        const line = args.at(-1);
        if (line === undefined) return failed('usage: bcmcmd [-t SECONDS] COMMANDS', 2);
        const { stdout, stderr } = runLine(line, box, printerFor(platform));
        // It relays a terminal: the echo, CRLF, the prompt, and no exit status.
        return printed(`${`${line}\n${stdout}${stderr}`.replaceAll('\n', '\r\n')}drivshell>`);
      },
    },
  };
}
